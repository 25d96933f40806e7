import { readUint } from '../../bytes.ts';

/** By samplingFrequencyIndex (ISO/IEC 14496-3). */
export const AAC_RATES = [96000, 88200, 64000, 48000, 44100, 32000, 24000, 22050, 16000, 12000, 11025, 8000, 7350];

/** The start of an AudioSpecificConfig. With SBR, `rateIndex` is that of the core, at half the output's rate. */
export function readAacConfig(description: Uint8Array) {
  const bits = readUint(description, 0, 2);
  return { objectType: bits >> 11, rateIndex: (bits >> 7) & 15, channelLayout: (bits >> 3) & 15 };
}

// The AudioSpecificConfig of ISO/IEC 14496-3, section 1.6.2.1.
import { uintBytes } from '../../util/bytes.ts';

/** By samplingFrequencyIndex. */
export const AAC_RATES = [96000, 88200, 64000, 48000, 44100, 32000, 24000, 22050, 16000, 12000, 11025, 8000, 7350];

/** Audio object types: AAC-LC, and HE-AAC's two versions, which add SBR and then PS to an AAC-LC core. */
export const AAC_LC = 2;
export const AAC_SBR = 5;
export const AAC_PS = 29;

export interface AacConfig {
  objectType: number;
  /** Under HE-AAC, these two are the core's, which runs at half the output's rate. Undefined for a reserved index. */
  rateIndex: number;
  sampleRate?: number;
  channelLayout: number;
}

export function readAacConfig(description: Uint8Array): AacConfig {
  let at = 0;
  const read = (bits: number) => {
    let value = 0;
    for (const end = at + bits; at < end; at++) value = (value << 1) | ((description[at >> 3] >> (7 - (at & 7))) & 1);
    return value;
  };
  // A field of all ones is an escape. xHE-AAC, which is type 42, needs the first.
  const shortType = read(5);
  const objectType = shortType === 31 ? 32 + read(6) : shortType;
  const rateIndex = read(4);
  const sampleRate = rateIndex === 15 ? read(24) : AAC_RATES[rateIndex];
  return { objectType, rateIndex, sampleRate, channelLayout: read(4) };
}

/** The two-byte form, which holds no escape and no extension. */
export const writeAacConfig = ({ objectType, rateIndex, channelLayout }: AacConfig) =>
  uintBytes((objectType << 11) | (rateIndex << 7) | (channelLayout << 3), 2);

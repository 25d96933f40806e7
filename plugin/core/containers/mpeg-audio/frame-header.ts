// The frame headers of ADTS (ISO/IEC 14496-3) and of MPEG audio layer III (ISO/IEC 11172-3 and 13818-3).
import { readUint } from '../../util/bytes.ts';
import type { AudioConfig } from '../types.ts';
import { AAC_RATES, writeAacConfig } from './aac-config.ts';

export interface FrameHeader {
  config: AudioConfig;
  /** Bytes in the frame, its header included. */
  size: number;
  /** Bytes at its start that are not for the decoder. */
  skip: number;
  duration: number;
}

export function readAdtsHeader(bytes: Uint8Array, at = 0): FrameHeader | undefined {
  if (bytes[at] !== 0xff || (bytes[at + 1] & 0xf6) !== 0xf0) return undefined;
  const objectType = (bytes[at + 2] >> 6) + 1;
  const rateIndex = (bytes[at + 2] >> 2) & 15;
  const layout = (readUint(bytes, at + 2, 2) >> 6) & 7;
  const size = (readUint(bytes, at + 3, 3) >> 5) & 0x1fff;
  const skip = bytes[at + 1] & 1 ? 7 : 9;
  const sampleRate = AAC_RATES[rateIndex];
  if (!sampleRate || size <= skip) return undefined;
  const description = writeAacConfig({ objectType, rateIndex, channelLayout: layout });
  const numberOfChannels = layout === 7 ? 8 : layout || 2;
  const config = { codec: `mp4a.40.${objectType}`, sampleRate, numberOfChannels, description };
  return { config, size, skip, duration: 1024 / sampleRate };
}

const MPEG1_KBPS = [0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320];
const MPEG2_KBPS = [0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160];

export function readMp3Header(bytes: Uint8Array, at = 0): FrameHeader | undefined {
  if (bytes[at] !== 0xff || (bytes[at + 1] & 0xe6) !== 0xe2) return undefined;
  // MPEG-2.5, reserved, MPEG-2, MPEG-1.
  const divisor = [4, NaN, 2, 1][(bytes[at + 1] >> 3) & 3];
  const sampleRate = [44100, 48000, 32000][(bytes[at + 2] >> 2) & 3] / divisor;
  const kbps = (divisor === 1 ? MPEG1_KBPS : MPEG2_KBPS)[bytes[at + 2] >> 4];
  if (!sampleRate || !kbps) return undefined;
  const samples = divisor === 1 ? 1152 : 576;
  const size = Math.floor((samples * kbps * 125) / sampleRate) + ((bytes[at + 2] >> 1) & 1);
  const config = { codec: 'mp3', sampleRate, numberOfChannels: bytes[at + 3] >> 6 === 3 ? 1 : 2 };
  return { config, size, skip: 0, duration: samples / sampleRate };
}

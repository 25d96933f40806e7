// What the headers of each codec say.
import type { AudioConfig } from '../types.ts';
import { readUint } from './byte-queue.ts';

export const AAC_RATES = [96000, 88200, 64000, 48000, 44100, 32000, 24000, 22050, 16000, 12000, 11025, 8000, 7350];

/** The start of an AudioSpecificConfig. With SBR, `rateIndex` is that of the core, at half the output's rate. */
export function readAacConfig(description: Uint8Array) {
  const bits = readUint(description, 0, 2);
  return { objectType: bits >> 11, rateIndex: (bits >> 7) & 15, channelLayout: (bits >> 3) & 15 };
}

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
  const description = Uint8Array.of((objectType << 3) | (rateIndex >> 1), (rateIndex << 7) | (layout << 3));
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

/** RFC 6716, section 3.1. */
function opusDuration(data: Uint8Array): number {
  const mode = data[0] >> 3;
  const frameMs = mode < 12 ? [10, 20, 40, 60][mode & 3] : mode < 16 ? [10, 20][mode & 1] : 2.5 * 2 ** (mode & 3);
  return (frameMs * [1, 2, 2, data[1] & 63][data[0] & 3]) / 1000;
}

/** The seconds that a frame decodes to, or 0 if that takes a decoder to tell. Containers round, stretch or omit it. */
export function frameDuration({ codec, description }: AudioConfig, data: Uint8Array): number {
  if (codec === 'opus') return opusDuration(data);
  if (codec === 'mp3') return readMp3Header(data)?.duration ?? 0;
  if (!codec.startsWith('mp4a.40') || !description) return 0;
  const { objectType, rateIndex } = readAacConfig(description);
  return ([2, 5, 29].includes(objectType) && 1024 / AAC_RATES[rateIndex]) || 0;
}

export function sameConfig(a: AudioConfig, b: AudioConfig): boolean {
  return (
    a === b ||
    (a.codec === b.codec &&
      a.sampleRate === b.sampleRate &&
      a.numberOfChannels === b.numberOfChannels &&
      a.description?.length === b.description?.length &&
      (a.description ?? []).every((byte, i) => byte === b.description?.[i]))
  );
}

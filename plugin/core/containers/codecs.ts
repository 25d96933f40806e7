// What holds for a codec in any container.
import { AAC_LC, AAC_PS, AAC_SBR, readAacConfig } from './mpeg-audio/aac-config.ts';
import { readMp3Header } from './mpeg-audio/frame-header.ts';
import type { AudioConfig } from './types.ts';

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
  const { objectType, sampleRate } = readAacConfig(description);
  return [AAC_LC, AAC_SBR, AAC_PS].includes(objectType) && sampleRate ? 1024 / sampleRate : 0;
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

import { ADTS, CustomSource, FLAC, Input, MATROSKA, MP3, MP4, MPEG_TS, OGG, QTFF, WAVE, WEBM } from 'mediabunny';
import type { InputTrack } from 'mediabunny';
import { DoukiError } from '../../../core/util/errors.ts';
import { BlobReader } from './blob-reader.ts';

const FORMATS = [MP4, QTFF, MATROSKA, WEBM, WAVE, OGG, FLAC, MP3, ADTS, MPEG_TS];

const CODEC_NAMES: Record<string, string> = {
  ac3: 'AC-3 (Dolby Digital)',
  eac3: 'E-AC-3 (Dolby Digital Plus)',
  truehd: 'Dolby TrueHD',
  avc: 'H.264',
  hevc: 'HEVC (H.265)',
  opus: 'Opus',
  vorbis: 'Vorbis',
  prores: 'ProRes',
};

/** mediabunny's BlobSource makes a read for each audio packet of a large MP4, tens of thousands in all. */
function sourceOf(file: Blob): CustomSource {
  const reader = new BlobReader(file);
  let last: Promise<Uint8Array> = Promise.resolve(new Uint8Array());
  return new CustomSource({
    getSize: () => file.size,
    read: (start, end) => (last = last.then(() => reader.read(start, end))),
    // The reader is the cache. mediabunny's own gets slow when it holds thousands of small reads.
    maxCacheSize: 1 << 16,
  });
}

export async function openInput(file: Blob): Promise<Input> {
  if (!file.size) throw new DoukiError('invalid-media', 'the file is empty');
  const input = new Input({ formats: FORMATS, source: sourceOf(file) });
  if (await input.canRead()) return input;
  throw new DoukiError('invalid-media', 'this is not an MP4, MKV, WebM, MPEG-TS, MP3, FLAC, Ogg or WAV file');
}

/**
 * The container's timestamp at media time 0. As in the CLI, time counts from the first timestamp, unless that is
 * negative: a codec's priming samples come before 0.
 */
export const originOf = async (input: Input) => Math.max(0, await input.getFirstTimestamp());

/** What a person calls a track's codec. */
export async function codecName(track: InputTrack): Promise<string> {
  const codec = await track.getCodec();
  if (codec) return CODEC_NAMES[codec] ?? codec.toUpperCase();
  return String((await track.getInternalCodecId()) ?? 'an unknown codec');
}

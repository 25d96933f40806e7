import { concat } from '../../../../core/util/bytes.ts';
import { packUint32s } from '../../../../core/format/layout.ts';
import type { Media } from '../../state/media.ts';

/** Samples a second, of one byte each: the least that every browser plays. */
const SAMPLE_RATE = 8000;
const SILENT = 128;

/** A silent WAV, which gives the preview a clock where there is no video. Its seconds share one block of memory. */
export function blankMedia(duration: number): Media {
  const seconds = Math.ceil(duration);
  const size = seconds * SAMPLE_RATE;
  const tag = (text: string) => new TextEncoder().encode(text);
  // After the chunk's size: PCM in one channel, samples and bytes a second, and one byte of eight bits a sample.
  const format = packUint32s([16, 1 | (1 << 16), SAMPLE_RATE, SAMPLE_RATE, 1 | (8 << 16)]);
  const header = concat([
    tag('RIFF'),
    packUint32s([36 + size]),
    tag('WAVEfmt '),
    format,
    tag('data'),
    packUint32s([size]),
  ]);
  const second = new Blob([new Uint8Array(SAMPLE_RATE).fill(SILENT)]);
  const file = new File([header.slice(), ...Array<Blob>(seconds).fill(second)], 'silence.wav', { type: 'audio/wav' });
  return {
    file,
    duration,
    origin: 0,
    audioTracks: [{ codec: 'PCM', language: 'und', isDefault: true, isDecodable: true }],
    audioTrack: 0,
    audio: { file, track: 0, duration },
    isAudible: true,
    tracks: [],
    likeliest: [],
    chapters: [],
    fonts: [],
    warnings: [],
  };
}

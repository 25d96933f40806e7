import { DoukiError } from '../util/errors.ts';
import { formatVtt } from './formats/vtt.ts';
import { checkLimit, MAX_BYTES } from './limits.ts';
import { plainCues } from './plain-cues.ts';
import type { PlainCue } from './types.ts';

export interface RenditionOptions {
  /** The media's length in seconds. The playlist covers all of it, as HLS requires. */
  duration: number;
  /** What the files are called, without an extension. Default `subtitles`. */
  name?: string;
  /** Seconds. Default 6. */
  segmentDuration?: number;
  /** The stream's MPEG-TS timestamp at media time 0, in 90 kHz ticks. Default 0, which is right for most fMP4. */
  mpegTs?: number;
}

/** A week in segments of six seconds. A judgement. */
const MAX_SEGMENTS = 100_800;
/** The characters that WebVTT adds to a cue: two timestamps, the arrow and three line breaks. */
const TIMING_LINE_LENGTH = 32;

/**
 * A script as an HLS subtitle rendition: the WebVTT segments `NAME-0.vtt`, `NAME-1.vtt`, … and last their playlist
 * `NAME.m3u8`. A cue is in every segment that it touches, with its whole times, so players can tell it is the same.
 */
export function hlsRendition(script: string, options: RenditionOptions): { name: string; text: string }[] {
  const { duration, name = 'subtitles', segmentDuration = 6, mpegTs = 0 } = options;
  // Lengths are written to the millisecond, and a last segment of no length would be invalid.
  const count = Math.max(1, Math.ceil((duration - 0.0005) / segmentDuration));
  if (!(duration > 0 && segmentDuration > 0 && segmentDuration < Infinity && count <= MAX_SEGMENTS)) {
    throw new DoukiError('invalid-argument', `cannot cut ${duration} s into segments of ${segmentDuration} s`);
  }
  if (!(mpegTs >= 0 && mpegTs < 2 ** 33))
    throw new DoukiError('invalid-argument', `not an MPEG-TS timestamp: ${mpegTs}`);

  const cuesOf = Array.from({ length: count }, (): PlainCue[] => []);
  let written = 0;
  for (const cue of plainCues(script)) {
    const last = Math.min(count, Math.ceil(cue.end / segmentDuration));
    const first = Math.floor(cue.start / segmentDuration);
    written += Math.max(0, last - first) * (cue.text.length + TIMING_LINE_LENGTH);
    checkLimit(written, MAX_BYTES, 'characters in all their segments');
    for (let index = first; index < last; index++) cuesOf[index].push(cue);
  }
  const timestampMap = `X-TIMESTAMP-MAP=MPEGTS:${Math.round(mpegTs)},LOCAL:00:00:00.000`;
  const segments = cuesOf.map((cues, index) => ({
    name: `${name}-${index}.vtt`,
    text: formatVtt(cues, [timestampMap]),
  }));

  const playlist = [
    '#EXTM3U',
    '#EXT-X-VERSION:3',
    `#EXT-X-TARGETDURATION:${Math.ceil(segmentDuration)}`,
    '#EXT-X-MEDIA-SEQUENCE:0',
    '#EXT-X-PLAYLIST-TYPE:VOD',
    ...segments.flatMap((segment, index) => [
      `#EXTINF:${Math.min(segmentDuration, duration - index * segmentDuration).toFixed(3)},`,
      encodeURIComponent(segment.name),
    ]),
    '#EXT-X-ENDLIST',
  ];
  return [...segments, { name: `${name}.m3u8`, text: `${playlist.join('\n')}\n` }];
}

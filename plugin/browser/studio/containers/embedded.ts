import type { Font, SubtitleTrack } from '../../../core/format/types.ts';
import { readSubtitles } from '../../../core/subtitles/read.ts';

/** The subtitles and fonts inside a media file. The scripts are timed against the media. */
export interface Embedded {
  tracks: (SubtitleTrack & { isDefault: boolean })[];
  fonts: Font[];
  warnings: string[];
}

/** One cue as a container stores it, timed in seconds. */
export interface TextBlock {
  start: number;
  end: number;
  data: string;
}

const FONT_SIGNATURES = ['\0\x01\0\0', 'OTTO', 'true', 'ttcf'];

/** Tells a TrueType or OpenType font by its first bytes: the types that muxers give to attachments vary wildly. */
export const isFont = (bytes: Uint8Array) => FONT_SIGNATURES.includes(String.fromCharCode(...bytes.subarray(0, 4)));

/** Puts blocks back into the file that they came from, so that the usual reader deals with their markup. */
export function scriptFromMarkup(format: 'srt' | 'vtt', blocks: TextBlock[]): string {
  const stamp = (seconds: number) => new Date(Math.max(0, Math.round(seconds * 1000))).toISOString().slice(11, 23);
  const cues = blocks.map(({ start, end, data }, i) => {
    const times = `${stamp(start)} --> ${stamp(end)}`;
    const text = data.trim().replace(/(\r?\n)+/g, '\n');
    return `${i + 1}\n${format === 'srt' ? times.replaceAll('.', ',') : times}\n${text}\n`;
  });
  return readSubtitles([...(format === 'vtt' ? ['WEBVTT\n'] : []), ...cues].join('\n')).script;
}

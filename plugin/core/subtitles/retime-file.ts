import type { TimeRange } from '../match/types.ts';
import { parseScript } from './ass/parse.ts';
import { editInPlace } from './encoding/edit-in-place.ts';
import { retimeAss } from './in-place/ass.ts';
import { retimeSrt, retimeVtt } from './in-place/cue-blocks.ts';
import { placer, ROUNDING, sectionEndOf, type Placer } from './in-place/placer.ts';
import { retimeTtml } from './in-place/ttml.ts';
import { plainCues } from './plain-cues.ts';
import { readSubtitles, type ReadOptions } from './read.ts';
import type { Placing } from './retime.ts';
import type { SubtitleWarning } from './types.ts';

export interface RetimedFile {
  /** The file, in its own format and encoding. */
  data: Uint8Array;
  /** The name of that format. */
  format: string;
  encoding: string;
  /** How many lines have a place. In ASS, each `Dialogue` event is a line. */
  placed: number;
  /** How many lines no match holds. They are not in `data`. */
  leftOut: number;
  /** From reading the file. A cue that could not be read stays as it was. */
  warnings: SubtitleWarning[];
}

const RETIMERS: Record<string, (text: string, place: Placer) => string> = {
  ass: retimeAss,
  ssa: retimeAss,
  srt: retimeSrt,
  vtt: retimeVtt,
  ttml: retimeTtml,
};

/**
 * Times a subtitle file against the media, where the matches' section time is the file's own. Times change, those in
 * karaoke and animation tags too, and lines that no match holds are left out. Every other byte stays as it is.
 */
export function retimeFile(
  input: Uint8Array,
  matches: readonly Placing[],
  { name, encoding: wanted }: Omit<ReadOptions, 'formats'> = {},
): RetimedFile {
  const { script, cues, format, encoding, warnings } = readSubtitles(input, { name, encoding: wanted });
  const place = placer(cues ? matches : withTail(matches, plainCues(script)));
  const lines = cues ?? eventsOf(script);
  const placed = lines.filter(place).length;
  const data = editInPlace(input, encoding, (text) => RETIMERS[format](text, place));
  return { data, format, encoding, placed, leftOut: lines.length - placed, warnings };
}

function eventsOf(script: string): TimeRange[] {
  const events = parseScript(script).events.filter(({ comment }) => !comment);
  return events.map(({ start, end }) => ({ start: start / 1000, end: end / 1000 }));
}

/** An alignment of a script's text ends with its last words. Drawings and effects that come later follow them. */
function withTail(matches: readonly Placing[], cues: readonly TimeRange[]): Placing[] {
  const last = cues.reduce((latest, { end }) => Math.max(latest, end), 0);
  return matches.map((match) =>
    Math.abs(sectionEndOf(match) - last) < ROUNDING ? { ...match, end: Infinity } : match,
  );
}

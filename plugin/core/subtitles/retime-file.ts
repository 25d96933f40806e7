import type { TimeRange } from '../time/ranges.ts';
import { sectionEndOf } from '../time/time-map.ts';
import { parseScript } from './ass/parse.ts';
import { decodeAs } from './encoding/decode-as.ts';
import { editInPlace } from './encoding/edit-in-place.ts';
import { formatLrc } from './formats/lrc.ts';
import { retimeAss } from './in-place/ass.ts';
import { retimeSrt, retimeVtt } from './in-place/cue-blocks.ts';
import { placer, ROUNDING, type Placer } from './in-place/placer.ts';
import { retimeTtml } from './in-place/ttml.ts';
import { moveCue } from './karaoke.ts';
import { plainCues } from './plain-cues.ts';
import { readSource, sourceOf, type ReadOptions, type ReadResult } from './read.ts';
import type { Placing } from './retime.ts';
import type { PlainCue, SubtitleWarning } from './types.ts';
import { writeSubtitles } from './write.ts';

export interface RetimedFile {
  /** The file, in its own format and encoding where it can be edited in place. */
  data: Uint8Array;
  /** The name of that format. */
  format: string;
  encoding: string;
  /** The placed cues, unless they have to be read from `data`. */
  cues?: PlainCue[];
  /** How many lines have a place. In ASS, each `Dialogue` event is a line. */
  placed: number;
  /** How many lines no match holds. They are not in `data`. */
  leftOut: number;
  /** From reading the file. A cue that could not be read stays as it was. */
  warnings: SubtitleWarning[];
}

/** The formats that are edited in place. */
export const RETIMERS: Record<string, (text: string, place: Placer) => string> = {
  ass: retimeAss,
  ssa: retimeAss,
  srt: retimeSrt,
  vtt: retimeVtt,
  ttml: retimeTtml,
};

/** The format that a file is synced into: its own, unless that cannot be written. */
export function syncedFormat({ format, cues = [] }: ReadResult): string {
  if (format in RETIMERS || format === 'lrc') return format;
  return cues.some(({ spans }) => spans.some(({ karaoke }) => karaoke)) ? 'ass' : 'srt';
}

/**
 * Times a subtitle file against the media, where the matches' section time is the file's own. Times change, those in
 * karaoke and animation tags too, and lines that no match holds are left out. In ASS, SSA, SRT, WebVTT and TTML every
 * other byte stays as it is. The other formats are written anew.
 */
export function retimeFile(
  input: Uint8Array,
  matches: readonly Placing[],
  options: Omit<ReadOptions, 'formats'> = {},
): RetimedFile {
  const source = sourceOf(input, options);
  return retimeOpened({ ...readSource(source, options).read, bytes: source.bytes }, matches);
}

/** The matches that a file is retimed by. */
export const placingsFor = <Match extends Placing>({ cues, script }: ReadResult, matches: readonly Match[]): Match[] =>
  cues ? [...matches] : withTail(matches, plainCues(script));

/** As `retimeFile`, for a file that has been read. `asRead` makes the edit to its text that was made before it was. */
export function retimeOpened(
  file: ReadResult & { bytes: Uint8Array },
  matches: readonly Placing[],
  asRead = (text: string) => text,
): RetimedFile {
  const { bytes, script, cues, encoding, warnings } = file;
  const format = syncedFormat(file);
  const lines = cues ?? eventsOf(script);
  const place = placer(placingsFor(file, matches));
  const placed = lines.filter(place).length;
  const result = { format, placed, leftOut: lines.length - placed, warnings };
  if (file.format in RETIMERS) {
    return { ...result, data: editInPlace(bytes, encoding, (text) => RETIMERS[format](asRead(text), place)), encoding };
  }

  const moved = (cues ?? []).flatMap((cue) => {
    const at = place(cue)?.at;
    return at ? moveCue(cue, at) : [];
  });
  moved.sort((a, b) => a.start - b.start);
  const text = format === 'lrc' ? formatLrc(moved, decodeAs(bytes, encoding)) : writeSubtitles(moved, format);
  return { ...result, data: new TextEncoder().encode(text), encoding: 'utf-8', cues: moved };
}

function eventsOf(script: string): TimeRange[] {
  const events = parseScript(script).events.filter(({ comment }) => !comment);
  return events.map(({ start, end }) => ({ start: start / 1000, end: end / 1000 }));
}

/** An alignment of a script's text ends with its last words. Drawings and effects that come later follow them. */
function withTail<Match extends Placing>(matches: readonly Match[], cues: readonly TimeRange[]): Match[] {
  const last = cues.reduce((latest, { end }) => Math.max(latest, end), 0);
  return matches.map((match) =>
    Math.abs(sectionEndOf(match) - last) < ROUNDING ? { ...match, end: Infinity } : match,
  );
}

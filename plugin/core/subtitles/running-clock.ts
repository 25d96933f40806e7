// A file's times may start below zero, and where two files were joined, they start again in the middle. A script can
// hold neither, so such a file is read on a clock that runs on from zero.
import { RangeSet, sharedLength, type TimeRange, totalLength } from '../time/ranges.ts';
import { assLines } from './ass/lines.ts';
import { timedBlocks } from './formats/cue-blocks.ts';
import type { Format } from './formats/reader.ts';
import { moveCue, rangeOf } from './karaoke.ts';
import { RETIMERS } from './retime-file.ts';
import { sharedStarts } from './shared-starts.ts';
import { parseSignedTimestamp } from './timestamp.ts';
import type { CueInput } from './types.ts';

/** A cue as the file has it, even one that is empty or ends before it starts. */
interface WrittenCue extends TimeRange {
  text: string;
  lineNumber?: number;
  style?: string;
}

export interface RunningClock {
  /** Whole seconds added to every time, so that none is below zero. */
  lift: number;
  /** Each cue at which the clock starts again, by its index, and the whole seconds added from there on, `lift` apart. */
  seams: { index: number; shift: number }[];
}

/** Cues on either side of a seam that must show the jump. A credit or a slate with a wild time is one cue. */
const SEAM_CUES = 5;
/** A part has at least this many cues, and this share of its neighbour's. Fewer are signs or lyrics, put at the end. */
const MIN_PART = { cues: 10, share: 0.25 };
/** Two languages of one video start their lines together, this much more often than they do when one is shifted. */
const TOGETHER = { seconds: 0.4, excess: 0.3, shifts: [-11, -7, 7, 11] };

const visibleText = (text: string) =>
  text
    .replace(/\{[^{}]*\}|<[^<>]*>/g, '')
    .replace(/\\[Nnh]/g, ' ')
    .trim();

/** The cues of a format whose times are edited line by line, in the file's order. Undefined for any other format. */
export function writtenCues(text: string, format: string): WrittenCue[] | undefined {
  if (format === 'srt' || format === 'vtt') {
    return [...timedBlocks(text, () => {})].map(({ start, end, lineNumber, lines }) => {
      const [words] = lines
        .map((line) => line.text)
        .join('\n')
        .split('\n\n');
      return { start, end, lineNumber, text: visibleText(words) };
    });
  }
  if (format !== 'ass' && format !== 'ssa') return undefined;
  return [...assLines(text)].flatMap(({ kind, fields, number }) => {
    const [from = '', to = '', style, words] = ['start', 'end', 'style', 'text'].map((key) => fields?.get(key)?.value);
    const [start, end] = [from, to].map(parseSignedTimestamp);
    if (kind !== 'dialogue' || start === undefined || end === undefined || words === undefined) return [];
    return { start: start / 1000, end: end / 1000, lineNumber: number, style, text: visibleText(words) };
  });
}

function mainStyle(cues: readonly WrittenCue[]): string | undefined {
  const counts = new Map<string | undefined, number>();
  for (const { style } of cues) counts.set(style, (counts.get(style) ?? 0) + 1);
  return [...counts].reduce((a, b) => (b[1] > a[1] ? b : a))[0];
}

/** Whether `next` is other material than `part`, and not another speaker, style or language of the same. */
function isOtherPart(part: readonly WrittenCue[], next: readonly WrittenCue[]): boolean {
  const [fewer, more] = [part.length, next.length].sort((a, b) => a - b);
  if (fewer < MIN_PART.cues || fewer < MIN_PART.share * more || mainStyle(part) !== mainStyle(next)) return false;
  const shown = new RangeSet();
  for (const { start, end } of part) if (end > start) shown.add(start, end);
  const collisions = (shift: number) =>
    next.reduce(
      (sum, { start, end }) => sum + sharedLength({ start: start + shift, end: end + shift }, shown.ranges),
      0,
    );
  const byChance = (measure: (shift: number) => number) =>
    TOGETHER.shifts.reduce((sum, shift) => sum + measure(shift), 0) / TOGETHER.shifts.length;
  const together = (shift: number) => sharedStarts(part, next, TOGETHER.seconds, shift);
  // Lines that take turns with the first part's belong among them.
  const takesTurns = collisions(0) < Math.max(byChance(collisions) / 2, totalLength(next) / 20);
  return !takesTurns && together(0) - byChance(together) < TOGETHER.excess;
}

/** The indices at which the times go back over half of the way to where they began, and stay there. */
function jumpsBack(cues: readonly WrittenCue[]): number[] {
  const starts = cues.map(({ start }) => start);
  const origin = Math.min(...starts.slice(1, SEAM_CUES));
  return [...starts.keys()].slice(SEAM_CUES, -SEAM_CUES).filter((i) => {
    const before = Math.min(...starts.slice(i - SEAM_CUES, i));
    return Math.max(...starts.slice(i, i + SEAM_CUES)) - origin < (before - origin) / 2 && before > origin;
  });
}

/** The clock that only lifts times from below zero. */
export const liftedClockOf = (cues: readonly TimeRange[]): RunningClock => ({
  lift: Math.max(0, Math.ceil(-rangeOf(cues).start)),
  seams: [],
});

/** `cues` are in the file's order. */
function clockOf(cues: readonly WrittenCue[]): RunningClock {
  const { lift } = liftedClockOf(cues);
  const edges = [0, ...jumpsBack(cues), cues.length];
  const parts = edges.slice(1).map((end, i) => cues.slice(edges[i], end));
  if (!parts.slice(1).every((next, i) => isOtherPart(parts[i], next))) return { lift, seams: [] };
  let shift = 0;
  const seams = parts.slice(1).map((next, i) => {
    // A part keeps the pause before its first line, unless it is on a tape's clock, which starts on the hour.
    const { start } = rangeOf(next);
    shift += Math.ceil(rangeOf(parts[i]).end) - (start < 0 ? Math.floor(start) : 3600 * Math.floor(start / 3600));
    return { index: edges[i + 1], shift };
  });
  return { lift, seams };
}

/** The seconds that the clock adds to the cue with this index. */
const shiftAt = ({ lift, seams }: RunningClock, index: number): number =>
  lift + (seams.findLast((seam) => seam.index <= index)?.shift ?? 0);

/** Puts the times of a text that has `writtenCues` on its running clock, and changes nothing else. */
export function onRunningClock(text: string, format: string, clock: RunningClock): string {
  const cues = (clock.lift || clock.seams.length > 0) && writtenCues(text, format);
  if (!cues) return text;
  const seams = clock.seams.map(({ index, shift }) => ({ index: cues[index].lineNumber ?? 0, shift }));
  return RETIMERS[format](text, ({ start, end, lineNumber = 0 }) => {
    const shift = shiftAt({ ...clock, seams }, lineNumber);
    return { start: start + shift, end: end + shift, at: (time) => time + shift, rate: 1, skipped: 0, clipped: false };
  });
}

/** What a format reads, on the clock that `find` gives it. `written` are its `writtenCues`, on that clock too. */
export function readOnClock(
  format: Format,
  [text, warn, options]: Parameters<Format['read']>,
  find: (cues: readonly WrittenCue[]) => RunningClock = clockOf,
): { content: ReturnType<Format['read']>; clock: RunningClock; written?: CueInput[] } {
  const moved = (cues: readonly CueInput[], clock: RunningClock) =>
    cues.map((cue, i) => moveCue(cue, (time) => time + shiftAt(clock, i)));
  const written = writtenCues(text, format.name);
  if (written) {
    const clock = find(written);
    const content = format.read(onRunningClock(text, format.name, clock), warn, options);
    return { content, clock, written: moved(written, clock) };
  }
  const content = format.read(text, warn, options);
  // TTML is edited in place too, but its times nest, and it cannot spell one below zero.
  if (typeof content === 'string' || format.name === 'ttml') return { content, clock: liftedClockOf([]) };
  if (Array.isArray(content)) {
    const clock = find(content);
    return { content: moved(content, clock), clock };
  }
  const clock = liftedClockOf(content.tracks.flatMap(({ cues }) => cues));
  return { content: { tracks: content.tracks.map((track) => ({ ...track, cues: moved(track.cues, clock) })) }, clock };
}

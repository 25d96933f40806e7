import { overlapOf, type TimeRange, totalLength } from '../../time/ranges.ts';
import { mediaTimeAt, sectionRangeOf } from '../../time/time-map.ts';
import { checkPlacing, type Placing } from '../retime.ts';

/** Where a cue goes, in seconds of media time. */
export interface Place extends TimeRange {
  /** The media time of a time in the cue. It stays between `start` and `end`. */
  at(sectionTime: number): number;
  /** Section seconds for each media second. */
  rate: number;
  /** Section seconds that were cut from the cue's start. */
  skipped: number;
  /** Whether any of the cue was cut. */
  clipped: boolean;
}

/** Gives a cue's place, or nothing for a cue that is left out. `lineNumber` is that of its times in the file. */
export type Placer = (cue: TimeRange & { lineNumber?: number }) => Place | undefined;

/** Seconds that rounding alone can put between two times. */
export const ROUNDING = 0.005;
/** Seconds. Less than this of a cue that is mostly cut would only flash. A judgement. */
const SHORTEST_REMNANT = 0.25;
/** Seconds of other material that a cue stays up through. Past that it is a break, and the cue keeps to one side. */
const LONGEST_GAP = 1;

/** The part of a cue that one match holds, in section time. */
interface Part extends TimeRange {
  match: Placing;
}

/** A file that is edited in place has each cue once, so a cue goes where most of it is, and is clipped to that. */
export function placer(matches: readonly Placing[]): Placer {
  matches.forEach(checkPlacing);
  const ordered = matches.toSorted((a, b) => a.start - b.start);

  return (cue) => {
    const length = Math.max(0, cue.end - cue.start);
    const runs = runsOf({ start: cue.start, end: cue.start + length }, ordered);
    const run = runs.reduce(
      (best, other) => (totalLength(other) > totalLength(best) + ROUNDING ? other : best),
      runs[0],
    );
    if (!run || totalLength(run) < Math.min(SHORTEST_REMNANT, length / 2)) return undefined;

    const at = (time: number) => {
      const { match, start, end } = run.findLast((part) => part.start <= time) ?? run[0];
      return Math.max(0, mediaTimeAt(match, Math.min(Math.max(time, start), end)));
    };
    const skipped = run[0].start - cue.start;
    return {
      start: at(cue.start),
      // A cue that ends before it starts is its author's to mend.
      end: length ? at(cue.end) : Math.max(0, mediaTimeAt(run[0].match, cue.end)),
      at,
      rate: run[0].match.rate,
      skipped: skipped > ROUNDING ? skipped : 0,
      clipped: totalLength(run) < length - ROUNDING,
    };
  };
}

/** The parts of a cue, grouped where one follows another on the screen. */
function runsOf(cue: TimeRange, matches: readonly Placing[]): Part[][] {
  const runs: Part[][] = [];
  for (const match of matches) {
    const part = { match, ...overlapOf(cue, sectionRangeOf(match)) };
    if (part.end < part.start || (part.end - part.start < ROUNDING && cue.end - cue.start > 2 * ROUNDING)) continue;
    const run = runs.at(-1);
    const last = run?.at(-1);
    const follows =
      last && part.end > last.end && mediaTimeAt(match, part.start) - mediaTimeAt(last.match, last.end) <= LONGEST_GAP;
    if (run && follows) run.push(part);
    else runs.push([part]);
  }
  return runs;
}

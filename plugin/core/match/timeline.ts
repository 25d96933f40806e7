// Arithmetic on lists of matches.
import type { Match } from './types.ts';
import { lengthOf, type TimeRange } from '../time/ranges.ts';
import { mediaTimeAt, sectionTimeAt } from '../time/time-map.ts';

/** Two matches that put the section within this many seconds of each other are one. It is a quarter of a frame. */
const SAME_PLACE = 0.004;
/**
 * At a cut, a gap this short between two matches of one section is the edges' own uncertainty, and is closed. It is a
 * little over one step of the decoder.
 */
const SEAM = 0.35;

/** The same alignment over other media times. */
export const over = (match: Match, start: number, end: number): Match => ({
  ...match,
  start,
  end,
  sectionStart: Math.max(0, sectionTimeAt(match, start)),
});

/** The parts of the matches that lie in any of the ranges. */
export function within(matches: readonly Match[], ranges: readonly TimeRange[]): Match[] {
  return matches
    .flatMap((match) =>
      ranges.map(({ start, end }) => over(match, Math.max(start, match.start), Math.min(end, match.end))),
    )
    .filter(({ start, end }) => start < end);
}

function unite(first: Match, second: Match): Match | undefined {
  const [longer, shorter] = lengthOf(first) >= lengthOf(second) ? [first, second] : [second, first];
  const apart = (time: number) => Math.abs(sectionTimeAt(longer, time) - sectionTimeAt(shorter, time));
  if (second.start > first.end + SEAM || Math.max(apart(shorter.start), apart(shorter.end)) > SAME_PLACE) return;
  const confidence = Math.max(first.confidence, second.confidence);
  return { ...over(longer, first.start, Math.max(first.end, second.end)), confidence };
}

/** Makes one section's matches into a timeline: in order, without overlaps, and joined where they continue. */
export function toTimeline(matches: readonly Match[], duration: number): Match[] {
  const timeline: Match[] = [];
  for (let match of [...matches].sort((a, b) => a.start - b.start)) {
    const last = timeline.pop();
    const united = last && unite(last, match);
    if (united) {
      match = united;
    } else if (last && match.start < last.end + SEAM) {
      const middle = (match.start + Math.min(last.end, match.end)) / 2;
      const lastLimit = mediaTimeAt(last, duration);
      timeline.push(over(last, last.start, Math.min(middle, lastLimit)));
      match = over(match, Math.max(middle, mediaTimeAt(match, 0)), match.end);
    } else if (last) {
      timeline.push(last);
    }
    timeline.push(match);
  }
  return timeline.filter(({ start, end }) => start < end);
}

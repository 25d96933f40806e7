// Arithmetic on lists of matches.
import type { Match, TimeRange } from './types.ts';

/** Two matches that put the section within this many seconds of each other are one. It is a quarter of a frame. */
const SAME_PLACE = 0.004;
/**
 * At a cut, a gap this short between two matches of one section is the edges' own uncertainty, and is closed. It is a
 * little over one step of the decoder.
 */
const SEAM = 0.35;

export const sectionTimeAt = (match: Match, mediaTime: number): number =>
  match.sectionStart + (mediaTime - match.start) * match.rate;

export const lengthOf = ({ start, end }: TimeRange): number => end - start;

/** Its length is not positive where they do not overlap. */
export const overlapOf = (a: TimeRange, b: TimeRange): TimeRange => ({
  start: Math.max(a.start, b.start),
  end: Math.min(a.end, b.end),
});

/** The media time at which a match's alignment puts a section time. */
export const mediaTimeAt = (match: Pick<Match, 'start' | 'sectionStart' | 'rate'>, sectionTime: number): number =>
  match.start + (sectionTime - match.sectionStart) / match.rate;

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
  const [longer, shorter] = first.end - first.start >= second.end - second.start ? [first, second] : [second, first];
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
      const lastLimit = last.start + (duration - last.sectionStart) / last.rate;
      timeline.push(over(last, last.start, Math.min(middle, lastLimit)));
      match = over(match, Math.max(middle, match.start - match.sectionStart / match.rate), match.end);
    } else if (last) {
      timeline.push(last);
    }
    timeline.push(match);
  }
  return timeline.filter(({ start, end }) => start < end);
}

import { firstWhere, type TimeRange } from '../time/ranges.ts';

/** The share of the shorter list's cues that start within `seconds` of one of the longer's, once `a` is `shift` later. */
export function sharedStarts(a: readonly TimeRange[], b: readonly TimeRange[], seconds: number, shift = 0): number {
  const lists = [a.map(({ start }) => start + shift), b.map(({ start }) => start)];
  const [few, many] = lists.sort((x, y) => x.length - y.length);
  many.sort((x, y) => x - y);
  const hasTwin = (start: number) => many[firstWhere(many.length, (i) => many[i] > start - seconds)] < start + seconds;
  return few.filter(hasTwin).length / Math.max(1, few.length);
}

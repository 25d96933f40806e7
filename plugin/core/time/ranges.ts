/** A stretch of time in seconds, from `start` up to but not including `end`. */
export interface TimeRange {
  start: number;
  end: number;
}

/** The same in another unit, such as samples or frames. */
export type Range = TimeRange;

export const lengthOf = ({ start, end }: Range): number => end - start;

export const totalLength = (ranges: readonly Range[]): number => ranges.reduce((sum, each) => sum + lengthOf(each), 0);

export const overlaps = (a: Range, b: Range): boolean => a.start < b.end && b.start < a.end;

/** Its length is not positive where they do not overlap. */
export const overlapOf = (a: Range, b: Range): Range => ({
  start: Math.max(a.start, b.start),
  end: Math.min(a.end, b.end),
});

/** How much of `range` lies in `others`. What lies in two of them counts twice. */
export const sharedLength = (range: Range, others: readonly Range[]): number =>
  others.reduce((sum, other) => sum + Math.max(0, lengthOf(overlapOf(range, other))), 0);

/** Reads a media element's `TimeRanges`. */
export const toRanges = (list: { length: number; start(i: number): number; end(i: number): number }): TimeRange[] =>
  Array.from({ length: list.length }, (_, i) => ({ start: list.start(i), end: list.end(i) }));

/** The index of the first item that passes `test`, in a list where all later ones pass too. */
export function firstWhere(length: number, test: (index: number) => boolean): number {
  let low = 0;
  for (let high = length; low < high;) {
    const middle = (low + high) >>> 1;
    if (test(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** The first of `ranges`, which are sorted and apart, that holds `value` or misses it by no more than `slack`. */
export function rangeAt(ranges: readonly Range[], value: number, slack = 0): Range | undefined {
  const range = ranges[firstWhere(ranges.length, (i) => ranges[i].end + slack > value)];
  return range && range.start - slack <= value ? range : undefined;
}

/** A set of numbers, held as sorted ranges that do not touch. */
export class RangeSet {
  readonly ranges: Range[] = [];

  /** Ranges no further apart than `slack` are joined. */
  constructor(private readonly slack = 0) {}

  add(start: number, end: number): void {
    const { ranges, slack } = this;
    const from = firstWhere(ranges.length, (i) => ranges[i].end + slack >= start);
    const to = firstWhere(ranges.length, (i) => ranges[i].start - slack > end);
    const joined =
      from < to
        ? { start: Math.min(start, ranges[from].start), end: Math.max(end, ranges[to - 1].end) }
        : { start, end };
    ranges.splice(from, to - from, joined);
  }

  remove(start: number, end: number): void {
    const { ranges } = this;
    const from = firstWhere(ranges.length, (i) => ranges[i].end > start);
    const to = firstWhere(ranges.length, (i) => ranges[i].start >= end);
    if (from >= to || start >= end) return;
    const sides = [
      { start: ranges[from].start, end: start },
      { start: end, end: ranges[to - 1].end },
    ];
    ranges.splice(from, to - from, ...sides.filter((side) => side.start < side.end));
  }

  /** The range that holds `value`, if any does. */
  around(value: number): Range | undefined {
    return rangeAt(this.ranges, value);
  }

  /** The parts of [start, end) that are not in the set. */
  missing(start: number, end: number): Range[] {
    const { ranges } = this;
    const gaps: Range[] = [];
    let at = start;
    for (let i = firstWhere(ranges.length, (k) => ranges[k].end > start); at < end; i++) {
      const next = Math.min(end, ranges[i]?.start ?? end);
      if (at < next) gaps.push({ start: at, end: next });
      at = ranges[i]?.end ?? end;
    }
    return gaps;
  }
}

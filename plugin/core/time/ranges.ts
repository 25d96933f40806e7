/** From `start` up to but not including `end`. */
export interface Range {
  start: number;
  end: number;
}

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
    const range = this.ranges[firstWhere(this.ranges.length, (i) => this.ranges[i].end > value)];
    return range && range.start <= value ? range : undefined;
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

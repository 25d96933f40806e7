/** A stretch of media time in seconds, from `start` up to but not including `end`. */
export interface Span {
  start: number;
  end: number;
}

/**
 * Spans nearer than this many seconds count as one. Chosen, not measured: segments miss each other by a frame or two,
 * and more would hide real holes.
 */
const JOIN = 0.1;

/** `spans`, which are sorted and apart, with `added` among them. */
export function addSpan(spans: readonly Span[], added: Span): Span[] {
  const before = spans.filter(({ end }) => end < added.start - JOIN);
  const after = spans.filter(({ start }) => start > added.end + JOIN);
  const joined = spans.slice(before.length, spans.length - after.length);
  const start = Math.min(added.start, joined[0]?.start ?? Infinity);
  const end = Math.max(added.end, joined.at(-1)?.end ?? -Infinity);
  return [...before, { start, end }, ...after];
}

export function removeSpan(spans: readonly Span[], removed: Span): Span[] {
  return spans
    .flatMap(({ start, end }) => [
      { start, end: Math.min(end, removed.start) },
      { start: Math.max(start, removed.end), end },
    ])
    .filter(({ start, end }) => start < end);
}

/** The span that holds `time`, or misses it by no more than `slack` seconds. */
export function spanAt(spans: readonly Span[], time: number, slack = 0): Span | undefined {
  return spans.find(({ start, end }) => start - slack <= time && time < end + slack);
}

/** How many seconds of `span` lie within `spans`. */
export function overlap(spans: readonly Span[], span: Span): number {
  return spans.reduce(
    (sum, { start, end }) => sum + Math.max(0, Math.min(end, span.end) - Math.max(start, span.start)),
    0,
  );
}

export function toSpans(ranges: TimeRanges): Span[] {
  return Array.from({ length: ranges.length }, (_, i) => ({ start: ranges.start(i), end: ranges.end(i) }));
}

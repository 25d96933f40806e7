// The map between media time and section time. A match is one straight piece of it. Media time in turn is
// a container's clock, counted from its origin.
import type { TimeRange } from './ranges.ts';

/** At media time `start` the section is at `sectionStart`, and it runs `rate` seconds for each media second. */
export interface TimeMap {
  start: number;
  sectionStart: number;
  rate: number;
}

export const sectionTimeAt = ({ start, sectionStart, rate }: TimeMap, mediaTime: number): number =>
  sectionStart + (mediaTime - start) * rate;

export const mediaTimeAt = ({ start, sectionStart, rate }: TimeMap, sectionTime: number): number =>
  start + (sectionTime - sectionStart) / rate;

export const sectionEndOf = (match: TimeMap & TimeRange): number => sectionTimeAt(match, match.end);

/** The part of the section that a match holds. */
export const sectionRangeOf = (match: TimeMap & TimeRange): TimeRange => ({
  start: match.sectionStart,
  end: sectionEndOf(match),
});

/** Where a range of section time falls in the media. It is not clipped to the match. */
export const mediaRangeOf = (map: TimeMap, { start, end }: TimeRange): TimeRange => ({
  start: mediaTimeAt(map, start),
  end: mediaTimeAt(map, end),
});

/** Moves stretches from the container's clock to media time, which starts at `origin`. Those before it are clipped. */
export const onMediaClock = <Span extends { start: number; end: number }>(spans: readonly Span[], origin: number) =>
  spans
    .filter(({ end }) => !origin || end > origin)
    .map((span) => ({ ...span, start: Math.max(0, span.start - origin), end: span.end - origin }));

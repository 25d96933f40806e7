// The map between media time and section time. A match is one straight piece of it.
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

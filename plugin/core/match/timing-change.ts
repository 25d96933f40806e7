import type { Match } from './types.ts';
import { lengthOf } from '../time/ranges.ts';
import { mediaTimeAt } from '../time/time-map.ts';

/** What a sync does to a file's times, in the terms that a person would use. */
export interface TimingChange {
  /** Seconds added to the first lines' times, after those are divided by `speed`. */
  offset: number;
  /** How fast the media runs against the file: 1.0427 for 25 frames a second against 23.976. */
  speed: number;
  /** Where the offset changes, in media time, and by how many seconds: positive for a break, negative for a cut. */
  breaks: { time: number; seconds: number }[];
}

/** Seconds. A smaller step between two matches is their own error. */
const SMALLEST_BREAK = 0.1;

const round = (value: number, digits: number) => Number(value.toFixed(digits)) || 0;

/** `matches` are in order, and there is at least one. */
export function timingChange(matches: readonly Match[]): TimingChange {
  const [first] = matches;
  const longest = matches.reduce((a, b) => (lengthOf(b) > lengthOf(a) ? b : a));
  const breaks = matches.slice(1).map((next, i) => {
    const expected = mediaTimeAt(matches[i], next.sectionStart);
    return { time: round(matches[i].end, 3), seconds: round(next.start - expected, 3) };
  });
  return {
    offset: round(mediaTimeAt(first, 0), 3),
    speed: round(longest.rate, 6),
    breaks: breaks.filter(({ seconds }) => Math.abs(seconds) >= SMALLEST_BREAK),
  };
}

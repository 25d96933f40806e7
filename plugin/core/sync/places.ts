// What a set of matches does to a file's lines, and how two such sets compare.
import type { Match } from '../match/types.ts';
import { unmoved } from '../speech/matches.ts';
import type { Alignment, TimedCue } from '../speech/types.ts';
import { placer, ROUNDING } from '../subtitles/in-place/placer.ts';
import { mediaTimeAt, sectionEndOf, sectionTimeAt } from '../time/time-map.ts';
import type { LeftOutLine, LeftOutReason } from './types.ts';

export type Placed = Pick<Alignment, 'verdict' | 'matches'>;

/** Seconds between two places of a line from which they disagree: more than any subtitler's lead-in. */
export const DISAGREEMENT = 0.5;
/** A file is still in time with this many lines that have no place, such as credits, or this share outside the media. */
const STRAY = { lines: 2, share: 0.1 };

export const isPlaced = ({ verdict }: Pick<Placed, 'verdict'>): boolean => verdict === 'fits' || verdict === 'in-time';

export const placedShare = (cues: readonly TimedCue[], matches: readonly Match[]): number =>
  cues.filter(placer(matches)).length / Math.max(1, cues.length);

export const WHY_LEFT_OUT: Record<LeftOutReason, string> = {
  'before-start': 'before the video starts',
  cut: 'in a scene that the video lacks',
  'after-end': 'after the video ends',
};

/** The lines that have no place, and why. A file that is in time loses none. `duration` is the media's. */
export function leftOutLines(cues: readonly TimedCue[], { verdict, matches }: Placed, duration = 0): LeftOutLine[] {
  if (verdict !== 'fits') return [];
  const place = placer(matches);
  const [first, last] = [matches[0], matches[matches.length - 1]];
  const reasonFor = ({ start, end }: TimedCue): LeftOutReason => {
    if (start < first.sectionStart && mediaTimeAt(first, start) < 0) return 'before-start';
    return end > sectionEndOf(last) && mediaTimeAt(last, end) > duration ? 'after-end' : 'cut';
  };
  return cues
    .filter((cue) => !place(cue))
    .map((cue) => ({ start: cue.start, end: cue.end, text: cue.text ?? '', reason: reasonFor(cue) }));
}

/** For each line that has a place, the media time of its start, and the seconds by which it moved later. */
export function movesOf(cues: readonly TimedCue[], matches: readonly Match[]): { to: number; by: number }[] {
  const place = placer(matches);
  return cues.flatMap((cue) => {
    const placed = place(cue);
    return placed && !placed.skipped ? { to: placed.start, by: placed.start - cue.start } : [];
  });
}

/** The matches, with the lines before the first and after the last following those as far as the media has time. */
export function toMediaEnds(cues: readonly TimedCue[], matches: readonly Match[], duration = Infinity): Match[] {
  const [first] = matches;
  const earliest = cues.reduce((time, { start }) => Math.min(time, start), first.sectionStart);
  const start = Math.min(first.start, Math.max(0, mediaTimeAt(first, earliest)));
  const head = { ...first, start, sectionStart: sectionTimeAt(first, start) };
  const inside = [head, ...matches.slice(1).filter((match) => match.start < duration)];
  const last = inside[inside.length - 1];
  // A line that starts in time keeps its whole length.
  const end = cues.reduce(
    (time, cue) => (mediaTimeAt(last, cue.start) < duration ? Math.max(time, mediaTimeAt(last, cue.end)) : time),
    last.start,
  );
  return inside.with(-1, { ...last, end }).filter((match) => match.end > match.start);
}

/** The verdict on matches that are trusted: the file is in time if no line would move by `tolerance` seconds. */
export function settled(
  cues: readonly TimedCue[],
  matches: Match[],
  duration = Infinity,
  tolerance = ROUNDING,
): Placed {
  const moves = movesOf(cues, matches);
  if (moves.length === 0) return { verdict: 'does-not-fit', matches: [] };
  const lost = leftOutLines(cues, { verdict: 'fits', matches }, duration);
  const isHarmless =
    lost.length <= STRAY.lines ||
    (lost.length <= STRAY.share * cues.length && lost.every(({ reason }) => reason !== 'cut'));
  return isHarmless && moves.every(({ by }) => Math.abs(by) < tolerance)
    ? { verdict: 'in-time', matches: [unmoved(cues, matches[0].section)] }
    : { verdict: 'fits', matches };
}

/** The same, once the first and last of the matches reach as far as the media has time. */
export const settledToEnds = (cues: readonly TimedCue[], matches: readonly Match[], duration?: number): Placed =>
  settled(cues, toMediaEnds(cues, matches, duration), duration);

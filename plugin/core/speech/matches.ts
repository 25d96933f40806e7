import type { Match } from '../match/types.ts';
import type { TimeRange } from '../time/ranges.ts';
import { sectionTimeAt } from '../time/time-map.ts';
import type { Line } from './lines.ts';
import type { Piece } from './pieces.ts';
import { spreadOf, type TimingStyle } from './timing-model.ts';
import type { TimedCue } from './types.ts';

export const DEFAULT_SECTION = 'subtitles';

/**
 * Seconds by which a file may be late or early and still be in time: so many, and so many times its style's spread.
 * Subtitlers lead a voice on purpose and by different amounts, so two who work apart differ by up to half a second.
 */
const IN_TIME = { speech: { late: 0.15, early: 0.25, spreads: 1 }, track: { late: 0, early: 0, spreads: 2.3 } };

/** Seconds more where the evidence is thin, since the offset is then rough too. */
const THIN = 0.2;

/** Seconds of a cue that may lie in a match through rounding alone. */
const EDGE = 0.005;

export const endOf = (cues: readonly TimeRange[]): number =>
  cues.reduce((last, { end }) => (end > last && end < Infinity ? end : last), 0);

const startOf = (cues: readonly TimeRange[]): number =>
  cues.reduce((first, { start }) => (start < first && start > -Infinity ? start : first), 0);

/** The match that leaves every cue at the file's own times. */
export const unmoved = (cues: readonly TimedCue[], section: string): Match => ({
  section,
  start: 0,
  end: endOf(cues),
  sectionStart: 0,
  rate: 1,
  confidence: 1,
});

/** Whether no line would move by more than subtitlers of this style differ. */
export function isInTime(matches: readonly Match[], style: TimingStyle, isThin = false): boolean {
  const usual = IN_TIME[style.by];
  const [late, early] = [usual.late, usual.early].map(
    (seconds) => seconds + usual.spreads * spreadOf(style) + (isThin ? THIN : 0),
  );
  const moves = matches.flatMap((match) => [match.start, match.end].map((time) => time - sectionTimeAt(match, time)));
  return moves.every((move) => move >= -late && move <= early);
}

/**
 * A match for each piece. It takes in the pauses around its lines, for the cues that are no line, as far as the next
 * piece and the start of the media allow.
 */
export function matchesOf(
  lines: readonly Line[],
  pieces: readonly Piece[],
  rate: number,
  section: string,
  cues: readonly TimedCue[],
): Match[] {
  const matches = pieces.map(({ first, last, offset, support }) => {
    const from = first ? (lines[first - 1].end + lines[first].start) / 2 : startOf(cues);
    const to = lines[last + 1] ? (lines[last].end + lines[last + 1].start) / 2 : endOf(cues);
    return { start: from / rate + offset, end: to / rate + offset, offset, confidence: support };
  });
  for (let i = 1; i < matches.length; i++) {
    const [before, after] = [matches[i - 1], matches[i]];
    if (before.end <= after.start) continue;
    const lastEnd = lines[pieces[i - 1].last].end / rate + before.offset;
    const nextStart = lines[pieces[i].first].start / rate + after.offset;
    const middle = Math.min(nextStart, (lastEnd + nextStart) / 2);
    before.end = after.start = Math.max(before.start, after.start, Math.min(before.end, middle));
  }
  return matches
    .map(({ offset, confidence, ...media }) => {
      const start = Math.max(0, media.start);
      return { section, start, end: media.end, sectionStart: (start - offset) * rate, rate, confidence };
    })
    .filter(({ start, end }) => end > start);
}

/** The indices of the cues that no match holds any of. */
export function leftOutBy(matches: readonly Match[], cues: readonly TimedCue[]): number[] {
  const held = matches.map(({ start, end, sectionStart, rate }) => ({
    start: sectionStart,
    end: sectionStart + (end - start) * rate,
  }));
  const isHeld = (cue: TimedCue) =>
    held.some(
      ({ start, end }) => (cue.end - EDGE > start && cue.start + EDGE < end) || (cue.start >= start && cue.end <= end),
    );
  return cues.flatMap((cue, i) => (isHeld(cue) ? [] : [i]));
}

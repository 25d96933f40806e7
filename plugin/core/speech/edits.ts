// The prior over releases: what can become of the offset from one line to the next, and how likely each change is.
import type { Line } from './lines.ts';
import { STEP_SECONDS, toSteps } from './observations.ts';
import { isForSongs, type TimingStyle } from './timing-model.ts';

/** A line is either placed at an offset, or cut. A cut line's offset is the one that would put it at the cut. */
export type Fate = 'placed' | 'cut';

/** A change of offset by `least` to `most` steps, all equally likely. */
export interface Move {
  from: Fate;
  to: Fate;
  least: number;
  most: number;
  probability: number;
}

/** Edits for each second between lines: one in two minutes, as in a broadcast. Higher finds shorter scenes, and invents more. */
const EDIT_RATE = 1 / 120;
/** A song is seldom edited, and its bars let a part of it fit in many places. */
const SONG_EDIT_RATE = EDIT_RATE / 8;
/** A scene ends in a pause. One of this many seconds counts half, and shorter ones far less. */
const SCENE_PAUSE = 2;
/** The most that any one pause is expected to hold an edit. */
const MAX_EDIT_CHANCE = 0.3;
/** Seconds: a fade of another length, an advert or a scene put in, a whole break, and what lies between two parts. */
const TRIM = 2.5;
const INSERT = 75;
const BREAK = 400;
const INTERVAL = 3600;
/** The chance that a cut takes the next line too. */
const CUT_GOES_ON = 0.88;

export const editRateFor = (style: TimingStyle): number => (isForSongs(style) ? SONG_EDIT_RATE : EDIT_RATE);

/** Seconds of pauses that the usual rate of edits weighs as much as, against those that were found. */
const EDIT_PRIOR_SECONDS = 120;

/** The rate of edits in a release, now that so many were found among its lines. */
export function editRateAfter(usual: number, edits: number, lines: readonly Line[]): number {
  const pauses = lines.slice(1).reduce((sum, { pauseBefore }) => sum + pauseBefore, 0);
  return (edits + usual * EDIT_PRIOR_SECONDS) / (pauses + EDIT_PRIOR_SECONDS);
}

/** The chance that a long pause is a break. It is high in a file whose cues otherwise touch, and low in a film. */
const isBreak = (usualPause: number) => 0.35 / (1 + (2 * usualPause) ** 2);

/** The probability of each single change within a move. */
export const densityOf = ({ least, most, probability }: Move): number => probability / (most - least + 1);

/** The moves from one line to the next. With the chance that is left, a placed line keeps its offset. */
export function movesBetween(before: Line, after: Line, rate: number, editRate: number): Move[] {
  if (!editRate) return [];
  const pause = (after.start - before.end) / rate + STEP_SECONDS;
  const edit = Math.min(MAX_EDIT_CHANCE, (editRate * pause * pause) / (pause + SCENE_PAUSE));
  const gap = toSteps(pause);
  const period = toSteps(after.start / rate) - toSteps(before.start / rate);
  const resumes = ((1 - CUT_GOES_ON) * 2 * pause) / (pause + SCENE_PAUSE);
  const move = (from: Fate, to: Fate, least: number, most: number, probability: number) => ({
    from,
    to,
    least,
    most,
    probability,
  });
  return [
    move('placed', 'placed', -Math.min(gap, toSteps(TRIM)), toSteps(TRIM), 0.3 * edit),
    move('placed', 'placed', -gap, toSteps(INSERT), 0.25 * edit),
    move('placed', 'placed', 0, toSteps(BREAK), 0.1 * edit),
    // A long pause may be a break that only the file has. Any other may be the join of two files.
    after.withoutBreak === undefined
      ? move('placed', 'placed', 0, toSteps(INTERVAL), 0.01 * edit)
      : move('placed', 'placed', -gap - 2, toSteps(after.withoutBreak) + 4 - gap, isBreak(after.withoutBreak)),
    move('placed', 'cut', -gap, 0, 0.2 * edit),
    move('cut', 'cut', -period, -period, 1 - resumes),
    move('cut', 'placed', -period, gap - period, 0.85 * resumes),
    move('cut', 'placed', -period, toSteps(BREAK) - period, 0.15 * resumes),
  ];
}

/** How far the first line is from where it is expected: within so many seconds, with this probability. */
const FIRST_OFFSETS = [
  [0.3, 0.15],
  [3, 0.2],
  [10, 0.25],
  [30, 0.2],
  [120, 0.12],
  [Infinity, 0.08],
];

/** The prior for the first line, over `count` offsets, of which number `expected` is the likeliest. */
export function firstOffsets(count: number, expected: number): Float64Array {
  const prior = new Float64Array(count);
  for (const [seconds, probability] of FIRST_OFFSETS) {
    const reach = toSteps(seconds);
    const [from, to] = [Math.max(0, expected - reach), Math.min(count, expected + reach + 1)];
    for (let k = from; k < to; k++) prior[k] += probability / (seconds < Infinity ? 2 * reach + 1 : count);
  }
  return prior;
}

// The prior over releases: what can become of the offset from one line to the next, and how likely each change is.
import { FRAME_SECONDS } from './activity.ts';
import { STEP } from './likelihood.ts';
import type { Line } from './lines.ts';

export const STEP_SECONDS = STEP * FRAME_SECONDS;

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

export interface EditPrior {
  /** Edits for each second between lines. */
  editRate: number;
  /** Whether the rate is only known to 0.1%, so that the offset may creep. */
  drifts: boolean;
}

/** One edit in two minutes of pauses, as in a broadcast. Higher finds shorter scenes, and invents more. */
export const USUAL_EDIT_RATE = 1 / 120;
/** A scene ends in a pause. One of this many seconds counts half, and shorter ones far less. */
const SCENE_PAUSE = 2;
/** The most that any one pause is expected to hold an edit. */
const MAX_EDIT_CHANCE = 0.3;
/** Seconds: a fade of another length, an advert or a scene put in, and a whole break. */
const TRIM = 2.5;
const INSERT = 75;
const BREAK = 400;
/** The chance that a cut takes the next line too. */
const CUT_GOES_ON = 0.88;
/** The chance for each second that the offset creeps by a step, where it may. */
const DRIFT = 0.006;

export const toSteps = (seconds: number): number => Math.round(seconds / STEP_SECONDS);

/** The probability of each single change within a move. */
export const densityOf = ({ least, most, probability }: Move): number => probability / (most - least + 1);

/** The moves from one line to the next. With the chance that is left, a placed line keeps its offset. */
export function movesBetween(before: Line, after: Line, rate: number, { editRate, drifts }: EditPrior): Move[] {
  const pause = (after.start - before.end) / rate + STEP_SECONDS;
  const edit = Math.min(MAX_EDIT_CHANCE, (editRate * pause * pause) / (pause + SCENE_PAUSE));
  const gap = toSteps(pause);
  const period = toSteps(after.start / rate) - toSteps(before.start / rate);
  const resumes = ((1 - CUT_GOES_ON) * 2 * pause) / (pause + SCENE_PAUSE);
  const drift = drifts ? Math.min(MAX_EDIT_CHANCE, DRIFT * (after.start - before.start)) : 0;
  const move = (from: Fate, to: Fate, least: number, most: number, probability: number) => ({
    from,
    to,
    least,
    most,
    probability,
  });
  return [
    move('placed', 'placed', -1, 1, drift),
    move('placed', 'placed', -Math.min(gap, toSteps(TRIM)), toSteps(TRIM), 0.35 * edit),
    move('placed', 'placed', -gap, toSteps(INSERT), 0.3 * edit),
    move('placed', 'placed', 0, toSteps(BREAK), 0.15 * edit),
    move('placed', 'cut', -gap, 0, 0.2 * edit),
    move('cut', 'cut', -period, -period, 1 - resumes),
    move('cut', 'placed', -period, gap - period, 0.85 * resumes),
    move('cut', 'placed', -period, toSteps(BREAK) - period, 0.15 * resumes),
  ].filter(({ probability }) => probability > 0);
}

/** How far the first line is from where it is expected: within so many seconds, with this probability. */
const FIRST_OFFSETS = [
  [0.3, 0.15],
  [3, 0.15],
  [30, 0.4],
  [120, 0.2],
  [Infinity, 0.1],
];

/** The prior for the first line, over `count` offsets, of which number `expected` is the likeliest. */
export function firstOffsets(count: number, expected: number): Float64Array {
  const prior = new Float64Array(count);
  for (const [seconds, probability] of FIRST_OFFSETS) {
    const reach = toSteps(seconds);
    const [from, to] = [Math.max(0, expected - reach), Math.min(count, expected + reach + 1)];
    for (let k = from; k < to; k++) prior[k] += probability / (to - from);
  }
  return prior;
}

// How cues lie against what is heard. Subtitlers start cues at some rate, and each bin of each feature multiplies that
// rate by a factor that was counted on real recordings. There is a set of factors for each style of timing.
import { OPENINGS, TOUCHING, type Line } from './lines.ts';
import { STEP_SECONDS, toSteps, type Feature, type Observations } from './observations.ts';

/** A factor for each bin of a feature. */
export type Factors = readonly number[];

export interface TimingStyle {
  name: string;
  by: Observations['by'];
  /** Whether lyrics are expected to be heard. */
  hearsSongs: boolean;
  /** For each of the features of the same names. `opening` has a set for each of `OPENINGS`. */
  onset: readonly Factors[];
  opening: readonly (readonly Factors[])[];
  release: readonly Factors[];
  /** The chance that a voice starts or stops so many steps after a cue does, from `FIRST_LAG` on. */
  startLags: readonly number[];
  endLags: readonly number[];
  /** By the mean level in a line, and in the pause before it. Each has factors for a short one and for a long one. */
  inside: readonly Factors[];
  pause: readonly Factors[];
  /** By how often a voice starts again within a line: one without a stop in its text, and one with. */
  restarts: readonly Factors[];
}

export const isForSongs = ({ by, hearsSongs }: TimingStyle): boolean => by === 'speech' && hearsSongs;

export const FIRST_LAG = { start: -8, end: -22 };
/** Bins of a stretch. */
export const LEVELS = 10;

/** Seconds from which a line or a pause counts as long. */
const LONG = 1.5;
/** Seconds at either end of a pause that say nothing, since cues are not exact, and the most that is looked back on. */
const PAUSE = { margin: 0.25, reach: 6 };

/** Seconds at either end of a line in which a voice that starts is its own, or the next line's. */
const OWN_START = 0.45;
/** Bins for each start of a voice. */
const RESTART_BINS = 4;

/** Steps from a line's start over which a running sum is taken. That times `scale`, rounded down, is its bin. */
export interface Stretch {
  table: 'inside' | 'pause' | 'restarts';
  row: number;
  sums: 'levels' | 'rises';
  from: number;
  to: number;
  scale: number;
}

/** A line at a rate: the step at which it starts at an offset of zero, and its parts in steps from there. */
export interface Layout {
  start: number;
  opening: number;
  /** Only where a pause follows. The end of a cue that touches the next says nothing more. */
  end?: number;
  stretches: Stretch[];
}

export function layoutOf(line: Line, rate: number): Layout {
  const start = toSteps(line.start / rate);
  const steps = (from: number, to: number) => ({ from: toSteps(from / rate), to: toSteps(to / rate) });
  const meanLevel = (table: Stretch['table'], start: number, end: number): Stretch => {
    const { from, to } = steps(start, end);
    return { table, row: +(end - start >= LONG), sums: 'levels', from, to, scale: LEVELS / Math.max(1, to - from) };
  };
  const stretches = [meanLevel('inside', 0, line.voiceEnd - line.start)];
  const pause = Math.min(PAUSE.reach, line.pauseBefore - PAUSE.margin);
  if (pause > 2 * PAUSE.margin) stretches.push(meanLevel('pause', -pause, -PAUSE.margin));
  const inner = steps(OWN_START, line.end - line.start - OWN_START);
  if (inner.to > inner.from) {
    stretches.push({ table: 'restarts', row: +line.hasStop, sums: 'rises', ...inner, scale: RESTART_BINS });
  }
  return {
    start,
    opening: OPENINGS.indexOf(line.opening),
    end: line.pauseAfter >= TOUCHING ? toSteps(line.end / rate) - start : undefined,
    stretches,
  };
}

/** The bin of a stretch's scaled sum. */
export const binOf = (value: number): number => (value < LEVELS ? value | 0 : LEVELS - 1);

/** The standard deviation of a cue's start from the voice's, in seconds. */
export function spreadOf({ startLags }: TimingStyle): number {
  const moment = (power: number) => startLags.reduce((sum, chance, lag) => sum + chance * lag ** power, 0);
  return STEP_SECONDS * Math.sqrt(moment(2) / moment(0) - (moment(1) / moment(0)) ** 2);
}

/** Each step's rate: `base`, or 1, times each feature's factor. */
export function ratesOf(features: readonly Feature[], factors: readonly Factors[], base?: Float32Array): Float32Array {
  const rates = base?.slice() ?? new Float32Array(features[0].length).fill(1);
  features.forEach((feature, n) => {
    const table = Float32Array.from(factors[n]);
    for (let i = 0; i < rates.length; i++) rates[i] *= table[feature[i]];
  });
  return rates;
}

/** The rate of cue edges at each step, from that of the voice's edges. */
export function blur(rates: Float32Array, lags: readonly number[], firstLag: number): Float32Array {
  const blurred = new Float32Array(rates.length);
  const from = Math.max(0, -firstLag) | 0;
  const to = (rates.length - Math.max(0, firstLag + lags.length + 4)) | 0;
  // The lags go in fours, since an iteration costs more than a look-up does.
  for (let n = 0; n < lags.length; n += 4) {
    const a = +lags[n];
    const b = lags[n + 1] || 0;
    const c = lags[n + 2] || 0;
    const d = lags[n + 3] || 0;
    for (let i = from, at = from + firstLag + n; i < to; i++, at++) {
      blurred[i] += a * rates[at] + b * rates[at + 1] + c * rates[at + 2] + d * rates[at + 3];
    }
  }
  return blurred;
}

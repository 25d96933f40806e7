// A held note makes peaks all along one frequency, and a drum beat all along one frame. Any music in that key or
// rhythm would hit those, so chance is reckoned from both profiles of a block's own peaks.
import { BINS, STEPS_PER_BIN } from '../../fingerprint/grid.ts';
import { FRACTIONS } from '../../fingerprint/peaks.ts';
import { BLOCK, type Block } from '../block.ts';
import { frequencyErrorDensity, MAX_ERROR, SALIENCE, timeErrorDensity } from './peak-error.ts';

/**
 * The share of a block's mean density that is granted everywhere, so that a lone peak cannot prove too much. Tuned on
 * the song corpora.
 */
export const DENSITY_FLOOR = 0.3;

/** MAX_ERROR reaches this many whole frames, or frequency steps, at most. */
export const TAPS = 5;
/** Places before the first frame and step, and after the last, for the taps that fall outside. */
export const MARGIN = 4;
/** The lengths of the two profiles. */
export const STEP_PROFILE = BINS * STEPS_PER_BIN + 2 * MARGIN;
export const FRAME_PROFILE = BLOCK + 2 * MARGIN;

/** How likely a hit is by chance, as byStep[frequency step] × byFrame[frame]. */
export interface Density {
  byStep: Float32Array;
  byFrame: Float32Array;
}

/** For each fraction by which the first tap may lie inside the reach of a peak, the density at every tap. */
function tapsOf(density: (error: number) => number, reach: number, perUnit: number): Float32Array {
  return Float32Array.from({ length: FRACTIONS * TAPS }, (_, i) => {
    const error = ((i % TAPS) + Math.floor(i / TAPS) / FRACTIONS) / perUnit - reach;
    return error <= reach ? density(error) : 0;
  });
}

export const FRAME_TAPS = tapsOf(timeErrorDensity, MAX_ERROR.frames, 1);
export const STEP_TAPS = tapsOf(frequencyErrorDensity, MAX_ERROR.bins, STEPS_PER_BIN);

/** Adds each peak's error density to a profile. A peak at p reaches from (p - reach) × perUnit on. */
function spread(
  profile: Float32Array,
  places: Float32Array,
  grades: Float32Array,
  taps: Float32Array,
  reach: number,
  perUnit: number,
): void {
  for (let i = 0; i < places.length; i++) {
    const salience = SALIENCE[grades[i] | 0];
    const from = (((places[i] - reach) * perUnit + MARGIN) * FRACTIONS) | 0;
    const tap = TAPS * (-from & (FRACTIONS - 1));
    const at = ((from + FRACTIONS - 1) / FRACTIONS) | 0;
    for (let k = 0; k < TAPS; k++) profile[at + k] += Math.fround(salience * taps[tap + k]);
  }
}

function totalSalience(grades: Float32Array): number {
  let total = 0;
  for (let i = 0; i < grades.length; i++) total += SALIENCE[grades[i] | 0];
  return total;
}

/** Divides a profile by `total`, and raises it to `floor`. */
function normalise(profile: Float32Array, total: number, floor: number): void {
  for (let i = 0; i < profile.length; i++) profile[i] = Math.max(profile[i] / total, floor);
}

export function measureDensity({ frames, bins, grades, analysedFrames }: Block): Density {
  const both = new Float32Array(STEP_PROFILE + FRAME_PROFILE);
  const [steps, times] = [both.subarray(0, STEP_PROFILE), both.subarray(STEP_PROFILE)];
  spread(steps, bins, grades, STEP_TAPS, MAX_ERROR.bins, STEPS_PER_BIN);
  spread(times, frames, grades, FRAME_TAPS, MAX_ERROR.frames, 1);
  const total = Math.max(1, totalSalience(grades));
  normalise(steps, 1, (DENSITY_FLOOR * total) / BINS);
  normalise(times, total, DENSITY_FLOOR / analysedFrames);
  return { byStep: steps.subarray(MARGIN), byFrame: times.subarray(MARGIN) };
}

// For pages that forbid WebAssembly.
import { BLOCK, type Block } from '../block.ts';
import { type Density, measureDensity } from './density.ts';
import {
  type HitFinder,
  LEVELS,
  likelihood,
  MAX_RATIO,
  MAX_SOUGHT,
  type PeakHits,
  STEP,
  STEPS,
  SURVIVALS,
} from './hit-finder.ts';
import { frequencyErrorDensity, MAX_ERROR, SALIENCE, timeErrorDensity } from './peak-error.ts';

const hits: PeakHits = {
  count: 0,
  frames: new Float32Array(MAX_SOUGHT),
  bins: new Float32Array(MAX_SOUGHT),
  cells: new Uint16Array(2 * MAX_SOUGHT),
  ratios: new Float32Array(MAX_SOUGHT),
  frameErrors: new Float32Array(MAX_SOUGHT),
  binErrors: new Float32Array(MAX_SOUGHT),
  likelihoods: new Float64Array(STEPS * LEVELS),
};

/** By a block's frames, which are replaced whenever it is written to. */
const densities = new WeakMap<Float32Array, Density>();

/** Looks for peak `n` in a block that starts `offset` frames after its own, and keeps the best hit so far. */
function searchBlock({ frames, bins, grades, firsts }: Block, offset: number, n: number): void {
  const frame = hits.frames[n] - offset;
  const bin = hits.bins[n];
  const end = firsts[Math.max(0, Math.min(BLOCK, (frame + MAX_ERROR.frames + 1.5) | 0))];
  for (let i = firsts[Math.max(0, Math.min(BLOCK, (frame - MAX_ERROR.frames + 0.5) | 0))]; i < end; i++) {
    const binError = bins[i] - bin;
    if (Math.abs(binError) >= MAX_ERROR.bins) continue;
    const frameError = frames[i] - frame;
    if (Math.abs(frameError) >= MAX_ERROR.frames) continue;
    const found = Math.fround(SALIENCE[grades[i] | 0] * timeErrorDensity(frameError) * frequencyErrorDensity(binError));
    if (found <= hits.ratios[n]) continue;
    hits.ratios[n] = found;
    hits.frameErrors[n] = frameError;
    hits.binErrors[n] = binError;
  }
}

function densityOf(block: Block): Density {
  let density = densities.get(block.frames);
  if (!density) densities.set(block.frames, (density = measureDensity(block)));
  return density;
}

function search(before: Block | undefined, block: Block, after: Block | undefined): void {
  const { count, frames, cells, ratios, likelihoods } = hits;
  const { byStep, byFrame } = densityOf(block);
  likelihoods.fill(1);
  for (let n = 0; n < count; n++) {
    ratios[n] = 0;
    if (before && frames[n] < MAX_ERROR.frames) searchBlock(before, -BLOCK, n);
    searchBlock(block, 0, n);
    if (after && frames[n] > BLOCK - 1 - MAX_ERROR.frames) searchBlock(after, BLOCK, n);
    if (ratios[n]) ratios[n] = Math.min(MAX_RATIO, ratios[n] / (byStep[cells[2 * n + 1]] * byFrame[cells[2 * n]]));
    const at = LEVELS * ((cells[2 * n] / STEP) | 0);
    for (let level = 0; level < LEVELS; level++) likelihoods[at + level] *= likelihood(ratios[n], SURVIVALS[level]);
  }
}

export const plainFinder: HitFinder = { hits, search };

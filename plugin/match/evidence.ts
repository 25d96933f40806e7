// Verify: each of a section's peaks is looked for where an alignment puts it. Its likelihood ratio is the salience
// found there over the salience that chance would put there, so it averages 1 on unrelated audio, whatever its density.
import { BINS, STEPS_PER_BIN } from '../fingerprint/grid.ts';
import { firstWhere } from '../fingerprint/ranges.ts';
import { mediaFrameAt, sectionFrameAt, type Alignment } from './alignment.ts';
import { BLOCK, type Block, type Blocks } from './block.ts';
import { nearInFrequency, nearInTime, REACH, SALIENCE } from './closeness.ts';
import { Residuals } from './residuals.ts';
import { T } from './tuning.ts';

/** The share of a section's peaks that survive when it plays alone, under other sound, and far under it. */
export const SURVIVALS = [T('Q0', 0.9), T('Q1', 0.5), T('Q2', 0.15)];
/** Frames in one step of the decision: a quarter of a second. */
export const STEP = 16;
export const STEPS = BLOCK / STEP;

/** What one block says about one alignment. */
export interface Evidence {
  /** For each step and then each survival, the log-likelihood ratio against chance. */
  scores: number[];
  /** The block's score at the survival that suits it best. */
  score: number;
  residuals: Residuals;
}

/** A section peak as it was heard. One object serves every call. */
export interface Sighting {
  mediaFrame: number;
  bin: number;
  ratio: number;
  /** How far the likeliest heard peak lay from that place. */
  frameError: number;
  binError: number;
}

export const likelihood = (ratio: number, survival: number): number => 1 - survival + survival * ratio;

const sighting: Sighting = { mediaFrame: 0.5, bin: 0.5, ratio: 0.5, frameError: 0.5, binError: 0.5 };

/** Looks for the peak at `frame` of a block, and keeps it in `sighting` if it is the best so far. */
function lookIn(block: Block, frame: number): void {
  const { frames, bins, grades, firsts } = block;
  const { bin } = sighting;
  const end = firsts[Math.max(0, Math.min(BLOCK, (frame + REACH.frames + 1.5) | 0))];
  for (let i = firsts[Math.max(0, Math.min(BLOCK, (frame - REACH.frames + 0.5) | 0))]; i < end; i++) {
    const binError = bins[i] - bin;
    if (Math.abs(binError) >= REACH.bins) continue;
    const frameError = frames[i] - frame;
    if (Math.abs(frameError) >= REACH.frames) continue;
    const found = SALIENCE[grades[i] | 0] * nearInTime(frameError) * nearInFrequency(binError);
    if (found <= sighting.ratio) continue;
    sighting.ratio = found;
    sighting.frameError = frameError;
    sighting.binError = binError;
  }
}

/** Calls `see` for each of the section's peaks that falls on an analysed frame of block `number`, in order. */
export function sight(alignment: Alignment, blocks: Blocks, number: number, see: (peak: Sighting) => void): void {
  const block = blocks.get(number);
  if (!block) return;
  const { codes } = alignment.reference;
  const [before, after] = [blocks.get(number - 1), blocks.get(number + 1)];
  const origin = number * BLOCK;
  const from = sectionFrameAt(alignment, origin - 0.5);
  const to = sectionFrameAt(alignment, origin + BLOCK - 0.5);
  for (
    let i = 2 * firstWhere(codes.length / 2, (k) => codes[2 * k] >= from);
    i < codes.length && codes[i] < to;
    i += 2
  ) {
    const frame = mediaFrameAt(alignment, codes[i]) - origin;
    const step = codes[i + 1] * alignment.pitch;
    if (!block.analysed[(frame + 0.5) | 0] || step >= BINS * STEPS_PER_BIN) continue;
    sighting.mediaFrame = origin + frame;
    sighting.bin = step / STEPS_PER_BIN;
    sighting.ratio = 0;
    lookIn(block, frame);
    if (before && frame < REACH.frames) lookIn(before, frame + BLOCK);
    if (after && frame > BLOCK - 1 - REACH.frames) lookIn(after, frame - BLOCK);
    if (sighting.ratio) {
      const { byStep, byFrame } = block.density;
      sighting.ratio /= byStep[(step + 0.5) | 0] * byFrame[(frame + 0.5) | 0];
      sighting.ratio = Math.min(sighting.ratio, CAP);
    }
    see(sighting);
  }
}
const CAP = T('CAP', 60);

export function weigh(alignment: Alignment, blocks: Blocks, number: number): Evidence {
  const levels = SURVIVALS.length;
  const scores = new Array<number>(STEPS * levels).fill(1);
  const residuals = new Residuals();
  sight(alignment, blocks, number, (peak) => {
    const step = ((peak.mediaFrame - number * BLOCK + 0.5) / STEP) | 0;
    for (let level = 0; level < levels; level++)
      scores[step * levels + level] *= likelihood(peak.ratio, SURVIVALS[level]);
    if (peak.ratio) residuals.addHit(peak, alignment.mediaFrame);
  });
  let score = -Infinity;
  for (let level = 0; level < levels; level++) {
    let sum = 0;
    for (let i = level; i < scores.length; i += levels) sum += scores[i] = Math.log(scores[i]);
    score = Math.max(score, sum);
  }
  return { scores, score, residuals };
}

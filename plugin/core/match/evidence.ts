import type { Alignment } from './alignment.ts';
import { BLOCK, type Blocks } from './block.ts';
import { Residuals } from './residuals.ts';
import { findHits, peakHits } from './peak-hits.ts';

/**
 * The share of a section's peaks that survive when it plays alone, under other sound, and far under it. Tuned on the
 * song corpora.
 */
export const SURVIVALS = [0.9, 0.5, 0.15];
/** Frames in one step of the decision: a quarter of a second. */
export const STEP = 16;
export const STEPS = BLOCK / STEP;
/** The score from which a block supports an alignment. Set by judgement. */
export const FIT_SCORE = 1;

/** What one block says about one alignment. */
export interface Evidence {
  /** For each step and then each survival, the log-likelihood ratio against chance. */
  scores: number[];
  /** The block's score at the survival that suits it best. */
  score: number;
  /** Only where the block supports the alignment: elsewhere the hits are chance, and must not steer the fit. */
  residuals?: Residuals;
  /** Counted only for the blocks of a match. */
  steps?: StepCount[];
}

/** How many peaks the section has in one step, how many of them were heard, and the heard level in dB. */
export interface StepCount {
  time: number;
  peaks: number;
  hits: number;
  level: number;
}

/** A peak survives and is found where the alignment says, or else is lost and only chance can put one there. */
export const likelihood = (ratio: number, survival: number): number => 1 - survival + survival * ratio;

const LEVELS = SURVIVALS.length;
const products = new Float64Array(STEPS * LEVELS);

export function scoreBlock(alignment: Alignment, blocks: Blocks, number: number): Evidence {
  const count = findHits(alignment, blocks, number);
  const { frames, ratios } = peakHits;
  products.fill(1);
  for (let i = 0; i < count; i++) {
    const at = LEVELS * Math.min(STEPS - 1, ((frames[i] + 0.5) / STEP) | 0);
    for (let level = 0; level < LEVELS; level++) products[at + level] *= likelihood(ratios[i], SURVIVALS[level]);
  }
  const scores: number[] = [];
  for (let i = 0; i < products.length; i++) scores.push(Math.log(products[i]));
  let score = -Infinity;
  for (let level = 0; level < LEVELS; level++) {
    let sum = 0;
    for (let i = level; i < scores.length; i += LEVELS) sum += scores[i];
    score = Math.max(score, sum);
  }
  if (score <= FIT_SCORE) return { scores, score };
  return { scores, score, residuals: Residuals.ofPeakHits(count, number * BLOCK - alignment.mediaFrame) };
}

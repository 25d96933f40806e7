import type { Alignment } from './alignment.ts';
import { BLOCK, type Blocks } from './block.ts';
import { LEVELS, STEPS } from './hits/hit-finder.ts';
import { findHits } from './hits/peak-hits.ts';
import { Residuals } from './residuals.ts';

/** The score from which a block supports an alignment. Set by judgement. */
export const FIT_SCORE = 1;

/** What one block says about one alignment. */
export interface Evidence {
  /** For each step and then each survival, the likelihood ratio against chance. */
  likelihoods: number[];
  /** Their logarithms, once `scoresOf` has been asked. Of most blocks it never is. */
  scores?: number[];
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

export const scoresOf = (evidence: Evidence): number[] => (evidence.scores ??= evidence.likelihoods.map(Math.log));

/** The logarithm of the greatest product of one survival's likelihoods. Very dense peaks can reach the cap. */
function bestScore(likelihoods: number[]): number {
  let best = 0;
  for (let level = 0; level < LEVELS; level++) {
    let product = 1;
    for (let i = level; i < likelihoods.length; i += LEVELS) product *= likelihoods[i];
    if (product > best) best = product;
  }
  return Math.log(Math.min(best, Number.MAX_VALUE));
}

export function scoreBlock(alignment: Alignment, blocks: Blocks, number: number): Evidence {
  const hits = findHits(alignment, blocks, number);
  const likelihoods = new Array<number>(STEPS * LEVELS);
  for (let i = 0; i < likelihoods.length; i++) likelihoods[i] = hits ? hits.likelihoods[i] : 1;
  const score = bestScore(likelihoods);
  const residuals =
    hits && score > FIT_SCORE ? Residuals.ofPeakHits(hits, number * BLOCK - alignment.mediaFrame) : undefined;
  return { likelihoods, scores: undefined, score, residuals, steps: undefined };
}

// The inner loops of verifying. They exist twice, as the fingerprinter's do: in ../kernel/, and in plain-finder.ts.
import { BLOCK, type Block } from '../block.ts';

/**
 * The share of a section's peaks that survive when it plays alone, under other sound, and far under it. Tuned on the
 * song corpora.
 */
export const SURVIVALS = [0.9, 0.5, 0.15];
export const LEVELS = SURVIVALS.length;
/** Frames in one step of the decision: a quarter of a second. */
export const STEP = 16;
export const STEPS = BLOCK / STEP;
/**
 * A single hit can be no more than this many times likelier than chance, however bare its surroundings. Tuned on the
 * song corpora.
 */
export const MAX_RATIO = 60;
/** A checked section has no more peaks than this in the frames that one block can cover. */
export const MAX_SOUGHT = 2048;
/** The frames of a neighbouring block that MAX_ERROR can reach. */
export const EDGE_FRAMES = 3;

/** A peak survives and is found where the alignment says, or else is lost and only chance can put one there. */
export const likelihood = (ratio: number, survival: number): number => 1 - survival + survival * ratio;

/** How each of the section's peaks in one block was heard. Every search reuses these arrays. */
export interface PeakHits {
  count: number;
  /** Where the alignment puts the peak, from the block's first frame. */
  readonly frames: Float32Array;
  readonly bins: Float32Array;
  /** The whole frame and the frequency step that are nearest to it, for each peak in turn. */
  readonly cells: Uint16Array;
  /** 0 for a miss. */
  readonly ratios: Float32Array;
  /** How far from that place the likeliest heard peak lay. */
  readonly frameErrors: Float32Array;
  readonly binErrors: Float32Array;
  /** For each step and then each survival, the product of its peaks' likelihoods. */
  readonly likelihoods: Float64Array;
}

export interface HitFinder {
  readonly hits: PeakHits;
  /** Given the count, frames, bins and cells of `hits`, fills in the rest. */
  search(before: Block | undefined, block: Block, after: Block | undefined): void;
}

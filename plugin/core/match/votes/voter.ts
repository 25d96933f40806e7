// The inner loops of proposing. They exist twice, as the fingerprinter's do: in ../kernel/, and in plain-voter.ts.
import type { Block } from '../block.ts';
import { type Filer, type PairIndex, UNROLL } from '../pair-index.ts';

/** Four times what music gives in a window. Audio made to give more has the rest ignored. */
export const MAX_PEAKS = 2048;
export const MAX_PAIRS = 16 * MAX_PEAKS;
/** Offsets are counted in cells of two frames, since the two sides round their times differently. */
export const CELL_SHIFT = 1;
/** A cell is looked at once it has this many votes. Tuned on the song corpora. */
export const MIN_VOTES = 5;
/** Votes for one speed in one window. Only a very repetitive library gets near it. */
export const MAX_VOTES = 1 << 19;
/** The length of a list of votes, with room for a reader that overruns a bucket. */
export const VOTES_LENGTH = MAX_VOTES + UNROLL;
export const MAX_BUSY_CELLS = Math.ceil(MAX_VOTES / MIN_VOTES);

/**
 * A bucket this many times the mean size says too little to be worth its votes, which in a large library are most of
 * the work. Small libraries keep buckets up to the least size regardless. The song corpora score the same without them.
 */
const FULLEST_BUCKET = { timesMean: 4, least: 32 };

/** Pairs up heard peaks, and has the pairs vote for places on the timeline of one library. */
export interface Voter {
  /** It lies in the voter's own memory, and is empty until `filer` fills it. */
  readonly index: PairIndex;
  readonly filer: Filer;
  /** For each cell that `vote` found: its number, and the votes of the cell before it, its own and the next one's. */
  readonly leaders: Int32Array;
  /** Lists a block's peaks of at least `grade`, `offset` frames on, after the `count` so far. Returns the new count. */
  gather(block: Block, offset: number, grade: number, count: number): number;
  /** Pairs each of the `count` listed peaks that lies before frame `end` with the next `fanOut` in its target zone. */
  pair(count: number, end: number, fanOut: number): void;
  /**
   * Looks the pairs up as if heard at this speed. Returns how many cells outdo their neighbours, and have over `least`
   * votes together with the better of them.
   */
  vote(rate: number, pitch: number, least: number): number;
}

/** The most entries that a bucket may have and still vote. */
export const fullestBucket = ({ positions, firsts }: PairIndex): number =>
  Math.ceil(Math.max(FULLEST_BUCKET.least, (FULLEST_BUCKET.timesMean * positions.length) / firsts.length));

/** The cells that cover a library's timeline. */
export const cellsOf = (origins: readonly number[]): number => (origins[origins.length - 1] >> CELL_SHIFT) + 2;

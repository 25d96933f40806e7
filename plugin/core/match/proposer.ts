// Propose: pairs of heard peaks are looked up in the index, and each hit votes for an offset. The index holds each
// section once, at its own speed; other speeds are tried by stretching what was heard.
import { STEPS_PER_BIN } from '../fingerprint/grid.ts';
import { CLEAR, STRONG } from '../fingerprint/peaks.ts';
import type { Alignment } from './alignment.ts';
import { BLOCK, type Blocks } from './block.ts';
import { heardPairs, MAX_PAIRS, type Pairing } from './heard-pairs.ts';
import { binOfStep, hashPair, locate, UNROLL, type PairIndex } from './pair-index.ts';
import { FAST_SPEEDS, ORIGINAL_SPEED, PAL_SPEEDS, SLOW_SPEEDS, type Speed } from './speeds.ts';

/**
 * Blocks whose votes are pooled. More gathers fainter songs, and smears the votes of a speed that is a little off. Set
 * by judgement.
 */
export const WINDOW = 4;

/** The speeds to try, how peaks are paired for them, and how many of the best offsets go on. */
interface Search extends Pairing {
  /** Windows take these lists in turn. */
  speeds: Speed[][];
  keep: number;
}

/** The likelier a speed, the more is spent on it. Set against the benchmark's accuracy and speed. */
const SEARCHES: Search[] = [
  { speeds: [[ORIGINAL_SPEED]], grade: CLEAR, fanOut: 12, blocks: WINDOW, keep: 6 },
  { speeds: [PAL_SPEEDS], grade: STRONG, fanOut: 5, blocks: WINDOW, keep: 3 },
  { speeds: [SLOW_SPEEDS, FAST_SPEEDS], grade: STRONG, fanOut: 5, blocks: 1, keep: 2 },
];

/** Offsets are counted in cells of two frames, since the two sides round their times differently. */
const CELL_SHIFT = 1;
/** A cell is looked at once it has this many votes. Tuned on the song corpora. */
const MIN_VOTES = 5;
/**
 * A bucket this many times the mean size says too little to be worth its votes, which in a large library are most of
 * the work. Small libraries keep buckets up to the least size regardless. The song corpora score the same without them.
 */
const FULLEST_BUCKET = { timesMean: 4, least: 32 };
/** Votes for one speed in one window. Only a very repetitive library gets near it. */
const MAX_VOTES = 1 << 19;

interface Tally {
  speed: Speed;
  /** Library position of the window's first frame. */
  position: number;
  votes: number;
}

export class Proposer {
  private readonly cells: Uint8ClampedArray;
  private readonly votes = new Int32Array(MAX_VOTES + UNROLL);
  /** Bucket and heard frame, for each pair that the index hasCandidate. */
  private readonly lookUps = new Int32Array(2 * MAX_PAIRS + 2);

  private readonly maxEntries: number;

  constructor(private readonly index: PairIndex) {
    const mean = index.positions.length / index.firsts.length;
    this.maxEntries = Math.ceil(Math.max(FULLEST_BUCKET.least, FULLEST_BUCKET.timesMean * mean));
    this.cells = new Uint8ClampedArray((index.origins[index.references.length] >> CELL_SHIFT) + 2);
  }

  /** The likeliest alignments for a window of heard audio. */
  propose(blocks: Blocks, window: number): Alignment[] {
    return SEARCHES.flatMap((search) => {
      const pairs = heardPairs(blocks, window * WINDOW, search);
      const best: Tally[] = [];
      const speeds = search.speeds[Math.abs(window) % search.speeds.length];
      for (const speed of speeds) this.tally(this.vote(this.lookUp(pairs, speed)), speed, best, search.keep);
      const middle = (search.blocks * BLOCK) / 2;
      return best.map(({ speed, position }) => {
        const { reference, frame } = locate(this.index, position + middle * speed.rate);
        return {
          reference,
          rate: speed.rate,
          pitch: speed.pitch,
          mediaFrame: window * WINDOW * BLOCK + middle,
          sectionFrame: frame,
        };
      });
    });
  }

  /** Lists the pairs that the index may know in `lookUps`, and returns how many numbers that made. */
  private lookUp(pairs: Float32Array, { rate, pitch }: Speed): number {
    const { present, mask } = this.index;
    const { lookUps } = this;
    const toSteps = STEPS_PER_BIN / pitch;
    let found = 0;
    for (let i = 0; i < pairs.length; i += 4) {
      const bin = binOfStep((pairs[i + 1] * toSteps + 0.5) | 0);
      const otherBin = binOfStep((pairs[i + 2] * toSteps + 0.5) | 0);
      const hash = hashPair(bin, otherBin, (pairs[i + 3] * rate + 0.5) | 0);
      lookUps[found] = hash & mask;
      lookUps[found + 1] = (pairs[i] * rate + 0.5) | 0;
      found += 2 * ((present[hash >> 5] >> hash) & 1);
    }
    return found;
  }

  /** Lists the cell that each hit votes for, and returns their number. */
  private vote(found: number): number {
    const { firsts, positions } = this.index;
    const { votes, lookUps, maxEntries } = this;
    let count = 0;
    for (let i = 0; i < found && count + maxEntries <= MAX_VOTES; i += 2) {
      const frame = lookUps[i + 1];
      const first = firsts[lookUps[i]];
      const size = firsts[lookUps[i] + 1] - first;
      if (size > maxEntries) continue;
      // Four at a time, and maybe past the bucket's end: most buckets then take one iteration, a predictable branch.
      for (let entry = 0; entry < size; entry += UNROLL) {
        votes[count + entry] = (positions[first + entry] - frame) >> CELL_SHIFT;
        votes[count + entry + 1] = (positions[first + entry + 1] - frame) >> CELL_SHIFT;
        votes[count + entry + 2] = (positions[first + entry + 2] - frame) >> CELL_SHIFT;
        votes[count + entry + 3] = (positions[first + entry + 3] - frame) >> CELL_SHIFT;
      }
      count += size;
    }
    return count;
  }

  /** Counts the listed votes, and puts the offsets that are among the `keep` best into `best`. */
  private tally(count: number, speed: Speed, best: Tally[], keep: number): void {
    const { cells, votes } = this;
    const busy: number[] = [];
    for (let i = 0; i < count; i++) {
      if (++cells[votes[i]] === MIN_VOTES) busy.push(votes[i]);
    }
    for (const cell of busy) {
      const [before, here, after] = [cells[cell - 1], cells[cell], cells[cell + 1]];
      const sum = here + Math.max(before, after);
      if (before >= here || after > here || (best.length === keep && sum <= best[keep - 1].votes)) continue;
      const centre = cell + (after - before) / (before + here + after);
      best.push({ speed, position: centre * (1 << CELL_SHIFT) + 0.5, votes: sum });
      best.sort((a, b) => b.votes - a.votes).splice(keep);
    }
    for (let i = 0; i < count; i++) cells[votes[i]] = 0;
  }
}

// Propose: pairs of heard peaks are looked up in the index, and each hit votes for an offset. The index holds each
// section once, at its own speed; other speeds are tried by stretching what was heard.
import { CLEAR, STRONG } from '../fingerprint/peaks.ts';
import type { Alignment } from './alignment.ts';
import { BLOCK, type Blocks } from './block.ts';
import { fillIndex, type IndexPlan, locate, planIndex } from './pair-index.ts';
import type { Reference } from './reference.ts';
import { FAST_SPEEDS, ORIGINAL_SPEED, PAL_SPEEDS, SLOW_SPEEDS, type Speed } from './speeds.ts';
import { PlainVoter } from './votes/plain-voter.ts';
import { createSimdVoter } from './votes/simd-voter.ts';
import { CELL_SHIFT, type Voter } from './votes/voter.ts';

/**
 * Blocks whose votes are pooled. More gathers fainter songs, and smears the votes of a speed that is a little off. Set
 * by judgement.
 */
export const WINDOW = 4;

/** The speeds to try, how peaks are paired for them, and how many of the best offsets go on. */
interface Search {
  /** Windows take these lists in turn. */
  speeds: Speed[][];
  /** Peaks of at least `grade`, in the window's first `blocks` blocks, are each paired with the next `fanOut`. */
  grade: number;
  blocks: number;
  fanOut: number;
  keep: number;
}

/** The likelier a speed, the more is spent on it. Set against the benchmark's accuracy and speed. */
const SEARCHES: Search[] = [
  { speeds: [[ORIGINAL_SPEED]], grade: CLEAR, fanOut: 12, blocks: WINDOW, keep: 6 },
  { speeds: [PAL_SPEEDS], grade: STRONG, fanOut: 5, blocks: WINDOW, keep: 3 },
  { speeds: [SLOW_SPEEDS, FAST_SPEEDS], grade: STRONG, fanOut: 5, blocks: 1, keep: 2 },
];

interface Tally {
  speed: Speed;
  /** Library position of the window's first frame. */
  position: number;
  votes: number;
}

/** The SIMD voter where it is wanted and can run, and otherwise the plain one. */
export function voterFor(plan: IndexPlan, wasm: boolean): Voter {
  if (!wasm) return new PlainVoter(plan);
  try {
    return createSimdVoter(plan);
  } catch {
    return new PlainVoter(plan);
  }
}

export class Proposer {
  private constructor(private readonly voter: Voter) {}

  /** Indexes a library, with pauses. */
  static *of(references: readonly Reference[], wasm: boolean): Generator<void, Proposer> {
    const voter = voterFor(planIndex(references), wasm);
    yield* fillIndex(voter.index, voter.filer);
    return new Proposer(voter);
  }

  /** The likeliest alignments for a window of heard audio. */
  propose(blocks: Blocks, window: number): Alignment[] {
    return SEARCHES.flatMap((search) => {
      this.pairUp(blocks, window * WINDOW, search);
      const best: Tally[] = [];
      for (const speed of search.speeds[Math.abs(window) % search.speeds.length]) this.tally(speed, best, search.keep);
      const middle = (search.blocks * BLOCK) / 2;
      return best.map(({ speed, position }) => {
        const { reference, frame } = locate(this.voter.index, position + middle * speed.rate);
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

  /** A pair's second peak may lie in the block after the last. */
  private pairUp(blocks: Blocks, first: number, search: Search): void {
    let count = 0;
    for (let n = 0; n <= search.blocks; n++) {
      const block = blocks.get(first + n);
      if (block) count = this.voter.gather(block, n * BLOCK, search.grade, count);
    }
    this.voter.pair(count, search.blocks * BLOCK, search.fanOut);
  }

  /** Has the pairs vote at one speed, and puts the offsets that are among the `keep` best into `best`. */
  private tally(speed: Speed, best: Tally[], keep: number): void {
    const { leaders } = this.voter;
    let least = best[keep - 1]?.votes ?? 0;
    for (let at = 0, end = 4 * this.voter.vote(speed.rate, speed.pitch, least); at < end; at += 4) {
      const before = leaders[at + 1];
      const here = leaders[at + 2];
      const after = leaders[at + 3];
      const votes = here + Math.max(before, after);
      if (votes <= least) continue;
      const centre = leaders[at] + (after - before) / (before + here + after);
      let rank = Math.min(best.length, keep - 1);
      for (; rank > 0 && best[rank - 1].votes < votes; rank--) best[rank] = best[rank - 1];
      best[rank] = { speed, position: centre * (1 << CELL_SHIFT) + 0.5, votes };
      least = best[keep - 1]?.votes ?? 0;
    }
  }
}

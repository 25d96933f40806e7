// Propose: pairs of heard peaks are looked up in the index, and each hit votes for an offset. The index holds each
// section once, at its own speed; other speeds are tried by stretching what was heard.
import { STEPS_PER_BIN } from '../fingerprint/grid.ts';
import { CLEAR, STRONG } from '../fingerprint/peaks.ts';
import type { Alignment } from './alignment.ts';
import { BLOCK, type Blocks } from './block.ts';
import { binOfStep, hashPair, locate, ZONE, type PairIndex } from './pair-index.ts';
import { ODD_SPEEDS, ORIGINAL_SPEED, PAL_SPEEDS, type Speed } from './speeds.ts';
import { T } from './tuning.ts';

/** Blocks whose votes are pooled. More gathers fainter songs, and smears the votes of a speed that is a little off. */
export const WINDOW = 4;

/** Which heard peaks are paired, how widely, in how much of a window, and how many of the best offsets go on. */
interface Search {
  speeds: Speed[];
  grade: number;
  fanOut: number;
  blocks: number;
  keep: number;
}

/** The likelier a speed, the more is spent on it. */
const SEARCHES: Search[] = [
  { speeds: [ORIGINAL_SPEED], grade: CLEAR, fanOut: T('QF', 16), blocks: WINDOW, keep: T('K1', 6) },
  { speeds: PAL_SPEEDS, grade: STRONG, fanOut: 6, blocks: WINDOW, keep: T('K2', 3) },
  { speeds: ODD_SPEEDS, grade: STRONG, fanOut: 5, blocks: 1, keep: T('K3', 2) },
];

/** Offsets are counted in cells of two frames, since the two sides round their times differently. */
const CELL_SHIFT = 1;
/** A cell is looked at once it has this many votes. */
const MIN_VOTES = T('MV', 3);
/** A hash with more entries than this says too little to be worth its votes. */
const MAX_ENTRIES = T('ME', 256);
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
  private readonly votes = new Int32Array(MAX_VOTES);

  constructor(private readonly index: PairIndex) {
    this.cells = new Uint8ClampedArray((index.origins[index.references.length] >> CELL_SHIFT) + 2);
  }

  /** The likeliest alignments for a window of heard audio. */
  propose(blocks: Blocks, window: number): Alignment[] {
    return SEARCHES.flatMap((search) => {
      const pairs = heardPairs(blocks, window * WINDOW, search);
      const best: Tally[] = [];
      for (const speed of search.speeds) this.tally(this.vote(pairs, speed), speed, best, search.keep);
      const middle = (search.blocks * BLOCK) / 2;
      return best.map(({ speed, position }) => {
        const { reference, frame } = locate(this.index, position + middle * speed.rate);
        return { ...speed, reference, mediaFrame: window * WINDOW * BLOCK + middle, sectionFrame: frame };
      });
    });
  }

  /** Lists the cell that each hit votes for, and returns their number. */
  private vote(pairs: number[], { rate, pitch }: Speed): number {
    const { firsts, positions } = this.index;
    const { votes } = this;
    const toSteps = STEPS_PER_BIN / pitch;
    let count = 0;
    for (let i = 0; i < pairs.length && count + MAX_ENTRIES <= MAX_VOTES; i += 4) {
      const bin = binOfStep((pairs[i + 1] * toSteps + 0.5) | 0);
      const otherBin = binOfStep((pairs[i + 2] * toSteps + 0.5) | 0);
      const hash = hashPair(bin, otherBin, (pairs[i + 3] * rate + 0.5) | 0);
      if (hash < 0) continue;
      const end = firsts[hash + 1];
      if (end - firsts[hash] > MAX_ENTRIES) continue;
      const frame = (pairs[i] * rate + 0.5) | 0;
      for (let entry = firsts[hash]; entry < end; entry++) votes[count++] = (positions[entry] - frame) >> CELL_SHIFT;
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

/** Frame (from the first block's start), bin, other bin and frames between, for each pair. */
function heardPairs(blocks: Blocks, first: number, { grade, fanOut, blocks: span }: Search): number[] {
  const frames: number[] = [];
  const bins: number[] = [];
  for (let n = 0; n <= span; n++) {
    const block = blocks.get(first + n);
    for (let i = 0; block && i < block.grades.length; i++) {
      if (block.grades[i] < grade) continue;
      frames.push(n * BLOCK + block.frames[i]);
      bins.push(block.bins[i]);
    }
  }
  const pairs: number[] = [];
  for (let i = 0; i < frames.length && frames[i] < span * BLOCK; i++) {
    for (let j = i + 1, left = fanOut; j < frames.length && left && frames[j] - frames[i] <= ZONE.maxFrames; j++) {
      if (frames[j] - frames[i] < ZONE.minFrames - 0.5 || Math.abs(bins[j] - bins[i]) > ZONE.bins) continue;
      pairs.push(frames[i], bins[i], bins[j], frames[j] - frames[i]);
      left--;
    }
  }
  return pairs;
}

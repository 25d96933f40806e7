import { STEPS_PER_BIN } from '../../fingerprint/grid.ts';
import type { Block } from '../block.ts';
import {
  binOfStep,
  emptyIndex,
  type Filer,
  hashPair,
  type IndexPlan,
  type PairIndex,
  plainFiler,
  UNROLL,
  ZONE,
} from '../pair-index.ts';
import {
  CELL_SHIFT,
  cellsOf,
  fullestBucket,
  MAX_BUSY_CELLS,
  MAX_PAIRS,
  MAX_PEAKS,
  MAX_VOTES,
  MIN_VOTES,
  type Voter,
  VOTES_LENGTH,
} from './voter.ts';

/** The listed peaks: as heard, and as the section would have them at the speed in hand. */
const frames = new Float32Array(MAX_PEAKS + 1);
const bins = new Float32Array(MAX_PEAKS + 1);
const sectionFrames = new Int32Array(MAX_PEAKS);
const sectionBins = new Int32Array(MAX_PEAKS);
/** The two peaks of each pair. */
const pairs = new Uint16Array(2 * (MAX_PAIRS + 1));
/** Bucket and frame, for each pair that the index may know. */
const lookUps = new Int32Array(2 * (MAX_PAIRS + 1));

/** For pages that forbid WebAssembly. */
export class PlainVoter implements Voter {
  readonly index: PairIndex;
  readonly filer: Filer;
  readonly leaders = new Int32Array(4 * MAX_BUSY_CELLS);
  private readonly votes = new Int32Array(VOTES_LENGTH);
  private readonly cells: Uint8ClampedArray;
  private readonly maxEntries: number;
  private peakCount = 0;
  private pairCount = 0;

  constructor(plan: IndexPlan) {
    this.index = emptyIndex(plan, (length) => new Int32Array(length));
    this.filer = plainFiler(this.index);
    this.cells = new Uint8ClampedArray(cellsOf(plan.origins));
    this.maxEntries = fullestBucket(this.index);
  }

  gather(
    { frames: heardFrames, bins: heardBins, grades }: Block,
    offset: number,
    grade: number,
    count: number,
  ): number {
    for (let i = 0; i < grades.length && count < MAX_PEAKS; i++) {
      frames[count] = offset + heardFrames[i];
      bins[count] = heardBins[i];
      count += +(grades[i] >= grade);
    }
    return count;
  }

  pair(count: number, end: number, fanOut: number): void {
    let found = 0;
    for (let i = 0, nearest = 0; i < count && frames[i] < end; i++) {
      const frame = frames[i];
      const bin = bins[i];
      while (nearest < count && frames[nearest] - frame < ZONE.minFrames - 0.5) nearest++;
      const full = Math.min(MAX_PAIRS, found + fanOut);
      for (let j = nearest; j < count && found < full && frames[j] - frame <= ZONE.maxFrames; j++) {
        pairs[2 * found] = i;
        pairs[2 * found + 1] = j;
        found += +(Math.abs(bins[j] - bin) <= ZONE.bins);
      }
    }
    this.peakCount = count;
    this.pairCount = found;
  }

  vote(rate: number, pitch: number, least: number): number {
    stretch(this.peakCount, rate, pitch);
    return this.tally(this.listVotes(this.lookUp(rate)), least);
  }

  /** Fills `lookUps`, and returns how many numbers that made. */
  private lookUp(rate: number): number {
    const { present, mask } = this.index;
    let found = 0;
    for (let i = 0, end = 2 * this.pairCount; i < end; i += 2) {
      const first = pairs[i];
      const second = pairs[i + 1];
      const span = ((frames[second] - frames[first]) * rate + 0.5) | 0;
      const hash = hashPair(sectionBins[first], sectionBins[second], span);
      lookUps[found] = hash & mask;
      lookUps[found + 1] = sectionFrames[first];
      found += 2 * ((present[hash >> 5] >> hash) & 1);
    }
    return found;
  }

  /** Lists the cell that each hit votes for, and returns their number. */
  private listVotes(found: number): number {
    const { firsts, positions } = this.index;
    const { votes, maxEntries } = this;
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

  private tally(count: number, least: number): number {
    const { cells, votes, leaders } = this;
    const busy: number[] = [];
    for (let i = 0; i < count; i++) {
      if (++cells[votes[i]] === MIN_VOTES) busy.push(votes[i]);
    }
    let found = 0;
    for (const cell of busy) {
      const [before, here, after] = [cells[cell - 1], cells[cell], cells[cell + 1]];
      if (before >= here || after > here || here + Math.max(before, after) <= least) continue;
      leaders.set([cell, before, here, after], 4 * found++);
    }
    for (let i = 0; i < count; i++) cells[votes[i]] = 0;
    return found;
  }
}

function stretch(count: number, rate: number, pitch: number): void {
  const toSteps = STEPS_PER_BIN / pitch;
  for (let i = 0; i < count; i++) {
    sectionFrames[i] = (frames[i] * rate + 0.5) | 0;
    sectionBins[i] = binOfStep((bins[i] * toSteps + 0.5) | 0);
  }
}

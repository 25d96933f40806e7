import { BLOCK, type Blocks } from './block.ts';
import { ZONE } from './pair-index.ts';

/** Four times what music gives in a window. Audio made to give more has the rest ignored. */
const MAX_PEAKS = 2048;
export const MAX_PAIRS = 16 * MAX_PEAKS;

/** Peaks of at least `grade`, in the first `blocks` blocks, are each paired with the next `fanOut` in their zone. */
export interface Pairing {
  grade: number;
  blocks: number;
  fanOut: number;
}

const frames = new Float32Array(MAX_PEAKS + 1);
const bins = new Float32Array(MAX_PEAKS + 1);
const pairs = new Float32Array(4 * (MAX_PAIRS + 1));

function gather(blocks: Blocks, first: number, count: number, grade: number): number {
  let found = 0;
  for (let n = 0; n < count; n++) {
    const block = blocks.get(first + n);
    if (!block) continue;
    const { frames: heardFrames, bins: heardBins, grades } = block;
    for (let i = 0; i < grades.length && found < MAX_PEAKS; i++) {
      frames[found] = n * BLOCK + heardFrames[i];
      bins[found] = heardBins[i];
      found += +(grades[i] >= grade);
    }
  }
  return found;
}

/** For each pair: its frame from the start of block `first`, both bins, and the frames between. Reused by the next call. */
export function heardPairs(blocks: Blocks, first: number, pairing: Pairing): Float32Array {
  const count = gather(blocks, first, pairing.blocks + 1, pairing.grade);
  let length = 0;
  for (let i = 0, nearest = 0; i < count && frames[i] < pairing.blocks * BLOCK; i++) {
    const frame = frames[i];
    const bin = bins[i];
    while (nearest < count && frames[nearest] - frame < ZONE.minFrames - 0.5) nearest++;
    const full = Math.min(4 * MAX_PAIRS, length + 4 * pairing.fanOut);
    for (let j = nearest; j < count && length < full && frames[j] - frame <= ZONE.maxFrames; j++) {
      pairs[length] = frame;
      pairs[length + 1] = bin;
      pairs[length + 2] = bins[j];
      pairs[length + 3] = frames[j] - frame;
      length += 4 * +(Math.abs(bins[j] - bin) <= ZONE.bins);
    }
  }
  return pairs.subarray(0, length);
}

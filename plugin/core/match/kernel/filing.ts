// Fills a PairIndex, as `plainFiler` in ../pair-index.ts does.
import { sliceCodes } from './memory';

/** The tables of the index, and after them a byte of votes for each cell. */
export let present: usize = 0;
export let firsts: usize = 0;
export let positions: usize = 0;
export let cells: usize = 0;
export let mask = 0;
export let maxEntries = 0;

/** Hash and frame of each pair of the slice in hand. */
const pairs = memory.data(8 * (FAN_OUT * SLICE + 1), 16);

export function useIndex(at: usize, firstsAt: usize, positionsAt: usize, cellsAt: usize, bits: i32, most: i32): void {
  present = at;
  firsts = firstsAt;
  positions = positionsAt;
  cells = cellsAt;
  mask = bits;
  maxEntries = most;
}

export function hashPair(bin: i32, otherBin: i32, span: i32): i32 {
  const rise = otherBin - bin + ZONE_BINS;
  const outside = (rise | (RISES - 1 - rise) | (span - ZONE_MIN_FRAMES) | (SPANS - 1 - span) | (BINS - 1 - bin)) >> 31;
  return (1 + (bin * RISES + rise) * SPANS + span) & ~outside;
}

/** Fills `pairs` from the first SLICE of `peaks` peaks, and returns the bytes that they take. */
function pairUp(peaks: i32): i32 {
  let listed = 0;
  for (let i = 0; i < 8 * min(SLICE, peaks); i += 8) {
    const frame = load<i32>(i, sliceCodes);
    const bin = load<i32>(i, sliceCodes + 4) >> ctz(STEPS_PER_BIN);
    const full = listed + 8 * FAN_OUT;
    for (let j = i + 8; j < 8 * peaks && listed < full && load<i32>(j, sliceCodes) - frame < SPANS; j += 8) {
      const otherBin = load<i32>(j, sliceCodes + 4) >> ctz(STEPS_PER_BIN);
      const hash = inline.always(hashPair(bin, otherBin, load<i32>(j, sliceCodes) - frame));
      store<i32>(listed, hash, pairs);
      store<i32>(listed, frame, pairs + 4);
      listed += 8 * i32(hash > 0);
    }
  }
  return listed;
}

export function count(peaks: i32): void {
  for (let at = 0, listed = pairUp(peaks); at < listed; at += 8) {
    const hash = load<i32>(at, pairs);
    const word = present + 4 * (hash >> 5);
    const bucket = firsts + 4 * (hash & mask);
    store<i32>(word, load<i32>(word) | (1 << hash));
    store<i32>(bucket, load<i32>(bucket) + 1);
  }
}

export function accumulate(buckets: i32): void {
  for (let at = firsts, end = at + 4 * buckets, sum = 0; at < end; at += 4) store<i32>(at, (sum += load<i32>(at)));
}

export function file(peaks: i32, origin: i32): void {
  for (let at = 0, listed = pairUp(peaks); at < listed; at += 8) {
    const bucket = firsts + 4 * (load<i32>(at, pairs) & mask);
    const entry = load<i32>(bucket) - 1;
    store<i32>(bucket, entry);
    store<i32>(positions + 4 * entry, origin + load<i32>(at, pairs + 4));
  }
}

// Every section's peaks, paired up and filed by hash. The sections lie end to end on one library timeline, so an
// entry is a single number: the position of the pair's first peak.
import { BINS, STEPS_PER_BIN } from '../fingerprint/grid.ts';
import { firstWhere } from '../time/ranges.ts';
import type { Reference } from './reference.ts';

/** The target zone: where the second peak of a pair may lie, seen from the first. Tuned on the song corpora. */
export const ZONE = { minFrames: 2, maxFrames: 47, bins: 63 };
/**
 * Pairs for each stored peak. More hears through more noise, and costs memory and votes in proportion. Tuned on the
 * song corpora.
 */
export const FAN_OUT = 5;
/** Frames between sections, so that a window that begins before one does not fall on another. */
export const SPACING = 512;
/** Spare entries at the end of the index, for readers that take this many at a time. */
export const UNROLL = 4;
/** Peaks handled between pauses, about a millisecond's worth. */
export const SLICE = 8192;
/** A checked section has fewer peaks than this in the frames of one target zone. */
export const LOOK_AHEAD = 1024;

export const SPANS = ZONE.maxFrames + 1;
export const RISES = 2 * ZONE.bins + 1;
/** Hashes start at 1, and 0 is for pairs outside the zone, which are never filed. */
const HASHES = 1 + BINS * RISES * SPANS;

/** Branchless, since whether a pair is in the target zone is unpredictable. */
export function hashPair(bin: number, otherBin: number, frames: number): number {
  const rise = otherBin - bin + ZONE.bins;
  const outside =
    (rise | (RISES - 1 - rise) | (frames - ZONE.minFrames) | (SPANS - 1 - frames) | (BINS - 1 - bin)) >> 31;
  return (1 + (bin * RISES + rise) * SPANS + frames) & ~outside;
}

const STEP_BITS = Math.log2(STEPS_PER_BIN) | 0;

/** The whole bin under a stored frequency step. */
export const binOfStep = (step: number): number => step >> STEP_BITS;

/** What is known of an index before it is filled. */
export interface IndexPlan {
  references: readonly Reference[];
  /** Where each reference starts on the library timeline, and last, the timeline's length. */
  origins: number[];
  /** A hash's bucket is hash & mask: a small library gets few buckets, at the cost of some stray votes. */
  mask: number;
  lengths: Record<'present' | 'firsts' | 'positions', number>;
}

export interface PairIndex extends IndexPlan {
  /** A bit for each hash that occurs. Most look-ups end here, in the cache. */
  present: Int32Array;
  /** The entries of bucket b are positions[firsts[b]] up to positions[firsts[b + 1]]. */
  firsts: Int32Array;
  positions: Int32Array;
}

/** The steps of a counting sort. Each slice of codes gives the pairs that start at its first SLICE peaks. */
export interface Filer {
  count(slice: Uint32Array): void;
  accumulate(): void;
  file(slice: Uint32Array, origin: number): void;
}

/** Writes hash and frame of each pair of a slice, and returns how many numbers that made. */
function pairUp(codes: Uint32Array, pairs: Int32Array): number {
  let length = 0;
  for (let i = 0, end = Math.min(codes.length, 2 * SLICE); i < end; i += 2) {
    const frame = codes[i] | 0;
    const bin = binOfStep(codes[i + 1]);
    const full = length + 2 * FAN_OUT;
    for (let j = i + 2; j < codes.length && length < full && codes[j] - frame < SPANS; j += 2) {
      const hash = hashPair(bin, binOfStep(codes[j + 1]), codes[j] - frame);
      pairs[length] = hash;
      pairs[length + 1] = frame;
      length += 2 * +(hash > 0);
    }
  }
  return length;
}

export function plainFiler({ present, mask, firsts, positions }: PairIndex): Filer {
  const pairs = new Int32Array(2 * FAN_OUT * SLICE + 2);
  return {
    count(slice) {
      for (let i = 0, length = pairUp(slice, pairs); i < length; i += 2) {
        present[pairs[i] >> 5] |= 1 << pairs[i];
        firsts[pairs[i] & mask]++;
      }
    },
    accumulate() {
      for (let bucket = 1; bucket < firsts.length; bucket++) firsts[bucket] += firsts[bucket - 1];
    },
    file(slice, origin) {
      for (let i = 0, length = pairUp(slice, pairs); i < length; i += 2) {
        positions[--firsts[pairs[i] & mask]] = origin + pairs[i + 1];
      }
    },
  };
}

function* slicesOf({ references, origins }: IndexPlan): Generator<[slice: Uint32Array, origin: number]> {
  for (const [i, { codes }] of references.entries()) {
    for (let at = 0; at < codes.length; at += 2 * SLICE) {
      yield [codes.subarray(at, at + 2 * (SLICE + LOOK_AHEAD)), origins[i]];
    }
  }
}

export function planIndex(references: readonly Reference[]): IndexPlan {
  const origins = [SPACING];
  for (const { length } of references) origins.push(origins[origins.length - 1] + Math.ceil(length) + SPACING);
  const pairs = FAN_OUT * references.reduce((sum, { codes }) => sum + codes.length / 2, 1);
  const mask = (2 ** Math.ceil(Math.log2(Math.min(HASHES, 1.5 * pairs))) - 1) | 0;
  const lengths = { present: (HASHES >> 5) + 1, firsts: Math.min(HASHES, mask + 1) + 1, positions: pairs + UNROLL };
  return { references, origins, mask, lengths };
}

/** `allocate` gives zeros. */
export function emptyIndex(plan: IndexPlan, allocate: (length: number) => Int32Array): PairIndex {
  const { present, firsts, positions } = plan.lengths;
  return { ...plan, present: allocate(present), firsts: allocate(firsts), positions: allocate(positions) };
}

/** Pauses often enough to run on a page's main thread. */
export function* fillIndex(plan: IndexPlan, filer: Filer): Generator<void> {
  for (const [slice] of slicesOf(plan)) yield filer.count(slice);
  yield filer.accumulate();
  for (const [slice, origin] of slicesOf(plan)) yield filer.file(slice, origin);
}

/** The section and its frame at a position on the library timeline. */
export function locate({ references, origins }: PairIndex, position: number): { reference: Reference; frame: number } {
  const i = firstWhere(references.length - 1, (k) => origins[k + 1] - SPACING / 2 > position);
  return { reference: references[i], frame: position - origins[i] };
}

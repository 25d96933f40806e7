// Each step is a loop of its own, with few branches, so that the processor can wait for many cache misses at once.
import { whole } from './arithmetic';
import { cells, firsts, hashPair, mask, maxEntries, positions, present } from './filing';
import { leaders } from './memory';
import { bins, frames, pairCount, pairs, peakCount } from './pairs';

/** The listed peaks as the section would have them at the speed in hand. */
const sectionFrames = memory.data(4 * MAX_PEAKS, 16);
const sectionBins = memory.data(4 * MAX_PEAKS, 16);
/** For each pair that the index may know: its bucket and later that bucket's first entry, its size, and its frame. */
const buckets = memory.data(4 * (MAX_PAIRS + 1), 16);
const sizes = memory.data(4 * (MAX_PAIRS + 1), 16);
const lookUpFrames = memory.data(4 * (MAX_PAIRS + 1), 16);
const votes = memory.data(4 * VOTES_LENGTH, 16);
const busy = memory.data(4 * MAX_BUSY_CELLS, 16);

function scaled(value: f32, factor: f64): i32 {
  return inline.always(whole(f64(value) * factor + 0.5));
}

function stretch(rate: f64, pitch: f64): void {
  const toSteps = f64(STEPS_PER_BIN) / pitch;
  for (let at = 0, end = 4 * peakCount; at < end; at += 4) {
    store<i32>(at, inline.always(scaled(load<f32>(at, frames), rate)), sectionFrames);
    store<i32>(at, inline.always(scaled(load<f32>(at, bins), toSteps)) >> ctz(STEPS_PER_BIN), sectionBins);
  }
}

/** Lists the pairs that the index may know, and returns the bytes that each list takes. */
function lookUp(rate: f64): i32 {
  const bits = present;
  let found = 0;
  for (let at = 0, end = 4 * pairCount; at < end; at += 4) {
    const first = load<u16>(at, pairs);
    const second = load<u16>(at, pairs + 2);
    const span = inline.always(scaled(load<f32>(second, frames) - load<f32>(first, frames), rate));
    const hash = inline.always(hashPair(load<i32>(first, sectionBins), load<i32>(second, sectionBins), span));
    store<i32>(found, hash, buckets);
    store<i32>(found, load<i32>(first, sectionFrames), lookUpFrames);
    found += 4 * ((load<i32>(bits + 4 * (hash >> 5)) >> hash) & 1);
  }
  return found;
}

function findBuckets(found: i32): void {
  for (let at = 0, table = firsts, bits = mask, most = maxEntries; at < found; at += 4) {
    const bucket = table + 4 * (load<i32>(at, buckets) & bits);
    const size = load<i32>(bucket, 4) - load<i32>(bucket);
    store<i32>(at, load<i32>(bucket), buckets);
    store<i32>(at, size & -i32(size <= most), sizes);
  }
}

/** Lists the cell that each hit votes for, and returns the bytes that they take. */
function listVotes(found: i32): i32 {
  let listed = 0;
  for (let at = 0, table = positions, room = 4 * (MAX_VOTES - maxEntries); at < found && listed <= room; at += 4) {
    const frame = v128.load32_splat(at, lookUpFrames);
    const end = listed + 4 * load<i32>(at, sizes);
    let entry = table + 4 * load<i32>(at, buckets);
    do {
      v128.store(listed, i32x4.shr_s(i32x4.sub(v128.load(entry), frame), CELL_SHIFT), votes);
      entry += 16;
    } while ((listed += 16) < end);
    listed = end;
  }
  return listed;
}

function tally(listed: i32, least: i32): i32 {
  const table = cells;
  let busyEnd = 0;
  for (let at = 0; at < listed; at += 4) {
    const cell = load<i32>(at, votes);
    const count = i32(load<u8>(table + cell)) + 1;
    store<u8>(table + cell, count - (count >> 8));
    if (count != MIN_VOTES) continue;
    store<i32>(busyEnd, cell, busy);
    busyEnd += 4;
  }
  let found = 0;
  for (let at = 0; at < busyEnd; at += 4) {
    const cell = load<i32>(at, busy);
    const before: i32 = load<u8>(table + cell - 1);
    const here: i32 = load<u8>(table + cell);
    const after: i32 = load<u8>(table + cell + 1);
    if (before >= here || after > here || here + max(before, after) <= least) continue;
    v128.store(16 * found++, i32x4(cell, before, here, after), leaders);
  }
  for (let at = 0; at < listed; at += 4) store<u8>(table + load<i32>(at, votes), 0);
  return found;
}

export function vote(rate: f64, pitch: f64, least: i32): i32 {
  stretch(rate, pitch);
  const found = lookUp(rate);
  findBuckets(found);
  return tally(listVotes(found), least);
}

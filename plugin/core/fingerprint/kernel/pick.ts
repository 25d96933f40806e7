// The highest power within two frames is found once for each cell. Every neighbourhood is then a few rows of those.
import { bins, energies, frames, grades, power } from './memory';

const DOWN: usize = 4 * ROW;
/** Rows of `highest` that are kept: a power of two, and enough for the largest radius on both sides. */
const RING = 32;
/** For each cell of the rows near the one in hand, the highest power within two frames of it. */
const highest = memory.data(4 * ROW * RING, 16);
/** The offsets of the cells in that row that nothing near is higher than. */
const shortlist = memory.data(4 * (BINS + 4), 16);

function highestRow(row: i32): usize {
  return DOWN * (row & (RING - 1));
}

/** The highest of the 15 bins around a cell of `highest`, in one of the four lanes. */
function highestOf15(at: usize): v128 {
  const left = f32x4.pmax(v128.load(at, highest - 28), v128.load(at, highest - 12));
  return f32x4.pmax(left, f32x4.pmax(v128.load(at, highest + 4), v128.load(at, highest + 16)));
}

function isLocalMaximum(row: i32, offset: usize, level: v128, frameRadius: i32, binRadius: i32): bool {
  let most = level;
  for (let reach = frameRadius - 2; reach > -3; reach -= 5) {
    const before = inline.always(highestRow(row - max(0, reach))) + offset;
    const after = inline.always(highestRow(row + max(0, reach))) + offset;
    const last = 4 * (binRadius - 3);
    most = f32x4.pmax(most, f32x4.pmax(v128.load(before + last, highest), v128.load(after + last, highest)));
    for (let i = -4 * binRadius; i < last; i += 16) {
      most = f32x4.pmax(most, f32x4.pmax(v128.load(before + i, highest), v128.load(after + i, highest)));
    }
  }
  return !v128.any_true(f32x4.gt(most, level));
}

/** Every faint peak comes this way, so the usual radius has code of its own, with no branch to mispredict. */
function isClearPeak(row: i32, offset: usize, level: v128, frameRadius: i32, binRadius: i32): bool {
  if (frameRadius != 5 || binRadius != 7) return isLocalMaximum(row, offset, level, frameRadius, binRadius);
  const before = inline.always(highestOf15(highestRow(row - 3) + offset));
  const after = inline.always(highestOf15(highestRow(row + 3) + offset));
  const most = f32x4.pmax(inline.always(highestOf15(highestRow(row) + offset)), f32x4.pmax(before, after));
  return !v128.any_true(f32x4.gt(most, level));
}

/** Natural logarithms: the exponent's bits, and a series for the mantissa once that is brought near 1. */
function log(x: v128): v128 {
  const exponent = i32x4.shr_s(i32x4.sub(x, f32x4.splat(f32(Math.SQRT1_2))), 23);
  const mantissa = i32x4.sub(x, i32x4.shl(exponent, 23));
  const z = f32x4.div(f32x4.sub(mantissa, f32x4.splat(1)), f32x4.add(mantissa, f32x4.splat(1)));
  const zz = f32x4.mul(z, z);
  let series = f32x4.add(f32x4.splat(2.0 / 5), f32x4.mul(zz, f32x4.splat(2.0 / 7)));
  series = f32x4.add(f32x4.splat(2.0 / 3), f32x4.mul(zz, series));
  series = f32x4.add(f32x4.splat(2), f32x4.mul(zz, series));
  return f32x4.add(f32x4.mul(z, series), f32x4.mul(f32x4.convert_i32x4_s(exponent), f32x4.splat(f32(Math.LN2))));
}

/** The top of a parabola through three log powers: along time in lane 0, and along frequency in lane 1. */
function parabolicOffsets(at: usize): v128 {
  const around = f32x4(load<f32>(at - DOWN), load<f32>(at - 4), load<f32>(at + DOWN), load<f32>(at + 4));
  const rise = log(f32x4.div(v128.load32_splat(at), f32x4.add(around, f32x4.splat(1e-20))));
  const fall = v128.shuffle<f32>(rise, rise, 2, 3, 0, 1);
  const sum = f32x4.add(rise, fall);
  const steps = f32x4.div(f32x4.mul(f32x4.splat(f32(FRACTIONS / 2 - 1)), f32x4.sub(rise, fall)), sum);
  // Only samples that are not numbers can put it half a step away.
  const isSound = f32x4.lt(f32x4.abs(steps), f32x4.splat(f32(FRACTIONS / 2)));
  const offsets = f32x4.mul(f32x4.nearest(steps), f32x4.splat(1 / f32(FRACTIONS)));
  return v128.and(offsets, v128.and(isSound, f32x4.gt(sum, f32x4.splat(0))));
}

function highestVector(from: usize, to: usize): void {
  const before = f32x4.pmax(v128.load(from, power), v128.load(from, power + DOWN));
  const after = f32x4.pmax(v128.load(from, power + 3 * DOWN), v128.load(from, power + 4 * DOWN));
  const most = f32x4.pmax(v128.load(from, power + 2 * DOWN), f32x4.pmax(before, after));
  v128.store(to, most, highest);
}

function findHighest(row: i32): void {
  let from = DOWN * (row - 2) + 4 * ROW_PADDING;
  let to = highestRow(row) + 4 * ROW_PADDING;
  for (const end = to + 4 * BINS; to < end; from += 64, to += 64) {
    inline.always(highestVector(from, to));
    inline.always(highestVector(from + 16, to + 16));
    inline.always(highestVector(from + 32, to + 32));
    inline.always(highestVector(from + 48, to + 48));
  }
}

/** All ones for each of four cells that is over the floor, with nothing higher within two frames and three bins. */
function areHighest(at: usize, near: usize, floor: v128): v128 {
  const left = f32x4.pmax(v128.load(near, highest - 12), v128.load(near, highest - 8));
  const middle = f32x4.pmax(v128.load(near, highest - 4), v128.load(near, highest));
  const right = f32x4.pmax(v128.load(near, highest + 4), v128.load(near, highest + 8));
  const rest = f32x4.pmax(floor, v128.load(near, highest + 12));
  return f32x4.ge(v128.load(at, power), f32x4.pmax(f32x4.pmax(left, middle), f32x4.pmax(right, rest)));
}

/** Fills `shortlist` for a row, and returns the bytes that it takes. */
function listHighest(row: i32): usize {
  const floor = i32x4.splat(POWER_FLOOR_BITS + 1);
  let listed: usize = 0;
  for (let first: usize = 4 * ROW_PADDING; first < 4 * (ROW_PADDING + BINS); first += 256) {
    let found: u64 = 0;
    for (let i: usize = 0; i < 256; i += 64) {
      const at = DOWN * row + first + i;
      const near = highestRow(row) + first + i;
      const low = i16x8.narrow_i32x4_s(
        inline.always(areHighest(at, near, floor)),
        inline.always(areHighest(at + 16, near + 16, floor)),
      );
      const high = i16x8.narrow_i32x4_s(
        inline.always(areHighest(at + 32, near + 32, floor)),
        inline.always(areHighest(at + 48, near + 48, floor)),
      );
      found |= u64(i8x16.bitmask(i8x16.narrow_i16x8_s(low, high))) << (i >> 2);
    }
    // Four at a time, and maybe past the last: most rows then take one iteration, a predictable branch.
    const end = listed + 4 * usize(popcnt(found));
    do {
      store<u32>(listed, first + 4 * usize(ctz(found)), shortlist);
      store<u32>(listed, first + 4 * usize(ctz((found &= found - 1))), shortlist + 4);
      store<u32>(listed, first + 4 * usize(ctz((found &= found - 1))), shortlist + 8);
      store<u32>(listed, first + 4 * usize(ctz((found &= found - 1))), shortlist + 12);
      listed += 16;
    } while ((found &= found - 1));
    listed = end;
  }
  return listed;
}

/** Of equal neighbours, as a steady tone makes, only the first can be a peak. */
function isFirstOfEquals(at: usize, level: v128): bool {
  const below = v128.load32_lane(at - DOWN, v128.load(at - 12), 3);
  return i32x4.all_true(f32x4.gt(level, f32x4.pmax(below, v128.load32_splat(at - 2 * DOWN))));
}

function energyOf(row: usize): f32 {
  let sum = f32x4.splat(0);
  for (let at = row + 4 * (ROW_PADDING + LOWEST_ENERGY_BIN); at < row + 4 * (ROW_PADDING + BINS); at += 32) {
    sum = f32x4.add(sum, f32x4.add(v128.load(at), v128.load(at, 16)));
  }
  sum = f32x4.add(sum, v128.shuffle<f64>(sum, sum, 1, 1));
  return f32x4.extract_lane(sum, 0) + f32x4.extract_lane(sum, 1);
}

export function pick(from: i32, to: i32, strongFrames: i32, strongBins: i32): i32 {
  const clearFrames = min(CLEAR_FRAMES, strongFrames);
  const clearBins = min(CLEAR_BINS, strongBins);
  const ahead = strongFrames - 2;
  for (let row = from - ahead; row < from + ahead; row++) findHighest(row);
  let count = 0;
  for (let row = from; row < to; row++) {
    const start = power + DOWN * row;
    findHighest(row + ahead);
    store<f32>(energies + 4 * (row - from), energyOf(start));
    for (let i: usize = 0, listed = listHighest(row); i < listed; i += 4) {
      const offset = load<u32>(i, shortlist);
      const at = start + offset;
      const level = v128.load32_splat(at);
      if (!inline.always(isFirstOfEquals(at, level))) continue;
      const clear = inline.always(isClearPeak(row, offset, level, clearFrames, clearBins));
      const offsets = inline.always(parabolicOffsets(at));
      const out = 4 * count++;
      store<f32>(frames + out, f32(row - from) + f32x4.extract_lane(offsets, 0));
      store<f32>(bins + out, f32(i32(offset >> 2) - ROW_PADDING) + f32x4.extract_lane(offsets, 1));
      const grade = !clear ? FAINT : isLocalMaximum(row, offset, level, strongFrames, strongBins) ? STRONG : CLEAR;
      store<f32>(grades + out, f32(grade));
    }
  }
  return count;
}

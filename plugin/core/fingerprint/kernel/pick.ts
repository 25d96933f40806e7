import { bins, energies, frames, grades, power } from './memory';

const DOWN: usize = 4 * ROW;
/** For each bin of the row in hand, the highest power within two frames of it. */
const highest = memory.data(4 * ROW, 16);

function isLocalMaximum(at: usize, frameRadius: i32, binRadius: i32): bool {
  const level = v128.load32_splat(at);
  const last = at + 4 * (binRadius - 3);
  for (let reach: usize = 0; reach <= DOWN * frameRadius; reach += DOWN) {
    let most = f32x4.pmax(v128.load(last - reach), v128.load(last + reach));
    for (let i = at - 4 * binRadius; i < last; i += 16) {
      most = f32x4.pmax(most, f32x4.pmax(v128.load(i - reach), v128.load(i + reach)));
    }
    if (v128.any_true(f32x4.gt(most, level))) return false;
  }
  return true;
}

/** Every faint peak comes this way, so the usual radius has a loop of its own, with no branch to mispredict. */
function isClearPeak(at: usize, frameRadius: i32, binRadius: i32): bool {
  if (frameRadius != CLEAR_FRAMES || binRadius != 7) return isLocalMaximum(at, frameRadius, binRadius);
  let most = f32x4.splat(0);
  for (let row = at - DOWN * CLEAR_FRAMES - 28; row <= at + DOWN * CLEAR_FRAMES; row += DOWN) {
    const left = f32x4.pmax(v128.load(row), v128.load(row, 16));
    most = f32x4.pmax(most, f32x4.pmax(left, f32x4.pmax(v128.load(row, 32), v128.load(row, 44))));
  }
  return !v128.any_true(f32x4.gt(most, v128.load32_splat(at)));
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
  const offsets = f32x4.mul(f32x4.nearest(steps), f32x4.splat(1 / f32(FRACTIONS)));
  return v128.and(offsets, f32x4.gt(sum, f32x4.splat(0)));
}

function findHighest(row: usize): void {
  for (let offset: usize = 4 * ROW_PADDING; offset < 4 * (ROW_PADDING + BINS); offset += 16) {
    const at = row + offset;
    const before = f32x4.pmax(v128.load(at - DOWN), v128.load(at - 2 * DOWN));
    const after = f32x4.pmax(v128.load(at + DOWN), v128.load(at + 2 * DOWN));
    v128.store(highest + offset, f32x4.pmax(v128.load(at), f32x4.pmax(before, after)));
  }
}

/** A bit for each of four bins that is a peak. Of equal neighbours, as a steady tone makes, only the first can be. */
function faintPeaks(row: usize, offset: usize): i32 {
  const at = row + offset;
  const near = highest + offset;
  let most = v128.load(near);
  most = f32x4.pmax(most, f32x4.pmax(v128.load(near - 4), v128.load(near + 4)));
  most = f32x4.pmax(most, f32x4.pmax(v128.load(near - 8), v128.load(near + 8)));
  most = f32x4.pmax(most, f32x4.pmax(v128.load(near - 12), v128.load(near + 12)));
  let before = f32x4.pmax(i32x4.splat(POWER_FLOOR_BITS), v128.load(at - 4));
  before = f32x4.pmax(before, f32x4.pmax(v128.load(at - 8), v128.load(at - 12)));
  before = f32x4.pmax(before, f32x4.pmax(v128.load(at - DOWN), v128.load(at - 2 * DOWN)));
  const level = v128.load(at);
  return i32x4.bitmask(v128.and(f32x4.ge(level, most), f32x4.gt(level, before)));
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
  let count = 0;
  for (let row = from; row < to; row++) {
    const start = power + DOWN * row;
    findHighest(start);
    store<f32>(energies + 4 * (row - from), energyOf(start));
    for (let first = 0; first < BINS; first += 64) {
      let found: u64 = 0;
      for (let i = 0; i < 64; i += 4)
        found |= u64(inline.always(faintPeaks(start, 4 * (ROW_PADDING + first + i)))) << i;
      for (; found; found &= found - 1) {
        const bin = first + i32(ctz(found));
        const at = start + 4 * (ROW_PADDING + bin);
        const clear = isClearPeak(at, clearFrames, clearBins);
        const offsets = inline.always(parabolicOffsets(at));
        const out = 4 * count++;
        store<f32>(frames + out, f32(row - from) + f32x4.extract_lane(offsets, 0));
        store<f32>(bins + out, f32(bin) + f32x4.extract_lane(offsets, 1));
        store<f32>(grades + out, f32(!clear ? FAINT : isLocalMaximum(at, strongFrames, strongBins) ? STRONG : CLEAR));
      }
    }
  }
  return count;
}

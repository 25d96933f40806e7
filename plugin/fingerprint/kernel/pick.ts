import { peaks, power } from './memory';

const DOWN: usize = 4 * ROW;
/** For each bin of the row in hand, the highest power within two frames of it. */
const highest = memory.data(4 * ROW, 16);

function isHighest(at: usize, frames: i32, bins: i32): bool {
  const level = v128.load32_splat(at);
  const last = at + 4 * (bins - 3);
  for (let reach: usize = 0; reach <= DOWN * frames; reach += DOWN) {
    let most = f32x4.pmax(v128.load(last - reach), v128.load(last + reach));
    for (let i = at - 4 * bins; i < last; i += 16) {
      most = f32x4.pmax(most, f32x4.pmax(v128.load(i - reach), v128.load(i + reach)));
    }
    if (v128.any_true(f32x4.gt(most, level))) return false;
  }
  return true;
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
  let before = f32x4.pmax(f32x4.splat(f32(POWER_FLOOR)), v128.load(at - 4));
  before = f32x4.pmax(before, f32x4.pmax(v128.load(at - 8), v128.load(at - 12)));
  before = f32x4.pmax(before, f32x4.pmax(v128.load(at - DOWN), v128.load(at - 2 * DOWN)));
  const level = v128.load(at);
  return i32x4.bitmask(v128.and(f32x4.ge(level, most), f32x4.gt(level, before)));
}

export function pick(from: i32, to: i32, strongFrames: i32, strongBins: i32): i32 {
  const clearFrames = min(CLEAR_FRAMES, strongFrames);
  const clearBins = min(CLEAR_BINS, strongBins);
  let count = 0;
  for (let row = from; row < to; row++) {
    const start = power + DOWN * row;
    findHighest(start);
    for (let first = 0; first < BINS; first += 64) {
      let found: u64 = 0;
      for (let i = 0; i < 64; i += 4) found |= u64(faintPeaks(start, 4 * (ROW_PADDING + first + i))) << i;
      for (; found; found &= found - 1) {
        const bin = first + i32(ctz(found));
        const at = start + 4 * (ROW_PADDING + bin);
        const clear = isHighest(at, clearFrames, clearBins);
        const out = peaks + 12 * count++;
        store<f32>(out, f32(row));
        store<f32>(out, f32(bin), 4);
        store<f32>(out, f32(!clear ? FAINT : isHighest(at, strongFrames, strongBins) ? STRONG : CLEAR), 8);
      }
    }
  }
  return count;
}

import { lowBits } from './arithmetic';
import { heardBins, heardFrames, heardGrades } from './memory';

/** The listed peaks, with room to read 32 from the end on. */
export const frames = memory.data(4 * (MAX_PEAKS + 32), 16);
export const bins = memory.data(4 * (MAX_PEAKS + 32), 16);
/** For each pair, where its two peaks are in those lists, in 16 bits each. */
export const pairs = memory.data(4 * (MAX_PAIRS + 1), 16);
export let peakCount = 0;
export let pairCount = 0;

export function gather(length: i32, offset: f32, grade: f32, count: i32): i32 {
  const least = f32x4.splat(grade);
  for (let first = 0; first < length; first += 32) {
    let chosen: u32 = 0;
    for (let i = 0; i < 32; i += 4)
      chosen |= i32x4.bitmask(f32x4.ge(v128.load(4 * (first + i), heardGrades), least)) << i;
    for (chosen &= u32(lowBits(min(32, length - first))); chosen && count < MAX_PEAKS; chosen &= chosen - 1, count++) {
      const at = 4 * (first + ctz(chosen));
      store<f32>(4 * count, offset + load<f32>(at, heardFrames), frames);
      store<f32>(4 * count, load<f32>(at, heardBins), bins);
    }
  }
  return count;
}

/** For the 32 peaks from `first` on: which are near enough in frequency, and in the upper half, which are too late. */
function zoneBits(first: i32, frame: v128, bin: v128): u64 {
  let near: u32 = 0;
  let late: u32 = 0;
  for (let i = 0; i < 32; i += 4) {
    const at = 4 * (first + i);
    const rise = f32x4.abs(f32x4.sub(v128.load(at, bins), bin));
    near |= i32x4.bitmask(f32x4.le(rise, f32x4.splat(f32(ZONE_BINS)))) << i;
    late |= i32x4.bitmask(f32x4.gt(f32x4.sub(v128.load(at, frames), frame), f32x4.splat(f32(ZONE_MAX_FRAMES)))) << i;
  }
  return u64(near) | (u64(late) << 32);
}

export function pair(count: i32, end: f32, fanOut: i32): void {
  // The list ends with a peak that is too late for any zone.
  store<f32>(4 * count, Infinity, frames);
  let found = 0;
  for (let i = 0, nearest = 0; load<f32>(4 * i, frames) < end; i++) {
    const frame = load<f32>(4 * i, frames);
    while (load<f32>(4 * nearest, frames) - frame < f32(ZONE_MIN_FRAMES) - 0.5) nearest++;
    const full = min(MAX_PAIRS, found + fanOut);
    for (let first = nearest, late: u32 = 0; !late && found < full; first += 32) {
      const bits = inline.always(zoneBits(first, f32x4.splat(frame), v128.load32_splat(4 * i, bins)));
      late = u32(bits >> 32);
      for (let chosen = u32(bits) & u32(lowBits(ctz(late))); chosen && found < full; chosen &= chosen - 1) {
        store<u32>(4 * found++, (4 * i) | ((4 * (first + ctz(chosen))) << 16), pairs);
      }
    }
  }
  peakCount = count;
  pairCount = found;
}

// The loops are unrolled, because an iteration of a WebAssembly loop costs as much as the arithmetic on one vector.
import { filter, input, signal } from './memory';

/** Outputs of `decimateByThree` at a time, few enough for their phases to stay in the fastest cache. */
const BATCH = 512;
/** Every third sample, from the first, the second and the third. */
const PHASE_BYTES = 4 * (BATCH + 16);
const phased = memory.data(3 * PHASE_BYTES, 16);

function mixVector(at: usize, gains: v128): void {
  v128.store(at, f32x4.mul(f32x4.add(v128.load(at, input), v128.load(at, signal)), gains), input);
}

/** input = (input + signal) × gain, for the host's downmix. */
export function mix(count: i32, gain: f32): void {
  const gains = f32x4.splat(gain);
  for (let at: usize = 0; at < usize(4 * count); at += 64) {
    inline.always(mixVector(at, gains));
    inline.always(mixVector(at + 16, gains));
    inline.always(mixVector(at + 32, gains));
    inline.always(mixVector(at + 48, gains));
  }
}

function halveVector(at: usize, half: v128): void {
  const low = v128.load(2 * at, input);
  const high = v128.load(2 * at, input + 16);
  const sums = f32x4.add(v128.shuffle<f32>(low, high, 0, 2, 4, 6), v128.shuffle<f32>(low, high, 1, 3, 5, 7));
  v128.store(at, f32x4.mul(sums, half), input);
}

export function halve(count: i32): void {
  const half = f32x4.splat(0.5);
  for (let at: usize = 0; at < usize(4 * count); at += 32) {
    inline.always(halveVector(at, half));
    inline.always(halveVector(at + 16, half));
  }
}

function splitPhases(from: usize, count: i32): void {
  for (let to: usize = 0; to < usize(4 * count); to += 16, from += 48) {
    const early = v128.shuffle<f32>(v128.load(from, input), v128.load(from, input + 12), 0, 4, 1, 5);
    const late = v128.shuffle<f32>(v128.load(from, input + 24), v128.load(from, input + 36), 0, 4, 1, 5);
    const earlyThirds = v128.shuffle<f32>(v128.load(from, input), v128.load(from, input + 12), 2, 6, 3, 7);
    const lateThirds = v128.shuffle<f32>(v128.load(from, input + 24), v128.load(from, input + 36), 2, 6, 3, 7);
    v128.store(to, v128.shuffle<f64>(early, late, 0, 2), phased);
    v128.store(to, v128.shuffle<f64>(early, late, 1, 3), phased + PHASE_BYTES);
    v128.store(to, v128.shuffle<f64>(earlyThirds, lateThirds, 0, 2), phased + 2 * PHASE_BYTES);
  }
}

/** For four outputs, the samples under tap `tap`. */
function under(at: usize, tap: i32): v128 {
  return v128.load(at + phased + (tap % 3) * PHASE_BYTES + 4 * (tap / 3));
}

/** The two taps this far from the middle, which are equal, times their samples. */
function mirrored(at: usize, distance: i32, weight: v128): v128 {
  const before = inline.always(under(at, THIRD_BAND_LEAD - distance));
  return f32x4.mul(weight, f32x4.add(before, inline.always(under(at, THIRD_BAND_LEAD + distance))));
}

export function decimateByThree(count: i32): void {
  const w0 = v128.load32_splat(filter + 4 * THIRD_BAND_LEAD);
  const w1 = v128.load32_splat(filter + 4 * (THIRD_BAND_LEAD + 1));
  const w2 = v128.load32_splat(filter + 4 * (THIRD_BAND_LEAD + 2));
  const w4 = v128.load32_splat(filter + 4 * (THIRD_BAND_LEAD + 4));
  const w5 = v128.load32_splat(filter + 4 * (THIRD_BAND_LEAD + 5));
  const w7 = v128.load32_splat(filter + 4 * (THIRD_BAND_LEAD + 7));
  const w8 = v128.load32_splat(filter + 4 * (THIRD_BAND_LEAD + 8));
  const w10 = v128.load32_splat(filter + 4 * (THIRD_BAND_LEAD + 10));
  const w11 = v128.load32_splat(filter + 4 * (THIRD_BAND_LEAD + 11));
  const w13 = v128.load32_splat(filter + 4 * (THIRD_BAND_LEAD + 13));
  const w14 = v128.load32_splat(filter + 4 * (THIRD_BAND_LEAD + 14));
  const w16 = v128.load32_splat(filter + 4 * (THIRD_BAND_LEAD + 16));
  const w17 = v128.load32_splat(filter + 4 * (THIRD_BAND_LEAD + 17));
  const w19 = v128.load32_splat(filter + 4 * (THIRD_BAND_LEAD + 19));
  for (let done = 0; done < count; done += BATCH) {
    const length = min(BATCH, count - done);
    splitPhases(12 * done, length + 16);
    for (let at: usize = 0; at < usize(4 * length); at += 16) {
      let sum = f32x4.mul(w0, inline.always(under(at, THIRD_BAND_LEAD)));
      sum = f32x4.add(sum, f32x4.add(inline.always(mirrored(at, 1, w1)), inline.always(mirrored(at, 2, w2))));
      sum = f32x4.add(sum, f32x4.add(inline.always(mirrored(at, 4, w4)), inline.always(mirrored(at, 5, w5))));
      sum = f32x4.add(sum, f32x4.add(inline.always(mirrored(at, 7, w7)), inline.always(mirrored(at, 8, w8))));
      sum = f32x4.add(sum, f32x4.add(inline.always(mirrored(at, 10, w10)), inline.always(mirrored(at, 11, w11))));
      sum = f32x4.add(sum, f32x4.add(inline.always(mirrored(at, 13, w13)), inline.always(mirrored(at, 14, w14))));
      sum = f32x4.add(sum, f32x4.add(inline.always(mirrored(at, 16, w16)), inline.always(mirrored(at, 17, w17))));
      sum = f32x4.add(sum, inline.always(mirrored(at, 19, w19)));
      v128.store(4 * done + at, sum, signal);
    }
  }
}

export function resample(count: i32, first: f64, ratio: f64, origin: f64, taps: i32, phases: i32): void {
  for (let i = 0; i < count; i++) {
    const position = (first + f64(i)) * ratio;
    const whole = floor(position);
    let at: usize = 4 * i32(whole - origin);
    let tap = filter + 4 * i32((position - whole) * f64(phases)) * taps;
    let sum = f32x4.splat(0);
    for (const end = at + 4 * taps; at < end; at += 32, tap += 32) {
      const low = f32x4.mul(v128.load(at, input), v128.load(tap));
      sum = f32x4.add(sum, f32x4.add(low, f32x4.mul(v128.load(at, input + 16), v128.load(tap, 16))));
    }
    sum = f32x4.add(sum, v128.shuffle<f64>(sum, sum, 1, 1));
    store<f32>(4 * i, f32x4.extract_lane(sum, 0) + f32x4.extract_lane(sum, 1), signal);
  }
}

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

function weightAt(distance: i32): v128 {
  return v128.load32_splat(filter + 4 * (THIRD_BAND_LEAD + distance));
}

/** The two taps this far from the middle, which are equal, times their samples. */
function mirrored(at: usize, distance: i32, weight: v128): v128 {
  const before = inline.always(under(at, THIRD_BAND_LEAD - distance));
  return f32x4.mul(weight, f32x4.add(before, inline.always(under(at, THIRD_BAND_LEAD + distance))));
}

/**
 * Adds the taps at `distance`, and at 1, 3 and 4 beyond it, to the outputs. The first pass starts from the middle tap,
 * and the last ends with the outermost. All the taps in one loop would not fit in the registers.
 */
function addTaps(out: usize, bytes: usize, distance: i32): void {
  const w0 = weightAt(distance);
  const w1 = weightAt(distance + 1);
  const w3 = weightAt(distance + 3);
  const w4 = weightAt(distance + 4);
  const extra = weightAt(distance == 1 ? 0 : THIRD_BAND_LEAD);
  let at: usize = 0;
  do {
    let sum = distance == 1 ? f32x4.mul(extra, inline.always(under(at, THIRD_BAND_LEAD))) : v128.load(out + at, signal);
    sum = f32x4.add(
      sum,
      f32x4.add(inline.always(mirrored(at, distance, w0)), inline.always(mirrored(at, distance + 1, w1))),
    );
    sum = f32x4.add(
      sum,
      f32x4.add(inline.always(mirrored(at, distance + 3, w3)), inline.always(mirrored(at, distance + 4, w4))),
    );
    if (distance + 6 == THIRD_BAND_LEAD) sum = f32x4.add(sum, inline.always(mirrored(at, THIRD_BAND_LEAD, extra)));
    v128.store(out + at, sum, signal);
  } while ((at += 16) < bytes);
}

export function decimateByThree(to: i32, count: i32): void {
  for (let done = 0; done < count; done += BATCH) {
    const length = min(BATCH, count - done);
    splitPhases(12 * done, length + 16);
    inline.always(addTaps(4 * (to + done), 4 * length, 1));
    inline.always(addTaps(4 * (to + done), 4 * length, 7));
    inline.always(addTaps(4 * (to + done), 4 * length, 13));
  }
}

export function resample(to: i32, count: i32, first: f64, ratio: f64, origin: f64, taps: i32, phases: i32): void {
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
    store<f32>(4 * (to + i), f32x4.extract_lane(sum, 0) + f32x4.extract_lane(sum, 1), signal);
  }
}

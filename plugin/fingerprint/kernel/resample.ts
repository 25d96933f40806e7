import { filter, input, signal } from './memory';

/** input = (input + signal) × gain, for the host's downmix. */
export function mix(count: i32, gain: f32): void {
  for (let at: usize = 0; at < usize(4 * count); at += 16) {
    v128.store(input + at, f32x4.mul(f32x4.add(v128.load(input + at), v128.load(signal + at)), f32x4.splat(gain)));
  }
}

export function halve(count: i32): void {
  for (let at: usize = 0; at < usize(4 * count); at += 16) {
    const low = v128.load(input + 2 * at);
    const high = v128.load(input + 2 * at, 16);
    const sums = f32x4.add(v128.shuffle<f32>(low, high, 0, 2, 4, 6), v128.shuffle<f32>(low, high, 1, 3, 5, 7));
    v128.store(input + at, f32x4.mul(sums, f32x4.splat(0.5)));
  }
}

/** The sum of each vector's lanes. */
function totals(a: v128, b: v128, c: v128, d: v128): v128 {
  const ab = f32x4.add(v128.shuffle<f32>(a, b, 0, 4, 1, 5), v128.shuffle<f32>(a, b, 2, 6, 3, 7));
  const cd = f32x4.add(v128.shuffle<f32>(c, d, 0, 4, 1, 5), v128.shuffle<f32>(c, d, 2, 6, 3, 7));
  return f32x4.add(v128.shuffle<f64>(ab, cd, 0, 2), v128.shuffle<f64>(ab, cd, 1, 3));
}

/** At a whole ratio, as from 48 kHz, every output has the same taps, and four outputs share each load of them. */
function decimate(count: i32, ratio: i32, taps: i32): void {
  const stride: usize = 4 * ratio;
  const end = filter + 4 * taps;
  for (let i = 0; i < count; i += 4) {
    let a = f32x4.splat(0);
    let b = a;
    let c = a;
    let d = a;
    for (let at = input + stride * i, tap = filter; tap < end; at += 32, tap += 32) {
      const low = v128.load(tap);
      const high = v128.load(tap, 16);
      a = f32x4.add(a, inline.always(weighed(at, low, high)));
      b = f32x4.add(b, inline.always(weighed(at + stride, low, high)));
      c = f32x4.add(c, inline.always(weighed(at + 2 * stride, low, high)));
      d = f32x4.add(d, inline.always(weighed(at + 3 * stride, low, high)));
    }
    v128.store(signal + 4 * i, totals(a, b, c, d));
  }
}

function weighed(at: usize, low: v128, high: v128): v128 {
  return f32x4.add(f32x4.mul(v128.load(at), low), f32x4.mul(v128.load(at, 16), high));
}

export function resample(count: i32, first: f64, ratio: f64, origin: f64, taps: i32, phases: i32): void {
  if (phases == 1) return decimate(count, i32(ratio), taps);
  for (let i = 0; i < count; i++) {
    const position = (first + f64(i)) * ratio;
    const whole = floor(position);
    let at = input + 4 * i32(whole - origin);
    let tap = filter + 4 * i32((position - whole) * f64(phases)) * taps;
    let sum = f32x4.splat(0);
    for (const end = at + 4 * taps; at < end; at += 32, tap += 32) {
      sum = f32x4.add(sum, inline.always(weighed(at, v128.load(tap), v128.load(tap, 16))));
    }
    sum = f32x4.add(sum, v128.shuffle<f32>(sum, sum, 2, 3, 0, 1));
    store<f32>(signal + 4 * i, f32x4.extract_lane(sum, 0) + f32x4.extract_lane(sum, 1));
  }
}

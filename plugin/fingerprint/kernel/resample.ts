import { filter, input, signal } from './memory';

export function resample(count: i32, first: f64, ratio: f64, origin: f64, taps: i32, phases: i32): void {
  for (let i = 0; i < count; i++) {
    const position = (first + f64(i)) * ratio;
    const whole = floor(position);
    let at = input + 4 * i32(whole - origin);
    let tap = filter + 4 * i32((position - whole) * f64(phases)) * taps;
    let even = f32x4.splat(0);
    let odd = f32x4.splat(0);
    for (const end = at + 4 * taps; at < end; at += 32, tap += 32) {
      even = f32x4.add(even, f32x4.mul(v128.load(at), v128.load(tap)));
      odd = f32x4.add(odd, f32x4.mul(v128.load(at, 16), v128.load(tap, 16)));
    }
    let sum = f32x4.add(even, odd);
    sum = f32x4.add(sum, v128.shuffle<f32>(sum, sum, 2, 3, 0, 1));
    store<f32>(signal + 4 * i, f32x4.extract_lane(sum, 0) + f32x4.extract_lane(sum, 1));
  }
}

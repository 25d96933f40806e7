// The loops are unrolled, because a turn of a WebAssembly loop costs as much as the arithmetic on one vector.
import { filter, input, signal } from './memory';

/** The filter's length at 48 kHz, which has code of its own. */
const USUAL_TAPS = 32;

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

/** Eight samples from a byte offset, times their taps, summed into four lanes. */
function weighed(at: usize, low: v128, high: v128): v128 {
  return f32x4.add(f32x4.mul(v128.load(at, input), low), f32x4.mul(v128.load(at, input + 16), high));
}

function storeTotal(i: i32, lanes: v128): void {
  const pairs = f32x4.add(lanes, v128.shuffle<f64>(lanes, lanes, 1, 1));
  store<f32>(4 * i, f32x4.extract_lane(pairs, 0) + f32x4.extract_lane(pairs, 1), signal);
}

/** At a whole ratio, as from 48 kHz, every output has the same taps, and they stay in registers. */
function decimate(count: i32, ratio: i32): void {
  const a = v128.load(filter);
  const b = v128.load(filter + 16);
  const c = v128.load(filter + 32);
  const d = v128.load(filter + 48);
  const e = v128.load(filter + 64);
  const f = v128.load(filter + 80);
  const g = v128.load(filter + 96);
  const h = v128.load(filter + 112);
  for (let i = 0, at: usize = 0; i < count; i++, at += 4 * ratio) {
    const early = f32x4.add(inline.always(weighed(at, a, b)), inline.always(weighed(at + 32, c, d)));
    const late = f32x4.add(inline.always(weighed(at + 64, e, f)), inline.always(weighed(at + 96, g, h)));
    inline.always(storeTotal(i, f32x4.add(early, late)));
  }
}

export function resample(count: i32, first: f64, ratio: f64, origin: f64, taps: i32, phases: i32): void {
  if (phases == 1 && taps == USUAL_TAPS) return decimate(count, i32(ratio));
  for (let i = 0; i < count; i++) {
    const position = (first + f64(i)) * ratio;
    const whole = floor(position);
    let at: usize = 4 * i32(whole - origin);
    let tap = filter + 4 * i32((position - whole) * f64(phases)) * taps;
    let sum = f32x4.splat(0);
    for (const end = at + 4 * taps; at < end; at += 32, tap += 32) {
      sum = f32x4.add(sum, inline.always(weighed(at, v128.load(tap), v128.load(tap, 16))));
    }
    inline.always(storeTotal(i, sum));
  }
}

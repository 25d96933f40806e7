// A table holds what verifying needs of one block: its chance profiles, as in ../hits/density.ts, and its peaks with
// those of the neighbouring frames. Places are 16-bit counts of 1 / FRACTIONS, so that a vector holds eight.
import { whole } from './arithmetic';
import { frameTaps, heardBins, heardFrames, heardGrades, salience, stepTaps } from './memory';

/** The frames of a table. */
const ROWS = BLOCK + 2 * EDGE_FRAMES;

/** Where each part starts. The peaks' bins are followed by their frames, and then by a byte for each grade. */
export const BY_STEP = 0;
export const BY_FRAME = BY_STEP + 4 * STEP_PROFILE;
export const COUNT = BY_FRAME + 4 * FRAME_PROFILE;
/** The index of the first peak at or after each row. */
export const FIRSTS = COUNT + 2;
export const PEAK_BINS = FIRSTS + 2 * (ROWS + 1);

/** Bins are stored this much higher, and frames from this much before the block, so that neither is negative. */
export const BIN_BIAS = FRACTIONS / 2;
export const FRAME_BIAS = EDGE_FRAMES * FRACTIONS + FRACTIONS / 2;

let table: usize = 0;
let added = 0;

/** Starts a table of `count` peaks at an address. */
export function startTable(at: usize, count: i32): void {
  table = at;
  added = 0;
  // `memory.fill` would call out of WebAssembly.
  for (let i = 0; i < PEAK_BINS; i += 16) v128.store(at + i, i32x4.splat(0));
  store<u16>(at, count, COUNT);
}

/** Adds heard peaks [from, to), `offset` frames on. */
export function addToTable(from: i32, to: i32, offset: i32): void {
  const at = table;
  const total: i32 = load<u16>(at, COUNT);
  for (let i = from, n = added; i < to; i++, n++) {
    const frame =
      inline.always(whole(load<f32>(4 * i, heardFrames) * f32(FRACTIONS))) + offset * FRACTIONS + FRAME_BIAS;
    store<u16>(at + 2 * n, inline.always(whole(load<f32>(4 * i, heardBins) * f32(FRACTIONS))) + BIN_BIAS, PEAK_BINS);
    store<u16>(at + 2 * (total + n), frame, PEAK_BINS);
    store<u8>(at + 4 * total + n, inline.always(whole(load<f32>(4 * i, heardGrades))), PEAK_BINS);
    store<u16>(at + 2 * (frame >> ctz(FRACTIONS)), n + 1, FIRSTS + 2);
  }
  added += to - from;
}

/** Adds one peak's error density to a profile. `from` is where its reach starts, in fractions. */
function spread(profile: usize, from: i32, taps: usize, weight: f32): void {
  const tap = taps + 4 * TAPS * (-from & (FRACTIONS - 1));
  const at = profile + 4 * ((from + FRACTIONS - 1) >> ctz(FRACTIONS));
  v128.store(at, f32x4.add(v128.load(at), f32x4.mul(f32x4.splat(weight), v128.load(tap))));
  store<f32>(at, load<f32>(at, 16) + weight * load<f32>(tap, 16), 16);
}

function normalise(profile: usize, length: i32, total: f32, floor: f32): void {
  for (let at = profile; at < profile + 4 * length; at += 16) {
    v128.store(at, f32x4.pmax(f32x4.div(v128.load(at), f32x4.splat(total)), f32x4.splat(floor)));
  }
}

/** `analysed` is how many of the block's frames were. */
export function finishTable(analysed: f64, densityFloor: f64): void {
  const at = table;
  const count = added;
  for (let row = at + FIRSTS; row < at + FIRSTS + 2 * ROWS; row += 2) {
    store<u16>(row, max(load<u16>(row), load<u16>(row, 2)), 2);
  }
  let total: f32 = 0;
  const end: i32 = load<u16>(at, FIRSTS + 2 * (EDGE_FRAMES + BLOCK));
  for (let n: i32 = load<u16>(at, FIRSTS + 2 * EDGE_FRAMES); n < end; n++) {
    const weight = load<f32>(4 * i32(load<u8>(at + 4 * count + n, PEAK_BINS)), salience);
    const bin = i32(load<u16>(at + 2 * n, PEAK_BINS)) - BIN_BIAS;
    const frame = i32(load<u16>(at + 2 * (count + n), PEAK_BINS)) - FRAME_BIAS;
    inline.always(spread(at + BY_STEP, (bin - BIN_REACH) * STEPS_PER_BIN + MARGIN * FRACTIONS, stepTaps, weight));
    inline.always(spread(at + BY_FRAME, frame - FRAME_REACH + MARGIN * FRACTIONS, frameTaps, weight));
    total += weight;
  }
  total = max(total, 1);
  normalise(at + BY_STEP, STEP_PROFILE, 1, f32((densityFloor * total) / BINS));
  normalise(at + BY_FRAME, FRAME_PROFILE, total, f32(densityFloor / analysed));
}

// Whether a peak is hit is unpredictable, so each step is a loop of its own that hardly branches.
import { lowBits, whole } from './arithmetic';
import { binErrors, frameErrors, hitBins, hitCells, hitFrames, inFrequency, inTime } from './memory';
import { likelihoods, ratios, salience, survivals } from './memory';
import { BIN_BIAS, BY_FRAME, BY_STEP, COUNT, FIRSTS, FRAME_BIAS, PEAK_BINS } from './table';

/** Heard peaks that are compared at a time: the rows around a sought peak seldom hold more. */
const WIDTH = 48;
/** Pairs of a sought peak and a heard one near its frequency, in 16 bits each. A row has one such at most. */
const nearby = memory.data(4 * (2 * EDGE_FRAMES * MAX_SOUGHT + WIDTH), 16);

/** A bit for each of 16 bins that lies from `lowest` to twice BIN_REACH above it, a signed comparison of biased values. */
function binsWithin(at: usize, lowest: v128, range: v128): u64 {
  const low = i16x8.lt_s(i16x8.sub(v128.load(at, PEAK_BINS), lowest), range);
  const high = i16x8.lt_s(i16x8.sub(v128.load(at, PEAK_BINS + 16), lowest), range);
  return u64(i8x16.bitmask(i8x16.narrow_i16x8_s(low, high)));
}

/** Fills `nearby`, and returns the bytes that it takes. */
function listNearby(table: usize, count: i32): i32 {
  const range = i16x8.splat(i16(2 * BIN_REACH + 1 - 0x8000));
  let listed = 0;
  for (let n = 0; n < 4 * count; n += 4) {
    store<f32>(n, 0, ratios);
    const row = table + 2 * inline.always(whole(f64(load<f32>(n, hitFrames)) + 1));
    const bin = inline.always(whole(load<f32>(n, hitBins) * f32(FRACTIONS)));
    const lowest = i16x8.splat(i16(bin + BIN_BIAS - BIN_REACH + 0x8000));
    const end: i32 = load<u16>(row, FIRSTS + 4 * EDGE_FRAMES);
    let first: i32 = load<u16>(row, FIRSTS);
    do {
      const at = table + 2 * first;
      let near =
        inline.always(binsWithin(at, lowest, range)) | (inline.always(binsWithin(at + 32, lowest, range)) << 16);
      near = (near | (inline.always(binsWithin(at + 64, lowest, range)) << 32)) & lowBits(min(WIDTH, end - first));
      // Two at a time, and maybe past the last.
      const next = listed + 4 * i32(popcnt(near));
      do {
        store<u32>(listed, n | ((first + i32(ctz(near))) << 16), nearby);
        store<u32>(listed, n | ((first + i32(ctz((near &= near - 1)))) << 16), nearby + 4);
        listed += 8;
      } while ((near &= near - 1));
      listed = next;
    } while ((first += WIDTH) < end);
  }
  return listed;
}

/** Gives each sought peak the likeliest of the heard ones that were listed for it. */
function keepLikeliest(table: usize, listed: i32): void {
  const total: i32 = load<u16>(table, COUNT);
  for (let at = 0; at < listed; at += 4) {
    const n = load<u16>(at, nearby);
    const i: i32 = load<u16>(at, nearby + 2);
    const bin = f64(i32(load<u16>(table + 2 * i, PEAK_BINS)) - BIN_BIAS) / FRACTIONS;
    const frame = f64(i32(load<u16>(table + 2 * (total + i), PEAK_BINS)) - FRAME_BIAS) / FRACTIONS;
    const binError = bin - load<f32>(n, hitBins);
    const frameError = frame - load<f32>(n, hitFrames);
    if (abs(binError) >= f64(BIN_REACH) / FRACTIONS || abs(frameError) >= f64(FRAME_REACH) / FRACTIONS) continue;
    const timeEntry = inline.always(whole(abs(frameError) * (f64(TABLE_SIZE * FRACTIONS) / FRAME_REACH)));
    const frequencyEntry = inline.always(whole(abs(binError) * (f64(TABLE_SIZE * FRACTIONS) / BIN_REACH)));
    const weight: f64 = load<f32>(4 * i32(load<u8>(table + 4 * total + i, PEAK_BINS)), salience);
    const found = f32(weight * load<f32>(4 * timeEntry, inTime) * load<f32>(4 * frequencyEntry, inFrequency));
    if (found <= load<f32>(n, ratios)) continue;
    store<f32>(n, found, ratios);
    store<f32>(n, f32(frameError), frameErrors);
    store<f32>(n, f32(binError), binErrors);
  }
}

function multiplyLikelihood(at: usize, ratio: f64, level: usize): void {
  const survival = load<f64>(8 * level, survivals);
  store<f64>(at + 8 * level, load<f64>(at + 8 * level, likelihoods) * (1 - survival + survival * ratio), likelihoods);
}

function weighAgainstChance(table: usize, count: i32): void {
  for (let at = 0; at < 8 * STEPS * LEVELS; at += 8) store<f64>(at, 1, likelihoods);
  for (let n = 0; n < 4 * count; n += 4) {
    const frame: i32 = load<u16>(n, hitCells);
    const step: i32 = load<u16>(n, hitCells + 2);
    const chance =
      f64(load<f32>(table + 4 * step, BY_STEP + 4 * MARGIN)) * load<f32>(table + 4 * frame, BY_FRAME + 4 * MARGIN);
    const unbounded = f32x4.splat(f32(load<f32>(n, ratios) / chance));
    const ratio = f32x4.extract_lane(f32x4.pmin(unbounded, f32x4.splat(f32(MAX_RATIO))), 0);
    store<f32>(n, ratio, ratios);
    const at = 8 * LEVELS * (frame >> ctz(STEP));
    for (let level = 0; level < LEVELS; level++) inline.always(multiplyLikelihood(at, ratio, level));
  }
}

export function findHits(table: usize, count: i32): void {
  keepLikeliest(table, listNearby(table, count));
  weighAgainstChance(table, count);
}

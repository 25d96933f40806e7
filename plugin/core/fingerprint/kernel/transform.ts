// Four frames at a time, one in each lane, so that the FFT itself needs no shuffles.
import { power, signal, starts, twiddles, window } from './memory';

/** Bytes of one complex point: four real parts, then four imaginary parts. */
const POINT = 32;
const points = memory.data(POINT * BINS, 16);

function storeTransposed(to: usize, stride: usize, a: v128, b: v128, c: v128, d: v128): void {
  const abLow = v128.shuffle<f32>(a, b, 0, 4, 1, 5);
  const abHigh = v128.shuffle<f32>(a, b, 2, 6, 3, 7);
  const cdLow = v128.shuffle<f32>(c, d, 0, 4, 1, 5);
  const cdHigh = v128.shuffle<f32>(c, d, 2, 6, 3, 7);
  v128.store(to, v128.shuffle<f64>(abLow, cdLow, 0, 2));
  v128.store(to + stride, v128.shuffle<f64>(abLow, cdLow, 1, 3));
  v128.store(to + 2 * stride, v128.shuffle<f64>(abHigh, cdHigh, 0, 2));
  v128.store(to + 3 * stride, v128.shuffle<f64>(abHigh, cdHigh, 1, 3));
}

function startOf(row: i32, rows: i32): usize {
  return signal + 4 * i32(load<f32>(starts + 4 * min(row, rows - 1)));
}

function loadWindowed(row: i32, rows: i32): void {
  const a = startOf(row, rows);
  const b = startOf(row + 1, rows);
  const c = startOf(row + 2, rows);
  const d = startOf(row + 3, rows);
  for (let at: usize = 0; at < 8 * BINS; at += 16) {
    const weights = v128.load(window + at);
    inline.always(
      storeTransposed(
        points + 4 * at,
        16,
        f32x4.mul(v128.load(a + at), weights),
        f32x4.mul(v128.load(b + at), weights),
        f32x4.mul(v128.load(c + at), weights),
        f32x4.mul(v128.load(d + at), weights),
      ),
    );
  }
}

/** Stores a point times a twiddle factor, unless that is 1. */
function storeTwiddled(at: usize, x: v128, y: v128, isUnit: bool, cos: v128, sin: v128): void {
  v128.store(at, isUnit ? x : f32x4.sub(f32x4.mul(x, cos), f32x4.mul(y, sin)), points);
  v128.store(at, isUnit ? y : f32x4.add(f32x4.mul(x, sin), f32x4.mul(y, cos)), points + 16);
}

/** The butterflies that start at point k of each group of four spans. They share their twiddle factors. */
function butterflies(k: usize, span: usize, twiddle: usize, isUnit: bool): void {
  const cosB = v128.load32_splat(twiddle, twiddles);
  const sinB = v128.load32_splat(twiddle, twiddles + 4);
  const cosC = v128.load32_splat(2 * twiddle, twiddles);
  const sinC = v128.load32_splat(2 * twiddle, twiddles + 4);
  const cosD = v128.load32_splat(3 * twiddle, twiddles);
  const sinD = v128.load32_splat(3 * twiddle, twiddles + 4);
  let a = POINT * k;
  do {
    const b = a + span;
    const c = b + span;
    const d = c + span;
    const sumRe = f32x4.add(v128.load(a, points), v128.load(c, points));
    const diffRe = f32x4.sub(v128.load(a, points), v128.load(c, points));
    const sumIm = f32x4.add(v128.load(a, points + 16), v128.load(c, points + 16));
    const diffIm = f32x4.sub(v128.load(a, points + 16), v128.load(c, points + 16));
    const oddSumRe = f32x4.add(v128.load(b, points), v128.load(d, points));
    const oddDiffRe = f32x4.sub(v128.load(b, points), v128.load(d, points));
    const oddSumIm = f32x4.add(v128.load(b, points + 16), v128.load(d, points + 16));
    const oddDiffIm = f32x4.sub(v128.load(b, points + 16), v128.load(d, points + 16));
    v128.store(a, f32x4.add(sumRe, oddSumRe), points);
    v128.store(a, f32x4.add(sumIm, oddSumIm), points + 16);
    inline.always(storeTwiddled(c, f32x4.sub(sumRe, oddSumRe), f32x4.sub(sumIm, oddSumIm), isUnit, cosC, sinC));
    inline.always(storeTwiddled(b, f32x4.add(diffRe, oddDiffIm), f32x4.sub(diffIm, oddDiffRe), isUnit, cosB, sinB));
    inline.always(storeTwiddled(d, f32x4.sub(diffRe, oddDiffIm), f32x4.add(diffIm, oddDiffRe), isUnit, cosD, sinD));
  } while ((a += 4 * span) < POINT * BINS);
}

/** Radix 4, decimation in frequency. A third of the twiddle factors are 1, and have a loop of their own. */
function fft(): void {
  for (let quarter: usize = BINS / 4, stride: usize = 16; quarter >= 1; quarter >>= 2, stride <<= 2) {
    inline.always(butterflies(0, POINT * quarter, 0, true));
    for (let k: usize = 1; k < quarter; k++) inline.always(butterflies(k, POINT * quarter, k * stride, false));
  }
}

/** Where the FFT leaves each output: at the index with its base-4 digits reversed. */
const digitReversed = memory.data(2 * (BINS + 1), 16);
for (let i = 0; i < BINS; i++) {
  store<u16>(2 * i, POINT * (((i & 3) << 6) | ((i & 12) << 2) | ((i & 48) >> 2) | (i >> 6)), digitReversed);
}

/** The power of each bin, for four frames. One more than the bins, for the mirror of bin 0. */
const spectrum = memory.data(16 * (BINS + 1), 16);

/** The real FFT, from the complex one of half the size. A bin and its mirror share most of their work. */
function splitRealSpectrum(): void {
  const quarter = f32x4.splat(0.25);
  for (let bin = 0; bin <= BINS / 2; bin++) {
    const a = load<u16>(2 * bin, digitReversed);
    const b = load<u16>(2 * (BINS - bin), digitReversed);
    const cos = v128.load32_splat(8 * bin, twiddles);
    const sin = v128.load32_splat(8 * bin, twiddles + 4);
    const evenRe = f32x4.add(v128.load(a, points), v128.load(b, points));
    const oddIm = f32x4.sub(v128.load(b, points), v128.load(a, points));
    const evenIm = f32x4.sub(v128.load(a, points + 16), v128.load(b, points + 16));
    const oddRe = f32x4.add(v128.load(a, points + 16), v128.load(b, points + 16));
    const x = f32x4.sub(f32x4.mul(oddRe, cos), f32x4.mul(oddIm, sin));
    const y = f32x4.add(f32x4.mul(oddRe, sin), f32x4.mul(oddIm, cos));
    v128.store(16 * bin, f32x4.mul(quarter, squared(f32x4.add(evenRe, x), f32x4.add(evenIm, y))), spectrum);
    v128.store(16 * (BINS - bin), f32x4.mul(quarter, squared(f32x4.sub(evenRe, x), f32x4.sub(evenIm, y))), spectrum);
  }
}

function squared(x: v128, y: v128): v128 {
  return f32x4.add(f32x4.mul(x, x), f32x4.mul(y, y));
}

export function transform(rows: i32): void {
  for (let row = 0; row < rows; row += 4) {
    loadWindowed(row, rows);
    fft();
    splitRealSpectrum();
    for (let at = spectrum, to = power + 4 * (row * ROW + ROW_PADDING); at < spectrum + 16 * BINS; at += 64, to += 16) {
      inline.always(
        storeTransposed(to, 4 * ROW, v128.load(at), v128.load(at, 16), v128.load(at, 32), v128.load(at, 48)),
      );
    }
  }
}

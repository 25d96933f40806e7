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

function storeTwiddled(at: usize, x: v128, y: v128, twiddle: i32): void {
  // A third of the twiddle factors are 1.
  if (!twiddle) {
    v128.store(at, x);
    v128.store(at, y, 16);
  } else {
    const cos = v128.load32_splat(twiddles + 4 * twiddle);
    const sin = v128.load32_splat(twiddles + 4 * twiddle, 4);
    v128.store(at, f32x4.sub(f32x4.mul(x, cos), f32x4.mul(y, sin)));
    v128.store(at, f32x4.add(f32x4.mul(x, sin), f32x4.mul(y, cos)), 16);
  }
}

/** Radix 4, decimation in frequency. */
function fft(): void {
  for (let quarter = BINS / 4, stride = 4; quarter >= 1; quarter >>= 2, stride <<= 2) {
    const span: usize = POINT * quarter;
    for (let k = 0; k < quarter; k++) {
      for (let a = points + POINT * k; a < points + POINT * BINS; a += 4 * span) {
        const b = a + span;
        const c = b + span;
        const d = c + span;
        const sumRe = f32x4.add(v128.load(a), v128.load(c));
        const sumIm = f32x4.add(v128.load(a, 16), v128.load(c, 16));
        const diffRe = f32x4.sub(v128.load(a), v128.load(c));
        const diffIm = f32x4.sub(v128.load(a, 16), v128.load(c, 16));
        const oddSumRe = f32x4.add(v128.load(b), v128.load(d));
        const oddSumIm = f32x4.add(v128.load(b, 16), v128.load(d, 16));
        const oddDiffRe = f32x4.sub(v128.load(b), v128.load(d));
        const oddDiffIm = f32x4.sub(v128.load(b, 16), v128.load(d, 16));
        v128.store(a, f32x4.add(sumRe, oddSumRe));
        v128.store(a, f32x4.add(sumIm, oddSumIm), 16);
        inline.always(storeTwiddled(b, f32x4.add(diffRe, oddDiffIm), f32x4.sub(diffIm, oddDiffRe), k * stride));
        inline.always(storeTwiddled(c, f32x4.sub(sumRe, oddSumRe), f32x4.sub(sumIm, oddSumIm), 2 * k * stride));
        inline.always(storeTwiddled(d, f32x4.sub(diffRe, oddDiffIm), f32x4.add(diffIm, oddDiffRe), 3 * k * stride));
      }
    }
  }
}

/** Where the FFT leaves output i: the index with its base-4 digits reversed. */
function digitReversed(i: i32): usize {
  return points + POINT * (((i & 3) << 6) | ((i & 12) << 2) | ((i & 48) >> 2) | (i >> 6));
}

/** The power of each bin, for four frames. One more than the bins, for the mirror of bin 0. */
const spectrum = memory.data(16 * (BINS + 1), 16);

/** The real FFT, from the complex one of half the size. A bin and its mirror share most of their work. */
function splitRealSpectrum(): void {
  const quarter = f32x4.splat(0.25);
  for (let bin = 0; bin <= BINS / 2; bin++) {
    const a = inline.always(digitReversed(bin));
    const b = inline.always(digitReversed((BINS - bin) & (BINS - 1)));
    const cos = v128.load32_splat(8 * bin, twiddles);
    const sin = v128.load32_splat(8 * bin, twiddles + 4);
    const evenRe = f32x4.add(v128.load(a), v128.load(b));
    const evenIm = f32x4.sub(v128.load(a, 16), v128.load(b, 16));
    const oddRe = f32x4.add(v128.load(a, 16), v128.load(b, 16));
    const oddIm = f32x4.sub(v128.load(b), v128.load(a));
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

// A real FFT by way of a complex one of half the size, with the even samples real and the odd ones imaginary.
import { BINS, FFT_SIZE } from '../grid.ts';
import { ROW, ROW_PADDING, type Kernel, type Workspace } from '../kernel.ts';

export function createTransform({ signal, starts, window: hann, twiddles, power }: Workspace): Kernel['transform'] {
  /** Real and imaginary parts, interleaved. */
  const points = new Float64Array(FFT_SIZE);
  /** Where the FFT leaves each of its outputs: the index with its base-4 digits reversed. */
  const digitReversed = Uint16Array.from(
    { length: BINS + 1 },
    (_, i) => 2 * (((i & 3) << 6) | ((i & 12) << 2) | ((i & 48) >> 2) | ((i >> 6) & 3)),
  );

  function loadWindowed(start: number): void {
    for (let i = 0; i < FFT_SIZE; i += 4) {
      const at = (start + i) | 0;
      points[i] = signal[at] * hann[i];
      points[i + 1] = signal[at + 1] * hann[i + 1];
      points[i + 2] = signal[at + 2] * hann[i + 2];
      points[i + 3] = signal[at + 3] * hann[i + 3];
    }
  }

  /** One pass of radix 4, decimation in frequency, over points `span` floats apart. */
  function pass(span: number): void {
    const stride = (FFT_SIZE / 2 / span) | 0;
    for (let k = 0; k < span; k += 2) {
      const twiddle = (k * stride) | 0;
      const cosB = twiddles[twiddle];
      const sinB = twiddles[twiddle + 1];
      const cosC = twiddles[2 * twiddle];
      const sinC = twiddles[2 * twiddle + 1];
      const cosD = twiddles[3 * twiddle];
      const sinD = twiddles[3 * twiddle + 1];
      for (let a = k; a < FFT_SIZE; a += 4 * span) {
        const b = (a + span) | 0;
        const c = (b + span) | 0;
        const d = (c + span) | 0;
        const sumRe = points[a] + points[c];
        const diffRe = points[a] - points[c];
        const sumIm = points[a | 1] + points[c | 1];
        const diffIm = points[a | 1] - points[c | 1];
        const oddSumRe = points[b] + points[d];
        const oddDiffRe = points[b] - points[d];
        const oddSumIm = points[b | 1] + points[d | 1];
        const oddDiffIm = points[b | 1] - points[d | 1];
        points[a] = sumRe + oddSumRe;
        points[a | 1] = sumIm + oddSumIm;
        storeTwiddled(b, diffRe + oddDiffIm, diffIm - oddDiffRe, cosB, sinB);
        storeTwiddled(c, sumRe - oddSumRe, sumIm - oddSumIm, cosC, sinC);
        storeTwiddled(d, diffRe - oddDiffIm, diffIm + oddDiffRe, cosD, sinD);
      }
    }
  }

  function storeTwiddled(at: number, x: number, y: number, cos: number, sin: number): void {
    points[at] = x * cos - y * sin;
    points[at | 1] = x * sin + y * cos;
  }

  /** A bin and its mirror share most of their work. */
  function splitRealSpectrum(out: number): void {
    for (let bin = 0; bin <= BINS / 2; bin++) {
      const a = digitReversed[bin];
      const b = digitReversed[BINS - bin];
      const evenRe = points[a] + points[b];
      const oddIm = points[b] - points[a];
      const evenIm = points[a + 1] - points[b + 1];
      const oddRe = points[a + 1] + points[b + 1];
      const x = oddRe * twiddles[2 * bin] - oddIm * twiddles[2 * bin + 1];
      const y = oddRe * twiddles[2 * bin + 1] + oddIm * twiddles[2 * bin];
      power[out + bin] = 0.25 * ((evenRe + x) * (evenRe + x) + (evenIm + y) * (evenIm + y));
      if (bin) power[out + BINS - bin] = 0.25 * ((evenRe - x) * (evenRe - x) + (evenIm - y) * (evenIm - y));
    }
  }

  return (rows) => {
    for (let row = 0; row < rows; row++) {
      loadWindowed(starts[row] | 0);
      for (let span = FFT_SIZE / 4; span >= 2; span >>= 2) pass(span);
      splitRealSpectrum(row * ROW + ROW_PADDING);
    }
  };
}

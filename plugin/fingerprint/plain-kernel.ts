// The kernel in plain JavaScript, for pages that forbid WebAssembly. kernel/ holds the same steps in SIMD.
import { BINS, FFT_SIZE } from './grid.ts';
import { createWorkspace, ROW, ROW_PADDING, type Kernel } from './kernel.ts';
import { CLEAR, CLEAR_RADIUS, FAINT, FAINT_RADIUS, FRACTIONS, POWER_FLOOR, STRONG } from './peaks.ts';

function downmix(channels: readonly Float32Array[], from: number, mono: Float32Array): void {
  const length = mono.length;
  const [left, right] = channels;
  if (!right) return mono.set(left.subarray(from, from + length));
  const gain = 1 / channels.length;
  for (let i = 0; i < length; i++) mono[i] = gain * (left[from + i] + right[from + i]);
  for (const channel of channels.slice(2)) {
    for (let i = 0; i < length; i++) mono[i] += gain * channel[from + i];
  }
}

/** A parabola through three log powers has its top this far from the middle one: just under half a step at most. */
function vertex(before: number, peak: number, after: number): number {
  const rise = Math.log(peak / (before + 1e-20));
  const fall = Math.log(peak / (after + 1e-20));
  return rise + fall > 0 ? Math.round(((FRACTIONS / 2 - 1) * (rise - fall)) / (rise + fall)) / FRACTIONS : 0;
}

export function createPlainKernel(): Kernel {
  const workspace = createWorkspace((length) => new Float32Array(length));
  const { input, filter, signal, starts, window: hann, twiddles, power } = workspace;
  const re = new Float64Array(BINS);
  const hopefuls = new Int32Array(BINS);
  const im = new Float64Array(BINS);
  /** Where the FFT leaves each of its outputs: the index with its base-4 digits reversed. */
  const place = Uint8Array.from(re, (_, i) => ((i & 3) << 6) | ((i & 12) << 2) | ((i & 48) >> 2) | (i >> 6));

  function halve(count: number): void {
    for (let i = 0; i < count; i++) input[i] = 0.5 * (input[2 * i] + input[2 * i + 1]);
  }

  /** At a whole ratio, as from 48 kHz, every output has the same taps, and four outputs share each load of them. */
  function decimate(count: number, ratio: number, taps: number): void {
    for (let i = 0; i < count; i += 4) {
      let [a, b, c, d] = [0, 0, 0, 0];
      for (let tap = 0, at = i * ratio; tap < taps; tap++, at++) {
        const weight = filter[tap];
        a += weight * input[at];
        b += weight * input[at + ratio];
        c += weight * input[at + 2 * ratio];
        d += weight * input[at + 3 * ratio];
      }
      signal[i] = a;
      signal[i + 1] = b;
      signal[i + 2] = c;
      signal[i + 3] = d;
    }
  }

  function resample(count: number, first: number, ratio: number, origin: number, taps: number, phases: number): void {
    if (phases === 1) return decimate(count, ratio | 0, taps);
    for (let i = 0; i < count; i++) {
      const position = (first + i) * ratio;
      const whole = Math.floor(position);
      let at = (whole - origin) | 0;
      let tap = (((position - whole) * phases) | 0) * taps;
      let even = 0;
      let odd = 0;
      for (const end = at + taps; at < end; at += 4, tap += 4) {
        even += input[at] * filter[tap] + input[at + 2] * filter[tap + 2];
        odd += input[at + 1] * filter[tap + 1] + input[at + 3] * filter[tap + 3];
      }
      signal[i] = even + odd;
    }
  }

  function storeTurned(at: number, x: number, y: number, turn: number): void {
    re[at] = x * twiddles[turn] - y * twiddles[turn + 1];
    im[at] = x * twiddles[turn + 1] + y * twiddles[turn];
  }

  /** Radix 4, decimation in frequency. */
  function fft(): void {
    for (let quarter = BINS / 4, stride = 4; quarter >= 1; quarter >>= 2, stride <<= 2) {
      for (let k = 0; k < quarter; k++) {
        for (let a = k; a < BINS; a += 4 * quarter) {
          const b = a + quarter;
          const c = b + quarter;
          const d = c + quarter;
          const sumRe = re[a] + re[c];
          const sumIm = im[a] + im[c];
          const diffRe = re[a] - re[c];
          const diffIm = im[a] - im[c];
          const oddSumRe = re[b] + re[d];
          const oddSumIm = im[b] + im[d];
          const oddDiffRe = re[b] - re[d];
          const oddDiffIm = im[b] - im[d];
          re[a] = sumRe + oddSumRe;
          im[a] = sumIm + oddSumIm;
          storeTurned(b, diffRe + oddDiffIm, diffIm - oddDiffRe, k * stride);
          storeTurned(c, sumRe - oddSumRe, sumIm - oddSumIm, 2 * k * stride);
          storeTurned(d, diffRe - oddDiffIm, diffIm + oddDiffRe, 3 * k * stride);
        }
      }
    }
  }

  /** A real FFT by way of a complex one of half the size, with the even samples real and the odd ones imaginary. */
  function transform(rows: number): void {
    for (let row = 0; row < rows; row++) {
      const start = starts[row] | 0;
      for (let i = 0; i < FFT_SIZE; i += 2) {
        re[i >> 1] = signal[start + i] * hann[i];
        im[i >> 1] = signal[start + i + 1] * hann[i + 1];
      }
      fft();
      const out = row * ROW + ROW_PADDING;
      for (let bin = 0; bin <= BINS / 2; bin++) {
        const a = place[bin];
        const b = place[(BINS - bin) & (BINS - 1)];
        const evenRe = re[a] + re[b];
        const evenIm = im[a] - im[b];
        const oddRe = im[a] + im[b];
        const oddIm = re[b] - re[a];
        const x = oddRe * twiddles[2 * bin] - oddIm * twiddles[2 * bin + 1];
        const y = oddRe * twiddles[2 * bin + 1] + oddIm * twiddles[2 * bin];
        power[out + bin] = 0.25 * ((evenRe + x) * (evenRe + x) + (evenIm + y) * (evenIm + y));
        if (bin) power[out + BINS - bin] = 0.25 * ((evenRe - x) * (evenRe - x) + (evenIm - y) * (evenIm - y));
      }
    }
  }

  function isHighest(at: number, frames: number, bins: number): boolean {
    const level = power[at];
    for (let reach = 0; reach <= frames * ROW; reach += ROW) {
      for (let i = at - bins; i <= at + bins; i++) {
        if (power[i - reach] > level || power[i + reach] > level) return false;
      }
    }
    return true;
  }

  /**
   * Lists the cells of a row that pass the first tests for a peak. It does so without branches, since each test is a
   * coin toss. Of equal neighbours, as a steady tone makes, only the first can be a peak.
   */
  function shortlist(start: number): number {
    let count = 0;
    for (let at = start, left = 0, level = power[at]; at < start + BINS; at++) {
      const right = power[at + 1];
      hopefuls[count] = at;
      count += +(level > left) & +(level >= right);
      left = level;
      level = right;
    }
    let kept = 0;
    for (let i = 0; i < count; i++) {
      const at = hopefuls[i];
      const level = power[at];
      const inTime = +(level > power[at - ROW]) & +(level > power[at - 2 * ROW]) & +(level >= power[at + ROW]);
      const inBins = +(level > power[at - 2]) & +(level > power[at - 3]) & +(level >= power[at + 2]);
      hopefuls[kept] = at;
      kept += inTime & inBins & +(level >= power[at + 2 * ROW]) & +(level >= power[at + 3]) & +(level > POWER_FLOOR);
    }
    return kept;
  }

  function pick(from: number, to: number, strongFrames: number, strongBins: number): number {
    let count = 0;
    for (let row = from; row < to; row++) {
      const start = row * ROW + ROW_PADDING;
      for (let i = 0, kept = shortlist(start); i < kept; i++) {
        const at = hopefuls[i];
        if (!isHighest(at, FAINT_RADIUS.frames, FAINT_RADIUS.bins)) continue;
        const level = power[at];
        const bin = at - start;
        const clear = isHighest(
          at,
          Math.min(CLEAR_RADIUS.frames, strongFrames),
          Math.min(CLEAR_RADIUS.bins, strongBins),
        );
        workspace.frames[count] = row - from + vertex(power[at - ROW], level, power[at + ROW]);
        workspace.bins[count] = bin + vertex(power[at - 1], level, power[at + 1]);
        workspace.grades[count] = !clear ? FAINT : isHighest(at, strongFrames, strongBins) ? STRONG : CLEAR;
        count++;
      }
    }
    return count;
  }

  return { workspace, downmix, halve, resample, transform, pick };
}

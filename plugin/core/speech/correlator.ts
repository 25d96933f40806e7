// A quick and rough search: runs of lines are slid over the media whole, by their starts alone.
import { lengthOf, overlapOf, type TimeRange } from '../time/ranges.ts';
import { BLOCK, NEARBY, type Likelihood } from './likelihood.ts';
import { OPENINGS, spanOfLines, type Line } from './lines.ts';
import { spanOf, STEP_SECONDS, toSteps } from './observations.ts';
import { spreadOf } from './timing-model.ts';

/** The least that a line's start counts for, so that one which is not heard does not sink its run. */
const FLOOR = 0.2;

export class Correlator {
  readonly #likelihood: Likelihood;
  readonly #curves: Float32Array[] = [];

  /** It goes by the style that is neither the tightest nor the loosest. */
  constructor(likelihoods: readonly Likelihood[]) {
    this.#likelihood = likelihoods.toSorted((a, b) => spreadOf(a.style) - spreadOf(b.style))[likelihoods.length >> 1];
  }

  /** The best offset of a run among some, and by how much it beats chance there, as a logarithm. */
  peak(run: readonly Line[], rate: number, offsets: TimeRange): { offset: number; score: number } {
    const { observations } = this.#likelihood;
    const { first, levels } = observations;
    const heard = spanOf(observations);
    const near = overlapOf(offsets, {
      start: heard.start - run[run.length - 1].start / rate,
      end: heard.end - run[0].start / rate,
    });
    const origin = toSteps(near.start);
    const sums = new Float32Array(Math.max(0, toSteps(near.end) - origin) + 1);
    const audible = run.filter(({ voice }) => voice !== 'silent');
    const curves = audible.map((line) => this.#curve(OPENINGS.indexOf(line.opening)));
    const zeros = audible.map(({ start }) => toSteps(start / rate) + origin - first);
    for (let i = 0; i < audible.length; i++) {
      const isInside = (zero: number) => zero >= 0 && zero + sums.length < levels.length;
      if (isInside(zeros[i]) && isInside(zeros[i + 3])) {
        addFour(sums, curves.slice(i, i + 4), zeros.slice(i, i + 4));
        i += 3;
      } else addOne(sums, curves[i], zeros[i]);
    }
    let best = 0;
    for (let k = 1; k < sums.length; k++) if (sums[k] > sums[best]) best = k;
    return { offset: (origin + best) * STEP_SECONDS, score: sums[best] - Math.log(1 + toSteps(lengthOf(offsets))) };
  }

  /** The logarithm of the rate of starts, against its mean nearby. */
  #curve(opening: number): Float32Array {
    if (this.#curves[opening]) return this.#curves[opening];
    const starts = this.#likelihood.starts(opening);
    const curve = new Float32Array(starts.length);
    const sums = new Float64Array(starts.length + 1);
    for (let i = 0; i < starts.length; i++) sums[i + 1] = sums[i] + starts[i];
    for (const { start, end } of this.#likelihood.observations.heard) {
      for (let i = start; i < end; i++) {
        const from = Math.max(start, i - BLOCK * NEARBY);
        const to = Math.min(end, i + BLOCK * NEARBY);
        curve[i] = Math.log(FLOOR + ((1 - FLOOR) * starts[i] * (to - from)) / (sums[to] - sums[from]));
      }
    }
    return (this.#curves[opening] = curve);
  }
}

function addOne(sums: Float32Array, curve: Float32Array, zero: number): void {
  const end = Math.min(sums.length, curve.length - zero) | 0;
  for (let k = Math.max(0, -zero) | 0, at = (zero + k) | 0; k < end; k++) sums[k] += curve[at++];
}

/** The same for four curves that need no clipping, since an iteration costs more than a look-up does. */
function addFour(sums: Float32Array, curves: Float32Array[], zeros: number[]): void {
  const part = (n: number) => curves[n].subarray(zeros[n]);
  const a = part(0);
  const b = part(1);
  const c = part(2);
  const d = part(3);
  for (let k = 0; k < sums.length; k++) sums[k] += a[k] + b[k] + c[k] + d[k];
}

/** The lines in runs of about equal length, of at most so many seconds. */
export function runsOf(lines: readonly Line[], seconds: number): Line[][] {
  const runs: Line[][] = [];
  const length = (spanOfLines(lines) + 1) / Math.ceil((spanOfLines(lines) + 1) / seconds);
  for (const line of lines) (runs[Math.floor((line.start - lines[0].start) / length)] ??= []).push(line);
  return runs.filter(Boolean);
}

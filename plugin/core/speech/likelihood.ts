// A line's likelihood ratio at an offset: how much better it lies there than at the other offsets nearby. That is the
// null from the data. Whatever the recording and however wrong the style, a line of the wrong file has a ratio of 1 on
// average, so the product over a wrong file passes x at most once in x times.
import type { Range } from '../time/ranges.ts';
import { LONG_PAUSE, OPENINGS, type Line } from './lines.ts';
import { toSteps, type Observations } from './observations.ts';
import {
  binOf,
  blur,
  FIRST_LAG,
  layoutOf,
  LEVELS,
  ratesOf,
  type Factors,
  type Layout,
  type Stretch,
  type TimingStyle,
} from './timing-model.ts';
import { TIMING_STYLES } from './timing-styles.ts';

/** Offsets that share their null, and the number of such blocks on either side that it is the mean of: about 20 s. */
export const BLOCK = 32;
export const NEARBY = 10;
/** The least null, where the usual one is 1. So a line loses by lying where nobody speaks at all. */
const MIN_NULL = 0.15;
/** Steps: a line counts if it starts no more than this before what was heard, and at least this before its end. */
const EDGE = { before: 4, after: toSteps(0.6) };
/** The chance that a long pause is a break in the file alone, so that its silence is not heard. */
const CLOSED = 0.4;

export class Likelihood {
  readonly #starts: Float32Array[] = [];
  #onsets?: Float32Array;
  #ends?: Float32Array;
  #raw = new Float64Array(0);
  #other = new Float64Array(0);

  constructor(
    readonly observations: Observations,
    readonly style: TimingStyle,
  ) {}

  /** Whether a line can be heard at all in this style. */
  hears({ voice }: Line): boolean {
    return voice === 'spoken' || (voice === 'sung' && this.style.hearsSongs);
  }

  /** The rate at which cues of an opening start, at each step of the observations. */
  starts(opening: number): Float32Array {
    const { observations, style } = this;
    this.#onsets ??= ratesOf(observations.onset, style.onset);
    return (this.#starts[opening] ??= blur(
      ratesOf(observations.opening, style.opening[opening], this.#onsets),
      style.startLags,
      FIRST_LAG.start,
    ));
  }

  /** Writes a line's ratio at offsets of `offset`, `offset` + 1, … steps. It is 1 where nothing was heard. */
  scan(line: Line, rate: number, offset: number, ratios: Float64Array): void {
    ratios.fill(1);
    if (!this.hears(line)) return;
    const layout = layoutOf(line, rate);
    this.#scanLayout(layout, offset, ratios);
    const [before, after] = [line.pauseBefore, line.pauseAfter].map((pause) => pause >= LONG_PAUSE);
    if (!before && !after) return;

    if (this.#other.length !== ratios.length) this.#other = new Float64Array(ratios.length);
    const other = this.#other.fill(1);
    const closed = {
      ...layout,
      ...(before && {
        opening: OPENINGS.indexOf('sentence'),
        stretches: layout.stretches.filter(({ table }) => table !== 'pause'),
      }),
      ...(after && { end: undefined }),
    };
    this.#scanLayout(closed, offset, other);
    for (let k = 0; k < ratios.length; k++) ratios[k] += CLOSED * (other[k] - ratios[k]);
  }

  #scanLayout(layout: Layout, offset: number, ratios: Float64Array): void {
    const zero = layout.start + offset - this.observations.first;
    for (const run of this.observations.heard) {
      const [low, high] = [run.start - EDGE.before, run.end - EDGE.after];
      const wanted = { start: Math.max(low, zero), end: Math.min(high, zero + ratios.length) };
      if (wanted.end <= wanted.start) continue;
      const blockOf = (step: number) => Math.floor((step - low) / BLOCK);
      const [firstBlock, lastBlock] = [blockOf(wanted.start), blockOf(wanted.end - 1)];
      const start = low + BLOCK * Math.max(0, firstBlock - NEARBY);
      const end = Math.min(high, low + BLOCK * (lastBlock + NEARBY + 1));
      const raw = this.#rawRates(layout, { start, end });
      const sums = blockSums(raw, end - start);
      for (let block = firstBlock - blockOf(start); block <= lastBlock - blockOf(start); block++) {
        const from = Math.max(0, block - NEARBY);
        const to = Math.min(sums.length - 1, block + NEARBY + 1);
        const mean = (sums[to] - sums[from]) / (Math.min(end - start, BLOCK * to) - BLOCK * from);
        const scale = 1 / Math.max(MIN_NULL, mean);
        const last = Math.min(wanted.end - start, BLOCK * (block + 1));
        for (let i = Math.max(wanted.start - start, BLOCK * block); i < last; i++) {
          ratios[start + i - zero] = scale * raw[i];
        }
      }
    }
  }

  /** The product of a line's factors if it starts at each of the steps. The array is used again, and may be longer. */
  #rawRates({ opening, end, stretches }: Layout, steps: Range): Float64Array {
    const { observations, style } = this;
    const [first, count] = [steps.start | 0, (steps.end - steps.start) | 0];
    if (this.#raw.length < count) this.#raw = new Float64Array(2 * count);
    const raw = this.#raw;
    const starts = this.starts(opening);
    raw.set(starts.subarray(first, first + count));
    if (end !== undefined) {
      this.#ends ??= blur(ratesOf(observations.release, style.release), style.endLags, FIRST_LAG.end);
      multiply(raw, this.#ends.subarray(first + end, first + end + count));
    }
    for (const stretch of stretches) {
      weigh(raw, count, style[stretch.table][stretch.row], observations[stretch.sums], stretch, first);
    }
    return raw;
  }
}

function multiply(rates: Float64Array, factors: Float32Array): void {
  for (let i = 0; i < factors.length; i++) rates[i] *= factors[i];
}

const TABLE = new Float64Array(LEVELS);

/** Multiplies the first `count` rates by a stretch's factor, for a line that starts at each step from `first` on. */
function weigh(
  rates: Float64Array,
  count: number,
  factors: Factors,
  sums: Float64Array,
  stretch: Stretch,
  first: number,
) {
  const table = TABLE;
  table.set(factors);
  const from = (first + stretch.from) | 0;
  const to = (first + stretch.to) | 0;
  const scale = +stretch.scale;
  for (let i = 0; i < count; i++) rates[i] *= table[binOf((sums[to + i] - sums[from + i]) * scale)];
}

/** One for each style of timing that the observations can show. */
export const likelihoodsFor = (observations: Observations): Likelihood[] =>
  TIMING_STYLES.filter(({ by }) => by === observations.by).map((style) => new Likelihood(observations, style));

/** The running sum of the first `count` values, at the start of each block and at their end. */
function blockSums(values: Float64Array, count: number): Float64Array {
  const sums = new Float64Array(Math.ceil(count / BLOCK) + 1);
  for (let block = 1, i = 0, sum = 0; block < sums.length; block++) {
    for (const end = Math.min(count, BLOCK * block); i < end; i++) sum += values[i];
    sums[block] = sum;
  }
  return sums;
}

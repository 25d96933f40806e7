// Which speeds are worth a search. Runs of lines are slid over the media whole, by their starts alone. Short runs bear a
// rough speed, and longer and longer ones then narrow it down.
import { PAL, USUAL_RATES } from '../match/speeds.ts';
import type { TimeRange } from '../time/ranges.ts';
import { BLOCK, NEARBY, type Likelihood } from './likelihood.ts';
import { OPENINGS, type Line } from './lines.ts';
import { STEP_SECONDS, toSteps } from './observations.ts';
import { spreadOf } from './timing-model.ts';

/** A rate, and the logarithm of its prior probability. */
export interface Candidate {
  rate: number;
  prior: number;
}

export const MAIN_RATES = [1, PAL, 1 / PAL];
const SLOWEST = 1 / 1.35;
const FASTEST = 1 / 0.74;
/** What a file made at the wrong frame rate is off by, but for the rates that matching knows. */
const FRAME_RATIOS = [30 / 25, 30 / 25.025, 30 / 24].flatMap((ratio) => [ratio, 1 / ratio]);
const PRIORS = { same: 0.6, pal: 0.13, usual: 0.015, frames: 0.005, odd: 0.05 };

/** The rates that have a cause, the likeliest first. */
const KNOWN: Candidate[] = [...new Set([...MAIN_RATES, ...USUAL_RATES, ...FRAME_RATIOS])].map((rate) => {
  const kind = MAIN_RATES.includes(rate) ? 'pal' : USUAL_RATES.includes(rate) ? 'usual' : 'frames';
  return { rate, prior: Math.log(PRIORS[rate === 1 ? 'same' : kind]) };
});

/** Seconds by which two rates must part over a run to be worth telling apart. */
const CREEP = 0.35;
/** Seconds of the shortest runs, and how many times as long each later kind is. */
const FIRST_RUN = 60;
const GROWTH = 4;
const LONGEST_RUN = 1000;
/** A rate at which runs of so many seconds beat chance by this much needs no rival. */
const OBVIOUS = { seconds: 500, score: 60 };
/** Rates that go on to the next kind of run. */
const KEPT = 3;
/** A rate that ends this far behind the best is not worth a search. */
const BEHIND = 5;
/** Sums of a line at an offset that one kind of run may cost, and the least and most lines that it takes in. */
const BUDGET = { sums: 5e7, least: 40, most: 250 };
/** The least that a line's start counts for, so that one which is not heard does not sink its run. */
const FLOOR = 0.2;

/** Whether two rates put lines that span so many seconds in different places. */
export const differ = (a: number, b: number, seconds: number): boolean => seconds * Math.abs(1 / a - 1 / b) > CREEP / 2;

/** A known rate that cannot be told from this one over so many seconds, or else this one with its share of the prior. */
export const candidateFor = (rate: number, seconds: number): Candidate =>
  KNOWN.find((known) => !differ(known.rate, rate, seconds)) ?? {
    rate,
    prior: Math.log((PRIORS.odd * CREEP) / (CREEP + seconds * Math.log(FASTEST / SLOWEST))),
  };

export const distinct = (candidates: readonly Candidate[]): Candidate[] =>
  candidates.filter(({ rate }, i) => candidates.findIndex((other) => other.rate === rate) === i);

export const knownRatesNear = (rate: number, share: number): Candidate[] =>
  KNOWN.filter((known) => Math.abs(known.rate / rate - 1) <= share);

export const spanOfLines = (lines: readonly Line[]): number => lines[lines.length - 1].start - lines[0].start;

/** Slides runs of lines over what was heard. */
export class Correlator {
  readonly #likelihood: Likelihood;
  readonly #curves: Float32Array[] = [];

  /** It goes by the style that is neither the tightest nor the loosest. */
  constructor(likelihoods: readonly Likelihood[]) {
    this.#likelihood = likelihoods.toSorted((a, b) => spreadOf(a.style) - spreadOf(b.style))[likelihoods.length >> 1];
  }

  /** The best offset of a run among some, and by how much it beats chance there, as a logarithm. */
  peak(run: readonly Line[], rate: number, offsets: TimeRange): { offset: number; score: number } {
    const origin = toSteps(offsets.start);
    const sums = new Float32Array(toSteps(offsets.end) - origin + 1);
    const { first, levels } = this.#likelihood.observations;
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
    return { offset: (origin + best) * STEP_SECONDS, score: sums[best] - Math.log(sums.length) };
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

/** Runs from all over the file, each the fullest of its part, that have about `count` lines together. */
function sample(runs: readonly Line[][], count: number): Line[][] {
  const fullest = (some: readonly Line[][]) => some.reduce((a, b) => (b.length > a.length ? b : a));
  const parts = Math.min(runs.length, Math.ceil((1.2 * count) / fullest(runs).length));
  const edge = (part: number) => Math.round((part * runs.length) / parts);
  return Array.from({ length: parts }, (_, part) => fullest(runs.slice(edge(part), edge(part + 1))));
}

/** The likeliest rates, the best first. `same` are the offsets to try at a rate of 1. */
export function proposeRates(lines: readonly Line[], correlator: Correlator, same: TimeRange): Candidate[] {
  const span = spanOfLines(lines);
  // A run's middle is sought in the same stretch of media at every rate, so that all cost alike.
  const scoreOf = (run: readonly Line[], rate: number) => {
    const middle = (run[0].start + run[run.length - 1].start) / 2;
    const shift = middle - middle / rate;
    return Math.max(0, correlator.peak(run, rate, { start: same.start + shift, end: same.end + shift }).score + 3);
  };
  const rank = (candidates: readonly Candidate[], seconds: number) => {
    const affordable = BUDGET.sums / candidates.length / toSteps(same.end - same.start);
    const runs = sample(runsOf(lines, seconds), Math.max(BUDGET.least, Math.min(BUDGET.most, affordable)));
    return candidates
      .map((each) => ({ ...each, score: runs.reduce((sum, run) => sum + scoreOf(run, each.rate), each.prior) }))
      .sort((a, b) => b.score - a.score)
      .slice(0, KEPT);
  };
  // Most files are at a known rate, and long runs leave no doubt of that.
  const [known] = span > OBVIOUS.seconds ? rank(KNOWN, OBVIOUS.seconds) : [];
  if (known?.score > OBVIOUS.score) return [known];

  let ranked: ReturnType<typeof rank> = [];
  for (let seconds = FIRST_RUN; ; seconds *= GROWTH) {
    const length = Math.min(seconds, span);
    const step = CREEP / Math.max(length, 1);
    const around = (rate: number, reach: number) =>
      Array.from({ length: 2 * reach + 1 }, (_, i) => rate * Math.exp((i - reach) * step));
    const grid = ranked.length
      ? ranked.flatMap(({ rate }) => around(rate, GROWTH / 2 + 1))
      : around(1, Math.ceil(Math.log(FASTEST) / step));
    const rates = [...(ranked.length ? KNOWN.slice(0, MAIN_RATES.length) : KNOWN).map(({ rate }) => rate), ...grid];
    const candidates = rates.map((rate) => candidateFor(rate, length));
    ranked = rank(distinct(candidates), seconds);
    if (seconds < span && seconds * GROWTH <= LONGEST_RUN) continue;
    return ranked.filter(({ score }) => score > ranked[0].score - BEHIND);
  }
}

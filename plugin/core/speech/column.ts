// One column of the lattice: a line's probability at each offset, and the loops that work it out.
import { densityOf, type Move } from './edits.ts';
import type { Scores } from './likelihood.ts';
import type { Line } from './lines.ts';

/** The chance that a line is unspoken: after a spoken one, after an unspoken one, and where its text says so. */
export const UNSPOKEN = { afterSpoken: 0.05, afterUnspoken: 0.8, byText: 0.85 };
/** The share of unspoken lines that tell nothing at all, such as a song that is sometimes taken for speech. */
const UNTOLD = 0.2;
/** Scores are cut off at this size, and rounded to one part in RESOLUTION, to be looked up. `Math.exp` took a third of the time. */
const MAX_SCORE = 40;
const RESOLUTION = 64;
const EXP = new Float64Array(2 * MAX_SCORE * RESOLUTION + 1).map((_, i) => Math.exp(i / RESOLUTION - MAX_SCORE));

export type Column = Record<'spoken' | 'unspoken' | 'cut', Float64Array>;

function exp(score: number): number {
  const i = ((score + MAX_SCORE) * RESOLUTION + 0.5) | 0;
  return EXP[i < 0 ? 0 : i < EXP.length ? i : EXP.length - 1];
}

export const unspokenChance = (line: Line, chance: number): number => (line.looksUnspoken ? UNSPOKEN.byText : chance);
const unspokenLikelihood = (score: number): number => UNTOLD + (1 - UNTOLD) * exp(score);

/** The likelihood of a line from its two scores, without regard to its neighbours. */
export function lineLikelihood(line: Line, { spoken, unspoken }: Scores): number {
  const chance = unspokenChance(line, 2 * UNSPOKEN.afterSpoken);
  return (1 - chance) * exp(spoken) + chance * unspokenLikelihood(unspoken);
}

export const copyOf = ({ spoken, unspoken, cut }: Column): Column => ({
  spoken: spoken.slice(),
  unspoken: unspoken.slice(),
  cut: cut.slice(),
});

/**
 * Adds what `stays` at its offset to what arrived in `spoken` by a move, divides that between spoken and unspoken, and
 * weighs each by its likelihood.
 */
export function emit(
  line: Line,
  stays: number,
  before: Column,
  scores: Record<keyof Scores, Float64Array>,
  { spoken, unspoken }: Column,
): void {
  const afterSpoken = unspokenChance(line, UNSPOKEN.afterSpoken);
  const afterUnspoken = unspokenChance(line, UNSPOKEN.afterUnspoken);
  const { spoken: wasSpoken, unspoken: wasUnspoken } = before;
  const { spoken: ifSpoken, unspoken: ifUnspoken } = scores;
  for (let k = 0; k < spoken.length; k++) {
    const fresh = spoken[k] + stays * wasSpoken[k];
    const run = stays * wasUnspoken[k];
    const silent = afterSpoken * fresh + afterUnspoken * run;
    spoken[k] = (fresh + run - silent) * exp(ifSpoken[k]);
    unspoken[k] = silent * unspokenLikelihood(ifUnspoken[k]);
  }
}

/** Running sums over the offsets, with as many again on either side, so that no move needs a bounds check. */
export class RunningSums {
  private readonly sums: Float64Array;

  constructor(private readonly count: number) {
    this.sums = new Float64Array(3 * count + 1);
  }

  /** The sum of the offsets before number `k`. */
  before(k: number): number {
    return this.sums[this.count + k];
  }

  /** Sums one layer, or two together. */
  set(layer: Float64Array, other?: Float64Array): void {
    const { sums, count } = this;
    let sum = 0;
    for (let k = 0; k < count; k++) sums[count + k + 1] = sum += other ? layer[k] + other[k] : layer[k];
    sums.fill(sum, 2 * count);
  }

  /** Adds what arrives at each offset by two moves. A move is a box filter, so it is the difference of two sums. */
  spread(first: Move, second: Move | undefined, arrivals: Float64Array): void {
    const { sums, count } = this;
    const a = this.indexOf(1 - first.least);
    const b = this.indexOf(-first.most);
    const c = second ? this.indexOf(1 - second.least) : 0;
    const d = second ? this.indexOf(-second.most) : 0;
    const firstWeight = densityOf(first);
    const secondWeight = second ? densityOf(second) : 0;
    for (let k = 0; k < count; k++) {
      arrivals[k] += firstWeight * (sums[a + k] - sums[b + k]) + secondWeight * (sums[c + k] - sums[d + k]);
    }
  }

  private indexOf(shift: number): number {
    return (this.count + Math.max(-this.count, Math.min(this.count, shift))) | 0;
  }
}

export function normalise({ spoken, unspoken, cut }: Column): number {
  let sum = Number.MIN_VALUE;
  for (let k = 0; k < cut.length; k++) sum += spoken[k] + unspoken[k] + cut[k];
  const scale = 1 / Math.max(sum, 1e-300);
  for (let k = 0; k < cut.length; k++) {
    spoken[k] *= scale;
    unspoken[k] *= scale;
    cut[k] *= scale;
  }
  return sum;
}

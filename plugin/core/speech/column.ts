// One column of the lattice: a line's probability at each offset, and the loops that work it out.
import { densityOf, type Move } from './edits.ts';

/** The chance that a line is not heard, as a sign or a song may not be: after one that is, and after one that is not. */
export const UNSPOKEN = { afterSpoken: 0.02, afterUnspoken: 0.8 };
/** The share of single lines that are timed to nothing that is heard. */
const STRAY = 0.025;

export type Column = Record<'spoken' | 'unspoken' | 'cut', Float64Array>;

/** What a line adds to the evidence at a likelihood ratio, without regard to its neighbours. */
export const gainOf = (ratio: number): number => Math.log(1 + (1 - 2 * STRAY) * (ratio - 1));

export const copyOf = ({ spoken, unspoken, cut }: Column): Column => ({
  spoken: spoken.slice(),
  unspoken: unspoken.slice(),
  cut: cut.slice(),
});

/**
 * Adds what `stays` at its offset to what arrived in `spoken` by a move, divides that between spoken and unspoken, and
 * weighs the spoken by their likelihood ratios.
 */
export function emit(stays: number, before: Column, ratios: Float64Array, { spoken, unspoken }: Column): void {
  const { afterSpoken, afterUnspoken } = UNSPOKEN;
  const { spoken: wasSpoken, unspoken: wasUnspoken } = before;
  for (let k = 0; k < spoken.length; k++) {
    const fresh = spoken[k] + stays * wasSpoken[k];
    const run = stays * wasUnspoken[k];
    const silent = afterSpoken * fresh + afterUnspoken * run;
    spoken[k] = (fresh + run - silent) * (STRAY + (1 - STRAY) * ratios[k]);
    unspoken[k] = silent;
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

// One column of the lattice: a line's probability at each offset, and the loops that work it out.
import { densityOf, type Fate, type Move } from './edits.ts';

/** The chance that a line is not heard, as a sign or a song may not be: after one that is, and after one that is not. */
export const UNSPOKEN = { afterSpoken: 0.02, afterUnspoken: 0.65 };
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

/** A column's running sums over the offsets, for each fate. Each has as many again on either side, so that no move needs a bounds check. */
export class RunningSums {
  readonly #sums: Float64Array;
  readonly #count: number;

  constructor(count: number) {
    this.#count = count;
    this.#sums = new Float64Array(2 * (3 * count + 1));
  }

  get total(): number {
    return this.before('placed', this.#count) + this.before('cut', this.#count) + Number.MIN_VALUE;
  }

  /** The sum of the offsets before number `k`. */
  before(fate: Fate, k: number): number {
    return this.#sums[this.#indexOf(fate, k)];
  }

  set({ spoken, unspoken, cut }: Column): void {
    const sums = this.#sums;
    const count = cut.length;
    const placedAt = this.#indexOf('placed', 1);
    const cutAt = this.#indexOf('cut', 1);
    let placedSum = 0;
    let cutSum = 0;
    for (let k = 0; k < count; k++) {
      sums[placedAt + k] = placedSum += spoken[k] + unspoken[k];
      sums[cutAt + k] = cutSum += cut[k];
    }
    sums.fill(placedSum, placedAt + count, placedAt + 2 * count);
    sums.fill(cutSum, cutAt + count);
  }

  /** Writes the share of the total that arrives at each offset by the moves. A move is a box filter: two sums' difference. */
  spread(moves: readonly Move[], arrivals: Float64Array): void {
    const sums = this.#sums;
    const count = arrivals.length;
    const { total } = this;
    const upper = (move?: Move) => (move ? this.#indexOf(move.from, 1 - move.least) : 0);
    const lower = (move?: Move) => (move ? this.#indexOf(move.from, -move.most) : 0);
    const weight = (move?: Move) => (move ? densityOf(move) / total : 0);
    arrivals.fill(0);
    // The moves go in threes, since an iteration costs more than a look-up does.
    for (let i = 0; i < moves.length; i += 3) {
      const [x, y, z] = [moves[i], moves[i + 1], moves[i + 2]];
      const a = upper(x) | 0;
      const b = lower(x) | 0;
      const c = upper(y) | 0;
      const d = lower(y) | 0;
      const e = upper(z) | 0;
      const f = lower(z) | 0;
      const u = +weight(x);
      const v = +weight(y);
      const w = +weight(z);
      for (let k = 0; k < count; k++) {
        arrivals[k] +=
          u * (sums[a + k] - sums[b + k]) + v * (sums[c + k] - sums[d + k]) + w * (sums[e + k] - sums[f + k]);
      }
    }
  }

  #indexOf(fate: Fate, shift: number): number {
    const count = this.#count;
    return ((fate === 'cut' ? 4 * count + 1 : count) + Math.max(-count, Math.min(count, shift))) | 0;
  }
}

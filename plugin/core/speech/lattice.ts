// A hidden Markov model over lines, at one rate. A line's state is its offset, and whether it is spoken, unspoken (a
// sign, a song) or cut. The forward algorithm gives the evidence for the file, and paths sampled backwards from it say
// where each line is and how surely.
import { firstWhere, type TimeRange } from '../time/ranges.ts';
import { copyOf, emit, RunningSums, UNSPOKEN, type Column } from './column.ts';
import { densityOf, firstOffsets, movesBetween, type Fate, type Move } from './edits.ts';
import type { Likelihood } from './likelihood.ts';
import type { Line } from './lines.ts';
import { STEP_SECONDS, toSteps } from './observations.ts';
import type { Anchor } from './types.ts';

/** The likelihood of a line that lies up to so many seconds outside the media. A file may be for more than this video. */
const OUTSIDE = { likelihood: 0.25, seconds: 30 };
/** Seconds: how late a person marks a line, and how much that varies. Mistakes of any size get the last share. */
const REACTION = { delay: 0.3, spread: 0.5, mistakes: 1e-9 };
/** Where not every column is kept, one in this many is, and the rest are worked out again when paths are sampled. */
const CHECKPOINT = 32;

/** In a path, the offset of a line that is cut. */
export const CUT = -(2 ** 31);

export interface Search {
  lines: readonly Line[];
  /** Without it, the lattice weighs the prior alone. */
  likelihood?: Likelihood;
  /** Section seconds for each media second. A line starts at media time start / rate + offset. */
  rate: number;
  /** The offsets to try, and the likeliest for the first line, in seconds. */
  offsets: TimeRange;
  expected: number;
  /** Edits for each second between lines. Zero keeps one offset throughout. */
  editRate: number;
  anchors: readonly Anchor[];
  /** The whole media, where that is known. */
  media?: TimeRange;
}

const FATES = ['placed', 'cut'] as const;

/** The line that an anchor speaks of. */
export const anchoredLine = (lines: readonly Line[], { sectionTime }: Anchor): number =>
  Math.min(
    lines.length - 1,
    firstWhere(lines.length, (i) => lines[i].end > sectionTime),
  );

export const anchoredOffset = ({ mediaTime, sectionTime }: Anchor, rate: number): number =>
  mediaTime - REACTION.delay - sectionTime / rate;

export class Lattice {
  /** The log-likelihood ratio of the lines so far. */
  evidence = 0;
  #taken = 0;
  #column: Column;
  #spare: Column;
  readonly #checkpoints: Column[] = [];
  /** The first offset, in steps, and the number of them. */
  readonly #origin: number;
  readonly #count: number;
  readonly #every: number;
  readonly #totals: RunningSums;
  readonly #ratios: Float64Array;

  /** It keeps every column if they have no more than `cells` offsets together, at 24 bytes each. */
  constructor(
    readonly search: Search,
    cells = 0,
  ) {
    this.#origin = toSteps(search.offsets.start);
    const count = (this.#count = toSteps(search.offsets.end) - this.#origin + 1);
    this.#every = count * search.lines.length <= cells ? 1 : CHECKPOINT;
    this.#totals = new RunningSums(count);
    this.#ratios = new Float64Array(count).fill(1);
    [this.#column, this.#spare] = [this.#createColumn(), this.#createColumn()];
  }

  /** Takes in the next line. */
  advance(): void {
    const line = this.#taken++;
    this.#fill(line, this.#column, this.#spare);
    this.evidence += Math.log(this.#totals.total);
    [this.#column, this.#spare] = [this.#spare, this.#column];
    if (line % this.#every === 0) this.#checkpoints.push(copyOf(this.#column));
  }

  /** For each line, its offset in steps on each of `paths` paths, drawn by their probability. */
  sample(paths: number): Int32Array[] {
    const { lines } = this.search;
    const random = seededRandom();
    const offsets: Int32Array[] = [];
    const block = Array.from({ length: Math.min(this.#every, lines.length) }, () => this.#createColumn());
    let states: State[] = [];
    for (let line = lines.length - 1; line >= 0; line--) {
      const inBlock = line % this.#every;
      if (inBlock === this.#every - 1 || line === lines.length - 1) {
        block[0] = this.#checkpoints[(line - inBlock) / this.#every];
        if (inBlock) this.#totals.set(block[0]);
        for (let i = 1; i <= inBlock; i++) this.#fill(line - inBlock + i, block[i - 1], block[i]);
      }
      const column = block[inBlock];
      this.#totals.set(column);
      if (line === lines.length - 1) {
        const anywhere = FATES.map((fate) => this.#option(column, fate, 0, this.#count - 1, 1));
        states = Array.from({ length: paths }, () => draw(anywhere, random));
      } else {
        const moves = this.#movesTo(line + 1);
        // Most paths are in the same few states.
        const known = new Map<string, Option[]>();
        states = states.map((state) => {
          const key = state.layer + state.k;
          const ways = known.get(key) ?? this.#waysTo(state, column, moves);
          known.set(key, ways);
          return draw(ways, random);
        });
      }
      offsets[line] = Int32Array.from(states, ({ layer, k }) => (layer === 'cut' ? CUT : this.#origin + k));
    }
    return offsets;
  }

  #createColumn(): Column {
    const [spoken, unspoken, cut] = [0, 1, 2].map(() => new Float64Array(this.#count));
    return { spoken, unspoken, cut };
  }

  #movesTo(line: number): Move[] {
    const { lines, rate, editRate } = this.search;
    return movesBetween(lines[line - 1], lines[line], rate, editRate);
  }

  /** Works out a line's column from the one before, whose sums `#totals` holds, and leaves its own there. */
  #fill(line: number, before: Column, column: Column): void {
    const { lines, likelihood, rate, expected } = this.search;
    // Until the likelihoods go in, `spoken` holds all that arrives by a move.
    let stays = 0;
    if (line) {
      const moves = this.#movesTo(line);
      stays = stayChance(moves) / this.#totals.total;
      for (const fate of FATES) {
        this.#totals.spread(
          moves.filter(({ to }) => to === fate),
          fate === 'cut' ? column.cut : column.spoken,
        );
      }
    } else {
      column.spoken.set(firstOffsets(this.#count, toSteps(expected) - this.#origin));
    }
    likelihood?.scan(lines[line], rate, this.#origin, this.#ratios);
    emit(stays, before, this.#ratios, column);
    this.#constrain(line, column);
    this.#totals.set(column);
  }

  /** Weighs a column by the ends of the media and by any anchor on its line. */
  #constrain(line: number, { spoken, unspoken, cut }: Column): void {
    const [count, origin] = [this.#count, this.#origin];
    const { lines, rate, media, anchors } = this.search;
    const weigh = (k: number, weight: number) => {
      spoken[k] *= weight;
      unspoken[k] *= weight;
    };
    if (media) {
      const { start, voiceEnd } = lines[line];
      const [first, last] = [media.start, media.end].map(
        (time) => toSteps(time - (start + voiceEnd) / 2 / rate) - origin,
      );
      const reach = toSteps(OUTSIDE.seconds);
      for (const from of [first - reach, last]) {
        for (let k = Math.max(0, from); k < Math.min(from + reach, count); k++) weigh(k, OUTSIDE.likelihood);
      }
      // A cut is believed only where the lines go on after it.
      if (line === lines.length - 1) cut.fill(0);
    }
    for (const anchor of anchors.filter((each) => anchoredLine(lines, each) === line)) {
      const offset = anchoredOffset(anchor, rate);
      for (let k = 0; k < count; k++) {
        const error = ((origin + k) * STEP_SECONDS - offset) / REACTION.spread;
        weigh(k, Math.exp((-error * error) / 2) + REACTION.mistakes);
        cut[k] *= REACTION.mistakes;
      }
    }
  }

  /** The states of `column` that lead to `state` on the next line. */
  #waysTo({ layer, k }: State, column: Column, moves: Move[]): Option[] {
    const chanceOfLayer = (chance: number) => (layer === 'cut' ? 1 : layer === 'unspoken' ? chance : 1 - chance);
    const fresh = chanceOfLayer(UNSPOKEN.afterSpoken);
    const ways = moves
      .filter(({ to }) => (to === 'cut') === (layer === 'cut'))
      .map((move) => this.#option(column, move.from, k - move.most, k - move.least, fresh * densityOf(move)));
    if (layer === 'cut') return ways;
    const stay = (layer: State['layer'], chance: number) => ({
      weight: stayChance(moves) * chance * column[layer][k],
      pick: () => ({ layer, k }),
    });
    return [stay('spoken', fresh), stay('unspoken', chanceOfLayer(UNSPOKEN.afterUnspoken)), ...ways];
  }

  /** The states of one fate at offsets `first` to `last`. */
  #option(column: Column, fate: Fate, first: number, last: number, chance: number): Option {
    const before = (k: number) => this.#totals.before(fate, k);
    const [from, to] = [first, last + 1].map((k) => Math.max(0, Math.min(this.#count, k)));
    const mass = before(to) - before(from);
    const pick = (random: () => number): State => {
      const target = before(from) + random() * mass;
      const k = Math.min(this.#count - 1, from + firstWhere(to - from - 1, (i) => before(from + i + 1) > target));
      if (fate === 'cut') return { layer: 'cut', k };
      return {
        layer: random() * (column.spoken[k] + column.unspoken[k]) < column.spoken[k] ? 'spoken' : 'unspoken',
        k,
      };
    };
    return { weight: chance * mass, pick };
  }
}

interface State {
  layer: keyof Column;
  k: number;
}

interface Option {
  weight: number;
  pick(random: () => number): State;
}

function draw(options: Option[], random: () => number): State {
  let left = random() * options.reduce((sum, { weight }) => sum + weight, 0);
  return (options.find(({ weight }) => (left -= weight) < 0) ?? options[0]).pick(random);
}

const stayChance = (moves: Move[]) =>
  moves.reduce((left, { from, probability }) => (from === 'placed' ? left - probability : left), 1);

/** The same numbers every time, so that the same input gives the same result. */
function seededRandom(): () => number {
  let state = 1;
  return () => (state = (state * 48271) % 2147483647) / 2147483647;
}

// A hidden Markov model over lines, at one rate. A line's state is its offset, and whether it is spoken, unspoken (a
// sign, a song) or cut. The forward algorithm gives the evidence for the file, and paths sampled backwards from it say
// where each line is and how surely.
import { firstWhere } from '../fingerprint/ranges.ts';
import type { TimeRange } from '../match/types.ts';
import { firstOffsets, movesBetween, STEP_SECONDS, toSteps, type EditPrior, type Move } from './edits.ts';
import { STEP, zonesOf, type Likelihood, type Zones } from './likelihood.ts';
import type { Line } from './lines.ts';
import type { Anchor } from './types.ts';

/** The chance that a line is unspoken: after a spoken one, after an unspoken one, and where its text says so. */
const UNSPOKEN = { afterSpoken: 0.06, afterUnspoken: 0.75, byText: 0.85 };
/** The share of unspoken lines that tell nothing at all, such as a song that is sometimes taken for speech. */
const UNTOLD = 0.2;
/** The chance that the file begins with lines that were cut. */
const BEGINS_CUT = 0.05;
/** The chance that a release lacks the file's last lines and yet goes on for more than so many seconds. */
const ENDS_CUT = { chance: 0.01, seconds: 15 };
/** The likelihood of a line that lies before or after the whole media. */
const OUTSIDE = 0.3;
/** Seconds: how late a person marks a line, and how much that varies. Mistakes of any size get the last share. */
export const REACTION = { delay: 0.3, spread: 0.5, mistakes: 1e-9 };
/** One column in this many is kept, and the rest are worked out again when paths are sampled. */
const CHECKPOINT = 48;

/** In a path, the offset of a line that is cut. */
export const CUT = -(2 ** 31);

export interface Search extends EditPrior {
  lines: readonly Line[];
  likelihood: Likelihood;
  /** Section seconds for each media second. A line starts at media time start / rate + offset. */
  rate: number;
  /** The offsets to try, and the likeliest for the first line, in seconds. */
  offsets: TimeRange;
  expected: number;
  anchors: readonly Anchor[];
  /** The whole media, where that is known. */
  media?: TimeRange;
}

type Column = Record<'spoken' | 'unspoken' | 'cut', Float64Array>;
type Totals = Record<Move['from'], Float64Array>;

const unspokenChance = (line: Line, chance: number) => (line.looksUnspoken ? UNSPOKEN.byText : chance);
export const unspokenLikelihood = (score: number): number => UNTOLD + (1 - UNTOLD) * Math.exp(score);

/** The likelihood of a line from its two scores, without regard to its neighbours. */
export function lineLikelihood(line: Line, spoken: number, unspoken: number): number {
  const chance = unspokenChance(line, 2 * UNSPOKEN.afterSpoken);
  return (1 - chance) * Math.exp(spoken) + chance * unspokenLikelihood(unspoken);
}

/** The line that an anchor speaks of. */
export const anchoredLine = (lines: readonly Line[], { sectionTime }: Anchor): number =>
  Math.min(
    lines.length - 1,
    firstWhere(lines.length, (i) => lines[i].end > sectionTime),
  );

export class Lattice {
  /** The log-likelihood ratio of the lines so far. */
  evidence = 0;
  private done = 0;
  private column: Column;
  private spare: Column;
  private readonly checkpoints: Column[] = [];
  private readonly zones: Zones[];
  /** The first offset, in steps, and the number of them. */
  private readonly origin: number;
  private readonly count: number;
  private readonly totals: Totals;
  private readonly scores: Record<'spoken' | 'unspoken', Float64Array>;

  constructor(readonly search: Search) {
    this.zones = zonesOf(search.lines, search.rate);
    this.origin = toSteps(search.offsets.start);
    const count = (this.count = toSteps(search.offsets.end) - this.origin + 1);
    this.totals = { placed: new Float64Array(count + 1), cut: new Float64Array(count + 1) };
    this.scores = { spoken: new Float64Array(count), unspoken: new Float64Array(count) };
    [this.column, this.spare] = [this.createColumn(), this.createColumn()];
  }

  /** Takes in the next line. */
  advance(): void {
    this.evidence += Math.log(this.fill(this.done, this.column, this.spare));
    [this.column, this.spare] = [this.spare, this.column];
    if (this.done++ % CHECKPOINT === 0) this.checkpoints.push(structuredClone(this.column));
  }

  /** For each line, its offset in steps on each of `paths` paths, drawn by their probability. */
  sample(paths: number): Int32Array[] {
    const { lines } = this.search;
    const random = seededRandom();
    const offsets: Int32Array[] = [];
    const block = Array.from({ length: Math.min(CHECKPOINT, lines.length) }, () => this.createColumn());
    let states: State[] = [];
    for (let line = lines.length - 1; line >= 0; line--) {
      const inBlock = line % CHECKPOINT;
      if (inBlock === CHECKPOINT - 1 || line === lines.length - 1) {
        block[0] = this.checkpoints[(line - inBlock) / CHECKPOINT];
        for (let i = 1; i <= inBlock; i++) this.fill(line - inBlock + i, block[i - 1], block[i]);
      }
      const column = block[inBlock];
      this.sum(column);
      if (line === lines.length - 1) {
        const anywhere = (['placed', 'cut'] as const).map((fate) => this.option(column, fate, 0, this.count - 1, 1));
        states = Array.from({ length: paths }, () => draw(anywhere, random));
      } else {
        const moves = this.movesTo(line + 1);
        states = states.map((state) => draw(this.waysTo(state, lines[line + 1], column, moves), random));
      }
      offsets[line] = Int32Array.from(states, ({ layer, k }) => (layer === 'cut' ? CUT : this.origin + k));
    }
    return offsets;
  }

  private createColumn(): Column {
    const [spoken, unspoken, cut] = [0, 1, 2].map(() => new Float64Array(this.count));
    return { spoken, unspoken, cut };
  }

  private movesTo(line: number): Move[] {
    const { lines, rate } = this.search;
    return movesBetween(lines[line - 1], lines[line], rate, this.search);
  }

  /** column → totals: running sums over the offsets. */
  private sum({ spoken, unspoken, cut }: Column): void {
    const { totals, count } = this;
    let [allPlaced, allCut] = [0, 0];
    for (let k = 0; k < count; k++) {
      totals.placed[k + 1] = allPlaced += spoken[k] + unspoken[k];
      totals.cut[k + 1] = allCut += cut[k];
    }
  }

  /** Works out a line's column from the one before, scaled to a sum of 1. Returns the sum that it had. */
  private fill(line: number, before: Column, column: Column): number {
    const { count, origin, scores, search } = this;
    const { spoken, unspoken, cut } = column;
    // Until the likelihoods go in, `spoken` holds all that arrives by a move.
    let stays = 0;
    if (line) {
      const moves = this.movesTo(line);
      stays = stayChance(moves);
      this.sum(before);
      spoken.fill(0);
      cut.fill(0);
      for (const move of moves) addMove(move, this.totals[move.from], move.to === 'cut' ? cut : spoken);
    } else {
      firstOffsets(count, toSteps(search.expected) - origin).forEach((prior, k) => {
        spoken[k] = (1 - BEGINS_CUT) * prior;
        cut[k] = BEGINS_CUT * prior;
      });
    }

    search.likelihood.scan(this.zones[line], origin * STEP, scores.spoken, scores.unspoken);
    const afterSpoken = unspokenChance(search.lines[line], UNSPOKEN.afterSpoken);
    const afterUnspoken = unspokenChance(search.lines[line], UNSPOKEN.afterUnspoken);
    for (let k = 0; k < count; k++) {
      const fresh = spoken[k] + stays * before.spoken[k];
      const run = stays * before.unspoken[k];
      spoken[k] = (1 - afterSpoken) * fresh + (1 - afterUnspoken) * run;
      unspoken[k] = afterSpoken * fresh + afterUnspoken * run;
      if (scores.spoken[k] === 0) continue;
      spoken[k] *= Math.exp(scores.spoken[k]);
      unspoken[k] *= unspokenLikelihood(scores.unspoken[k]);
    }
    this.constrain(line, column);
    return normalise(column);
  }

  /** Weighs a column by the ends of the media and by any anchor on its line. */
  private constrain(line: number, { spoken, unspoken, cut }: Column): void {
    const { count, origin } = this;
    const { lines, rate, media, anchors } = this.search;
    const weigh = (k: number, weight: number) => {
      spoken[k] *= weight;
      unspoken[k] *= weight;
    };
    if (media) {
      const middle = (lines[line].start + lines[line].end) / 2 / rate;
      const [first, last] = [media.start, media.end].map((time) => toSteps(time - middle) - origin);
      for (let k = 0; k < Math.min(first, count); k++) weigh(k, OUTSIDE);
      for (let k = Math.max(0, last); k < count; k++) weigh(k, OUTSIDE);
      const beforeEnd = line === lines.length - 1 ? Math.min(count, last - toSteps(ENDS_CUT.seconds)) : 0;
      for (let k = 0; k < beforeEnd; k++) cut[k] *= ENDS_CUT.chance;
    }
    for (const anchor of anchors.filter((each) => anchoredLine(lines, each) === line)) {
      const offset = anchor.mediaTime - REACTION.delay - anchor.sectionTime / rate;
      for (let k = 0; k < count; k++) {
        const error = ((origin + k) * STEP_SECONDS - offset) / REACTION.spread;
        weigh(k, Math.exp((-error * error) / 2) + REACTION.mistakes);
        cut[k] *= REACTION.mistakes;
      }
    }
  }

  /** The states of `column` that lead to `state` on the next line. */
  private waysTo({ layer, k }: State, next: Line, column: Column, moves: Move[]): Option[] {
    const chanceOfLayer = (usual: number) => {
      const chance = unspokenChance(next, usual);
      return layer === 'cut' ? 1 : layer === 'unspoken' ? chance : 1 - chance;
    };
    const fresh = chanceOfLayer(UNSPOKEN.afterSpoken);
    const ways = moves
      .filter(({ to }) => (to === 'cut') === (layer === 'cut'))
      .map(({ from, least, most, probability }) =>
        this.option(column, from, k - most, k - least, (fresh * probability) / (most - least + 1)),
      );
    if (layer === 'cut') return ways;
    const stay = (layer: State['layer'], chance: number) => ({
      weight: stayChance(moves) * chance * column[layer][k],
      pick: () => ({ layer, k }),
    });
    return [stay('spoken', fresh), stay('unspoken', chanceOfLayer(UNSPOKEN.afterUnspoken)), ...ways];
  }

  /** The states of one fate at offsets `first` to `last`. */
  private option(column: Column, fate: Move['from'], first: number, last: number, chance: number): Option {
    const totals = this.totals[fate];
    const [from, to] = [first, last + 1].map((k) => Math.max(0, Math.min(this.count, k)));
    const mass = totals[to] - totals[from];
    const pick = (random: () => number): State => {
      const target = totals[from] + random() * mass;
      const k = Math.min(this.count - 1, from + firstWhere(to - from - 1, (i) => totals[from + i + 1] > target));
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

/** A move is a box filter, so each offset takes the difference of two running sums. */
function addMove({ least, most, probability }: Move, totals: Float64Array, arrivals: Float64Array): void {
  const count = arrivals.length;
  const weight = probability / (most - least + 1);
  for (let k = Math.max(0, least), end = Math.min(count, count + most); k < end; k++) {
    const from = k - most;
    const to = k - least + 1;
    arrivals[k] += weight * (totals[to < count ? to : count] - totals[from > 0 ? from : 0]);
  }
}

function normalise({ spoken, unspoken, cut }: Column): number {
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

/** The same numbers every time, so that the same input gives the same result. */
function seededRandom(): () => number {
  let state = 1;
  return () => (state = (state * 48271) % 2147483647) / 2147483647;
}

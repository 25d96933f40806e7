// From sampled paths to pieces: runs of lines that share an offset, which is then measured finely.
import { firstWhere } from '../time/ranges.ts';
import { USUAL_RATES } from '../match/speeds.ts';
import { FRAME_SECONDS } from './activity.ts';
import { lineLikelihood } from './column.ts';
import { STEP_SECONDS } from './edits.ts';
import { CUT, type Search } from './lattice.ts';
import { STEP, zonesOf, type Zones } from './likelihood.ts';
import type { Line } from './lines.ts';

/** Steps within which two paths agree on a line, and two lines on an offset. */
const AGREEMENT = 2;
/** Steps on either side of a piece's rough offset in which its fine one is sought. */
const FINE_REACH = 3;
/** Rates this near the searched one are told apart only after the search. */
const NEAR_RATE = 0.0025;
/** Log-odds against a rate: one of the usual ones other than 1 and PAL, and any other. */
const RARE_RATE = 2;
const ODD_RATE = 10;
/** Seconds by which two rates must part over the longest piece to be worth telling apart. */
const MIN_CREEP = 0.15;
/** Seconds within which a line of another track is taken to be the same line. */
const SAME_START = 0.4;

/** Where most paths put a line: its offset in seconds, and the share of paths that agree. */
export interface Place {
  offset: number;
  support: number;
}

/** Lines `first` to `last` start at media time start / rate + offset. */
export interface Piece extends Place {
  first: number;
  last: number;
}

export const mean = (values: readonly number[]): number =>
  values.reduce((sum, value) => sum + value, 0) / values.length;

/** The place of a line, from its offset on each path. */
export function consensus(offsets: Int32Array): Place {
  const sorted = [...offsets.filter((offset) => offset !== CUT).sort()];
  let best = { from: 0, to: 0 };
  for (let from = 0, to = 0; from < sorted.length; from++) {
    while (sorted[to] <= sorted[from] + 2 * AGREEMENT) to++;
    if (to - from > best.to - best.from) best = { from, to };
  }
  const agreed = sorted.slice(best.from, best.to);
  return { offset: mean(agreed) * STEP_SECONDS, support: agreed.length / offsets.length };
}

/** The share of paths that put a line at an offset in seconds. */
export const supportFor = (offsets: Int32Array, offset: number): number =>
  offsets.filter((each) => Math.abs(each - offset / STEP_SECONDS) <= 2 * AGREEMENT).length / offsets.length;

/** Joins the lines that have enough support. Those without it stay in where both their neighbours have one offset. */
export function piecesOf(places: readonly Place[], minSupport: number): Piece[] {
  const runs: number[][] = [];
  places.forEach(({ offset, support }, line) => {
    if (support < minSupport) return;
    const run = runs.at(-1);
    if (run && Math.abs(offset - places[run[run.length - 1]].offset) <= AGREEMENT * STEP_SECONDS) run.push(line);
    else runs.push([line]);
  });
  return runs.map((run) => ({
    first: run[0],
    last: run[run.length - 1],
    offset: mean(run.map((line) => places[line].offset)),
    support: mean(run.map((line) => places[line].support)),
  }));
}

/** A piece's offset to a fraction of a frame, and the log-likelihood of its lines around there. */
function measure({ lines, likelihood }: Search, zones: Zones[], piece: Piece): { piece: Piece; score: number } {
  const count = 2 * FINE_REACH + 1;
  const [spoken, unspoken] = [new Float64Array(count), new Float64Array(count)];
  const lowest = Math.round(piece.offset / FRAME_SECONDS) - FINE_REACH * STEP - 1;
  const scores = new Array<number>(count * STEP).fill(0);
  for (let line = piece.first; line <= piece.last; line++) {
    for (let phase = 0; phase < STEP; phase++) {
      likelihood.scan(zones[line], lowest + phase, spoken, unspoken);
      spoken.forEach(
        (score, k) =>
          (scores[k * STEP + phase] += Math.log(lineLikelihood(lines[line], { spoken: score, unspoken: unspoken[k] }))),
      );
    }
  }
  const best = Math.max(...scores);
  const weights = scores.map((score) => Math.exp(score - best));
  const frames = lowest + mean(weights.map((weight, i) => weight * i)) / mean(weights);
  return { piece: { ...piece, offset: frames * FRAME_SECONDS }, score: best + Math.log(mean(weights)) };
}

/** The pieces, measured finely at `rate`, which is near that of the search. */
export function refine(
  search: Search,
  pieces: readonly Piece[],
  rate = search.rate,
): { pieces: Piece[]; score: number } {
  const zones = zonesOf(search.lines, rate);
  const measured = pieces.map((piece) => {
    const centre = mean(search.lines.slice(piece.first, piece.last + 1).map(({ start }) => start));
    return measure(search, zones, { ...piece, offset: piece.offset + centre / search.rate - centre / rate });
  });
  return { pieces: measured.map(({ piece }) => piece), score: measured.reduce((sum, { score }) => sum + score, 0) };
}

/** The rate at which the offset would not creep within the pieces, by least squares. */
function measuredRate({ lines, rate }: Search, places: readonly Place[], pieces: readonly Piece[]): number {
  let [covariance, variance] = [0, 0];
  for (const { first, last, offset } of pieces) {
    const centre = mean(lines.slice(first, last + 1).map(({ start }) => start));
    for (let line = first; line <= last; line++) {
      if (!(places[line].support >= 0.5)) continue;
      covariance += (lines[line].start - centre) * (places[line].offset - offset);
      variance += (lines[line].start - centre) ** 2;
    }
  }
  return 1 / (1 / rate + (covariance / variance || 0));
}

/** The likeliest rate near that of the search, and the pieces at that rate. */
export function settleRate(
  search: Search,
  places: readonly Place[],
  pieces: readonly Piece[],
): { rate: number; pieces: Piece[] } {
  const longest = Math.max(...pieces.map(({ first, last }) => search.lines[last].end - search.lines[first].start));
  const differs = (a: number, b: number) => longest * Math.abs(1 / a - 1 / b) > MIN_CREEP;
  const near = USUAL_RATES.filter((rate) => Math.abs(rate / search.rate - 1) < NEAR_RATE && differs(rate, search.rate));
  const odd = [measuredRate(search, places, pieces)].filter((rate) =>
    [search.rate, ...near].every((usual) => differs(rate, usual)),
  );
  const attempt = (odds: number) => (rate: number) => {
    const refined = refine(search, pieces, rate);
    return { rate, pieces: refined.pieces, score: refined.score - odds };
  };
  const tried = [attempt(0)(search.rate), ...near.map(attempt(RARE_RATE)), ...odd.map(attempt(ODD_RATE))];
  return tried.reduce((best, each) => (each.score > best.score ? each : best));
}

/** Moves a piece by the median distance from its lines' starts to those of the same lines in another track. */
export function snap(piece: Piece, lines: readonly Line[], rate: number, reference: readonly Line[]): Piece {
  const errors = lines.slice(piece.first, piece.last + 1).flatMap((line) => {
    const start = line.start / rate + piece.offset;
    const error =
      reference[firstWhere(reference.length, (i) => reference[i].start > start - SAME_START)]?.start - start;
    return error < SAME_START ? [error] : [];
  });
  return { ...piece, offset: piece.offset + (errors.sort((a, b) => a - b)[errors.length >> 1] ?? 0) };
}

// From sampled paths to pieces: runs of lines that share an offset, which is then measured finely.
import { firstWhere } from '../time/ranges.ts';
import { gainOf } from './column.ts';
import { CUT } from './lattice.ts';
import { spanOfLines, type Line } from './lines.ts';
import { STEP_SECONDS, toSteps } from './observations.ts';
import { candidateFor, knownRatesNear } from './rates.ts';
import type { Hypothesis } from './search.ts';

/** Seconds within which two paths agree on a line, and two lines on an offset. Subtitlers wander by about this. */
export const AGREEMENT = 0.35;
/** Steps on either side of a piece's rough offset in which its fine one is sought. */
const FINE_REACH = 5;
/** Steps by which another rate may move the ends of the longest piece, and still be tried. */
const RATE_REACH = 8;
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

type Scoring = Pick<Hypothesis, 'likelihood' | 'rate'>;

export const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);
export const mean = (values: readonly number[]): number => sum(values) / values.length;

export const linesIn = (lines: readonly Line[], { first, last }: Piece): Line[] => lines.slice(first, last + 1);

/** The place of a line, from its offset on each path. */
export function consensus(offsets: Int32Array): Place {
  const sorted = [...offsets.filter((offset) => offset !== CUT).sort()];
  let best = { from: 0, to: 0 };
  for (let from = 0, to = 0; from < sorted.length; from++) {
    while (sorted[to] <= sorted[from] + toSteps(1.5 * AGREEMENT)) to++;
    if (to - from > best.to - best.from) best = { from, to };
  }
  const agreed = sorted.slice(best.from, best.to);
  return { offset: agreed[agreed.length >> 1] * STEP_SECONDS, support: agreed.length / offsets.length };
}

/** The share of paths that put a line at an offset in seconds. */
export const supportFor = (offsets: Int32Array, offset: number): number =>
  offsets.reduce((count, each) => count + +(Math.abs(each * STEP_SECONDS - offset) <= AGREEMENT), 0) / offsets.length;

/** Joins the lines that have enough support. Those without it stay in where both their neighbours have one offset. */
export function piecesOf(places: readonly Place[], minSupport: number): Piece[] {
  const runs: number[][] = [];
  places.forEach(({ offset, support }, line) => {
    if (support < minSupport) return;
    const run = runs.at(-1);
    if (run && Math.abs(offset - places[run[run.length >> 1]].offset) <= AGREEMENT) run.push(line);
    else runs.push([line]);
  });
  return runs.map((run) => ({
    first: run[0],
    last: run[run.length - 1],
    offset: mean(run.map((line) => places[line].offset)),
    support: mean(run.map((line) => places[line].support)),
  }));
}

/** What each of some lines adds to the evidence, at each step from `reach` before an offset to `reach` after it. */
export function gainsAround(search: Scoring, lines: readonly Line[], offset: number, reach: number): Float64Array[] {
  return lines.map((line) => {
    const ratios = new Float64Array(2 * reach + 1);
    search.likelihood.scan(line, search.rate, toSteps(offset) - reach, ratios);
    return ratios.map(gainOf);
  });
}

/** What each of some lines adds to the evidence at an offset. */
export const gainsAt = (search: Scoring, lines: readonly Line[], offset: number): number[] =>
  gainsAround(search, lines, offset, 0).map(([gain]) => gain);

/**
 * Measures the pieces' offsets to a fraction of a step, at any rate that moves no line by more than `slack` steps. The
 * score is the log-likelihood of their lines around there.
 */
function measurer(search: Hypothesis, pieces: readonly Piece[], slack: number) {
  const tables = pieces.map((piece) => {
    const lines = linesIn(search.lines, piece);
    const centre = (lines[0].start + lines[lines.length - 1].start) / 2;
    return { piece, lines, centre, gains: gainsAround(search, lines, piece.offset, FINE_REACH + slack + 1) };
  });
  return (rate: number) => {
    const measured = tables.map(({ piece, lines, centre, gains }) => {
      const turn = centre / search.rate - centre / rate;
      const scores = new Array<number>(2 * FINE_REACH + 1).fill(0);
      lines.forEach(({ start }, i) => {
        const from = slack + 1 + toSteps(start / rate + turn) - toSteps(start / search.rate);
        for (let k = 0; k < scores.length; k++) scores[k] += gains[i][from + k];
      });
      const best = Math.max(...scores);
      const weights = scores.map((score) => Math.exp(score - best));
      const steps = toSteps(piece.offset) - FINE_REACH + peakOf(scores, weights);
      return { piece: { ...piece, offset: steps * STEP_SECONDS + turn }, score: best + Math.log(mean(weights)) };
    });
    return { rate, pieces: measured.map(({ piece }) => piece), score: sum(measured.map(({ score }) => score)) };
  };
}

/** Where the scores peak: by a parabola if the peak is sharper than a step, and otherwise by their weights' mean. */
function peakOf(scores: readonly number[], weights: readonly number[]): number {
  const top = weights.indexOf(1);
  const curvature = 2 * scores[top] - scores[top - 1] - scores[top + 1];
  if (curvature > 1) return top + (scores[top + 1] - scores[top - 1]) / curvature / 2;
  return sum(weights.map((weight, k) => weight * k)) / sum(weights);
}

/** The pieces, measured finely. */
export const refine = (search: Hypothesis, pieces: readonly Piece[]): Piece[] =>
  measurer(search, pieces, 0)(search.rate).pieces;

/** The likeliest rate near that of the search, and the pieces measured finely at that rate. */
export function settleRate(search: Hypothesis, pieces: readonly Piece[]): { rate: number; pieces: Piece[] } {
  const longest = Math.max(1, ...pieces.map((piece) => spanOfLines(linesIn(search.lines, piece))));
  const share = (search.rate * 2 * (RATE_REACH - 1) * STEP_SECONDS) / longest;
  const grid = Array.from({ length: 33 }, (_, i) => search.rate * (1 + (Math.min(share, 0.02) * (i - 16)) / 16));
  const span = spanOfLines(search.lines);
  const candidates = [...knownRatesNear(search.rate, Math.min(share, 0.02)).map(({ rate }) => rate), ...grid]
    .map((rate) => candidateFor(rate, span))
    .filter(({ rate }) => Math.abs(rate / search.rate - 1) <= 1.05 * share);
  const measure = measurer(search, pieces, RATE_REACH);
  const tried = candidates.map(({ rate, prior }) => ({ prior, ...measure(rate) }));
  return tried.reduce((best, each) => (each.score + each.prior > best.score + best.prior ? each : best));
}

/** Moves a piece by the median distance from its lines' starts to those of the same lines in another track. */
export function snap(piece: Piece, lines: readonly Line[], rate: number, reference: readonly Line[]): Piece {
  const errors = linesIn(lines, piece).flatMap((line) => {
    const start = line.start / rate + piece.offset;
    const error =
      reference[firstWhere(reference.length, (i) => reference[i].start > start - SAME_START)]?.start - start;
    return error < SAME_START ? [error] : [];
  });
  return { ...piece, offset: piece.offset + (errors.sort((a, b) => a - b)[errors.length >> 1] ?? 0) };
}

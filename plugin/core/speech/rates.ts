// Which speeds are worth a search. Short runs of lines bear a rough speed, and longer and longer ones then narrow it down.
import { PAL, USUAL_RATES } from '../match/speeds.ts';
import type { TimeRange } from '../time/ranges.ts';
import { runsOf, type Correlator } from './correlator.ts';
import { spanOfLines, type Line } from './lines.ts';
import { toSteps } from './observations.ts';

/** A rate, and the logarithm of its prior probability. */
export interface Candidate {
  rate: number;
  prior: number;
}

export const MAIN_RATES = [1, PAL, 1 / PAL];
/** The rates that are searched reach this far from 1, either way. */
const FASTEST = 1.36;
/** What a file made at the wrong frame rate is off by, but for the rates that matching knows. */
const FRAME_RATIOS = [30 / 25, 30 / 25.025, 30 / 24].flatMap((ratio) => [ratio, 1 / ratio]);
/** The chance of the same speed, of each PAL speed, each other usual one, each of those ratios, and all others together. */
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
/** A run that falls further short of chance than this was not found, and how far says nothing. */
const NOT_FOUND = 3;

/** Whether two rates put lines that span so many seconds in different places. */
export const differ = (a: number, b: number, seconds: number): boolean => seconds * Math.abs(1 / a - 1 / b) > CREEP / 2;

/** A known rate that cannot be told from this one over so many seconds, or else this one with its share of the prior. */
export const candidateFor = (rate: number, seconds: number): Candidate =>
  KNOWN.find((known) => !differ(known.rate, rate, seconds)) ?? {
    rate,
    prior: Math.log((PRIORS.odd * CREEP) / (CREEP + seconds * 2 * Math.log(FASTEST))),
  };

export const distinct = (candidates: readonly Candidate[]): Candidate[] =>
  candidates.filter(({ rate }, i) => candidates.findIndex((other) => other.rate === rate) === i);

export const knownRatesNear = (rate: number, share: number): Candidate[] =>
  KNOWN.filter((known) => Math.abs(known.rate / rate - 1) <= share);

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
    return Math.max(
      0,
      correlator.peak(run, rate, { start: same.start + shift, end: same.end + shift }).score + NOT_FOUND,
    );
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

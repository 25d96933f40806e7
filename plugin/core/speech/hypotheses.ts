// What is searched for a whole file: which rates, in which styles of timing, and over which offsets. A short file is
// searched in every way. In a long one, runs of lines have already told most of that.
import { lengthOf, type TimeRange } from '../time/ranges.ts';
import { Correlator, runsOf } from './correlator.ts';
import { editRateAfter, editRateFor } from './edits.ts';
import { anchoredOffset } from './lattice.ts';
import { Likelihood, likelihoodsFor } from './likelihood.ts';
import { spanOfLines, type Line } from './lines.ts';
import { partOf, spanOf, type Observations } from './observations.ts';
import { AGREEMENT, gainsAround, sum } from './pieces.ts';
import { candidateFor, distinct, MAIN_RATES, proposeRates } from './rates.ts';
import { isSoughtAt } from './rhythm.ts';
import type { Hypothesis } from './search.ts';
import type { AlignOptions } from './types.ts';

/** Seconds of offset that are searched beyond what the two lengths call for, and at most this share of the shorter. */
const MARGIN = { seconds: 240, share: 0.6 };
/** The number of lines up to which all styles are searched, and up to which the main rates and two styles are. */
const SHORT_FILE = 120;
export const LONG_FILE = 200;
/** Runs of so many seconds that beat chance by this much say where a long file lies, and this many of them in what style. */
const RUN = { seconds: 120, score: 4, probes: 4 };
/** Seconds of offset that are searched around such runs where both ends of the file are among them. */
const NEAR = 60;
/** Seconds of offset beyond which even a short file is searched only around its runs. */
const WIDEST = 1500;

interface Peak {
  run: Line[];
  offset: number;
  score: number;
}

export function hypothesesFor(
  lines: readonly Line[],
  observations: Observations,
  { anchors = [], speed, splits = true, partial }: AlignOptions,
  media?: TimeRange,
): Hypothesis[] {
  const heard = spanOf(observations);
  const isLong = lines.length > LONG_FILE;
  const likelihoods = likelihoodsFor(observations);
  const correlator = new Correlator(likelihoods);

  /** The offsets that put the file's start at the media's, its end at the media's, and those between. */
  function offsetsAt(rate: number): TimeRange {
    const [first, last] = [lines[0].start / rate, lines[lines.length - 1].end / rate];
    const overhang = partial ? Infinity : 1 + MARGIN.share * Math.min(last - first, lengthOf(heard));
    return around([heard.start - first, heard.end - last], Math.min(MARGIN.seconds, overhang));
  }

  const proposed = speed ? [{ rate: speed, prior: 0 }] : proposeRates(lines, correlator, offsetsAt(1));
  const main = speed || isLong ? [] : MAIN_RATES.map((rate) => candidateFor(rate, spanOfLines(lines)));
  return distinct([...main, ...proposed.slice(0, isLong ? 1 : undefined)]).flatMap(({ rate, prior }) => {
    const all = offsetsAt(rate);
    const isWide = isLong || lengthOf(all) > WIDEST;
    const runs = isWide || lines.length > SHORT_FILE ? runsOf(lines, RUN.seconds) : [];
    const peaks = runs.map((run) => ({ run, ...correlator.peak(run, rate, all) }));
    const own = isWide ? narrowed(all, peaks) : all;
    const given = anchors.map((anchor) => anchoredOffset(anchor, rate));
    const offsets = around([own.start, own.end, ...given.flatMap((offset) => [offset - NEAR, offset + NEAR])], 0);
    const likely = likelihoods.filter(({ style }) => speed || isSoughtAt(style, rate));
    const styles = lines.length > SHORT_FILE ? bySuitability(likely, rate, peaks).slice(0, isLong ? 1 : 2) : likely;
    const editRateOf = ({ style }: Likelihood) =>
      isLong ? editRateAfter(editRateFor(style), editsAmong(peaks), lines) : editRateFor(style);
    return styles.map((likelihood) => ({
      ...{ lines, likelihood, rate, offsets, anchors, media, expected: 0 },
      editRate: splits ? editRateOf(likelihood) : 0,
      prior: prior - Math.log(likelihoods.length),
    }));
  });
}

const around = (offsets: readonly number[], margin: number): TimeRange => ({
  start: Math.min(...offsets) - margin,
  end: Math.max(...offsets) + margin,
});

const isStrong = ({ score }: Peak) => score >= RUN.score;

/** About how many edits there are. A run may hide another, and so may one that does not stand out. */
function editsAmong(peaks: readonly Peak[]): number {
  const strong = peaks.filter(isStrong);
  const changes = strong.filter(({ offset }, i) => i && Math.abs(offset - strong[i - 1].offset) > AGREEMENT);
  return 1.5 * changes.length + (peaks.length - strong.length) / 10;
}

function narrowed(all: TimeRange, peaks: readonly Peak[]): TimeRange {
  const offsets = peaks.filter(isStrong).map(({ offset }) => offset);
  if (offsets.length) {
    return around(offsets, isStrong(peaks[0]) && isStrong(peaks[peaks.length - 1]) ? NEAR : MARGIN.seconds);
  }
  if (lengthOf(all) <= WIDEST) return all;
  // Nothing stands out, so the search keeps to where the file most likely is anyway.
  return around([Math.max(all.start, Math.min(all.end, 0))], MARGIN.seconds);
}

/** The styles in the order of how well they explain the runs that stand out most. */
function bySuitability(likelihoods: readonly Likelihood[], rate: number, peaks: readonly Peak[]): Likelihood[] {
  const probes = peaks.toSorted((a, b) => b.score - a.score).slice(0, RUN.probes);
  const scoreOf = ({ observations, style }: Likelihood, { run, offset }: Peak) => {
    const range = { start: run[0].start / rate + offset, end: run[run.length - 1].end / rate + offset };
    const likelihood = new Likelihood(partOf(observations, range), style);
    const gains = gainsAround({ likelihood, rate }, run, offset, 5);
    return Math.max(...gains[0].map((_, k) => sum(gains.map((line) => line[k]))));
  };
  return likelihoods
    .map((likelihood) => ({ likelihood, score: sum(probes.map((probe) => scoreOf(likelihood, probe))) }))
    .sort((a, b) => b.score - a.score)
    .map(({ likelihood }) => likelihood);
}

// Counts one style of timing by iterative scaling: each factor is multiplied by how often cues were found in its bin,
// over how often the style expects them there, until the two agree.
import { BLOCK, Likelihood, NEARBY } from '../../../plugin/core/speech/likelihood.ts';
import { OPENINGS } from '../../../plugin/core/speech/lines.ts';
import { BINS } from '../../../plugin/core/speech/observations.ts';
import { binOf, blur, FIRST_LAG, layoutOf, LEVELS, ratesOf } from '../../../plugin/core/speech/timing-model.ts';
import { mean, median } from '../tools.js';

/** All factors move at once, so each takes only this share of its step. */
const DAMPING = 0.3;
/** Cues' worth of belief that a factor is like its neighbours, and a little nearer to 1. */
const PRIOR = { cues: 6, shrink: 0.9 };
/** The share of lines that are taken to have nothing to do with what is heard. */
const STRAY = 0.05;
/** Steps by which a file's lead-in may differ from its style's. */
export const MAX_SHIFT = 10;

const STRETCHES = ['inside', 'pause', 'restarts'];

const ones = (length) => new Array(length).fill(1);
const bell = (first, length, width) => Array.from({ length }, (_, n) => Math.exp(-Math.abs(first + n) / width));

export function flatStyle(traits, { onset, opening, release }) {
  const factorsFor = (features) => features.map(() => ones(BINS));
  return {
    ...traits,
    onset: factorsFor(onset),
    opening: OPENINGS.map(() => factorsFor(opening)),
    release: factorsFor(release),
    startLags: bell(FIRST_LAG.start, 20, 2),
    endLags: bell(FIRST_LAG.end + 3, 32, 5),
    ...Object.fromEntries(STRETCHES.map((name) => [name, [ones(LEVELS), ones(LEVELS)]])),
  };
}

const TABLES = ['onset', 'opening', 'release', 'startLags', 'endLags', ...STRETCHES];
const zerosLike = (table) => table.map((each) => (Array.isArray(each) ? zerosLike(each) : 0));
const emptyCounts = (style) => Object.fromEntries(TABLES.map((name) => [name, zerosLike(style[name])]));

/** The steps by which a recording's cues best fit a style, and the log-likelihood ratio that they then have. */
export function bestShift(style, { observations, lines }, reach = MAX_SHIFT) {
  const likelihood = new Likelihood(observations, style);
  const [ratios, scores] = [0, 1].map(() => new Float64Array(2 * reach + 1));
  for (const line of lines) {
    likelihood.scan(line, 1, -reach, ratios);
    ratios.forEach((ratio, k) => (scores[k] += Math.log(STRAY + (1 - STRAY) * ratio)));
  }
  const score = Math.max(...scores);
  return { shift: scores.indexOf(score) - reach, score };
}

/** The rates of one kind of edge in a recording, and the weight of the cues that were found and expected at each step. */
function edgeOf(rates, lags, firstLag) {
  const [found, expected] = [0, 1].map(() => new Float64Array(rates.length));
  return { rates, lags, firstLag, cues: blur(rates, lags, firstLag), found, expected };
}

/** Shares the cues at each step among the edges of the voice around it, and counts those by lag and by bin. */
function countEdges({ rates, lags, firstLag, cues }, weights, lagCounts, features, binCounts) {
  const voiced = new Float64Array(rates.length);
  for (let step = 0; step < weights.length; step++) {
    if (!weights[step]) continue;
    for (let n = 0, at = step + firstLag; n < lags.length; n++, at++) {
      const share = (weights[step] * lags[n] * rates[at]) / cues[step];
      lagCounts[n] += share;
      voiced[at] += share;
    }
  }
  features.forEach((feature, n) => {
    for (let step = 0; step < voiced.length; step++) binCounts[n][feature[step]] += voiced[step];
  });
}

function count(style, { observations, lines, shift, weight }, tallies) {
  const { first, heard, onset, opening, release } = observations;
  const onsets = ratesOf(onset, style.onset);
  const starts = [];
  const ends = edgeOf(ratesOf(release, style.release), style.endLags, FIRST_LAG.end);
  const likelihood = new Likelihood(observations, style);
  for (const layout of lines.filter((line) => likelihood.hears(line)).map((line) => layoutOf(line, 1))) {
    const own = layout.start + shift - first;
    const from = Math.max(heard[0].start, own - BLOCK * NEARBY);
    const to = Math.min(heard.at(-1).end, own + BLOCK * NEARBY);
    if (own < from || own >= to) continue;
    const start = (starts[layout.opening] ??= edgeOf(
      ratesOf(opening, style.opening[layout.opening], onsets),
      style.startLags,
      FIRST_LAG.start,
    ));
    const rates = Float64Array.from(start.cues.subarray(from, to));
    const stretches = layout.stretches.map((stretch) => {
      const { table, row } = stretch;
      const [bins, factors, sums] = [new Uint8Array(to - from), style[table][row], observations[stretch.sums]];
      for (let i = 0; i < bins.length; i++) {
        bins[i] = binOf((sums[from + i + stretch.to] - sums[from + i + stretch.from]) * stretch.scale);
        rates[i] *= factors[bins[i]];
      }
      return { bins, found: tallies.found[table][row], expected: tallies.expected[table][row] };
    });
    if (layout.end !== undefined) for (let i = 0; i < rates.length; i++) rates[i] *= ends.cues[from + i + layout.end];
    const total = rates.reduce((sum, rate) => sum + rate);
    const ratio = ((1 - STRAY) * rates[own - from] * rates.length) / total;
    const belongs = (weight * ratio) / (ratio + STRAY);
    const add = (side, step, share) => {
      start[side][step] += share;
      if (layout.end !== undefined) ends[side][step + layout.end] += share;
      for (const stretch of stretches) stretch[side][stretch.bins[step - from]] += share;
    };
    add('found', own, belongs);
    for (let step = from; step < to; step++) add('expected', step, (belongs * rates[step - from]) / total);
  }
  for (const [side, counts] of Object.entries(tallies)) {
    starts.forEach((edge, n) =>
      countEdges(edge, edge[side], counts.startLags, [...onset, ...opening], [...counts.onset, ...counts.opening[n]]),
    );
    countEdges(ends, ends[side], counts.endLags, release, counts.release);
  }
}

/** `kind` is `ordered` for bins along a scale, `feature` for those and one that stays neutral, or `unordered`. */
function rescale(table, found, expected, kind) {
  if (Array.isArray(table[0])) return table.map((each, n) => rescale(each, found[n], expected[n], kind));
  const last = table.length - (kind === 'feature' ? 2 : 1);
  return table.map((factor, bin) => {
    if (bin > last) return factor;
    const [below, above] = [table[Math.max(0, bin - 1)], table[Math.min(last, bin + 1)]];
    const believed = kind === 'unordered' ? 1 : Math.sqrt(below * above) ** (kind === 'feature' ? PRIOR.shrink : 1);
    const cues = kind === 'unordered' ? 1 : PRIOR.cues;
    return factor * ((found[bin] + cues) / (expected[bin] + (cues * factor) / believed)) ** DAMPING;
  });
}

/** One round of scaling. */
export function improve(style, recordings) {
  const tallies = { found: emptyCounts(style), expected: emptyCounts(style) };
  for (const recording of recordings) count(style, recording, tallies);
  const kindOf = (name) =>
    /Lags|inside|pause|restarts/.test(name) ? 'ordered' : style.by === 'track' ? 'unordered' : 'feature';
  const scaled = (name) => rescale(style[name], tallies.found[name], tallies.expected[name], kindOf(name));
  return { ...style, ...Object.fromEntries(TABLES.map((name) => [name, scaled(name)])) };
}

/** Scales each term to a mean of 1 in the usual recording, which changes no ratio but where the null is at its floor. */
export function normalised(style, recordings) {
  const some = recordings.filter((_, i) => i % Math.ceil(recordings.length / 15) === 0);
  const usual = (meanOf) => median(some.map(({ observations }) => meanOf(observations)));
  const heardMean = (rates, { heard }) => mean(rates.subarray(heard[0].start, heard.at(-1).end));
  const over = (table, divisor) => table.map((factor) => factor / divisor);
  const toSumOf1 = (lags) => over(lags, mean(lags) * lags.length);
  const opening = style.opening.map((factors) => {
    const rate = usual((seen) => heardMean(ratesOf(seen.opening, factors, ratesOf(seen.onset, style.onset)), seen));
    return factors.map((table) => over(table, rate ** (1 / factors.length)));
  });
  const releases = usual((seen) => heardMean(ratesOf(seen.release, style.release), seen));
  return {
    ...style,
    opening,
    release: style.release.map((table) => over(table, releases ** (1 / style.release.length))),
    startLags: toSumOf1(style.startLags),
    endLags: toSumOf1(style.endLags),
    ...Object.fromEntries(STRETCHES.map((name) => [name, style[name].map((table) => over(table, mean(table)))])),
  };
}

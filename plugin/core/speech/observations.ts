// What was heard, or what another track has, as the few coarse measures that the timing model counts by.
import { overlapOf, type Range, type TimeRange } from '../time/ranges.ts';
import { FRAME_SECONDS, type SpeechActivity } from './activity.ts';
import { LONGEST, OPENINGS, TOUCHING, type Line } from './lines.ts';

/** Frames from one searched offset to the next. A longer step is faster, and blurs the onsets. */
const STEP = 2;
export const STEP_SECONDS = STEP * FRAME_SECONDS;
export const toSteps = (seconds: number): number => Math.round(seconds / STEP_SECONDS);

/** Steps on either side of what was heard, so that no line that starts within it needs a bounds check. */
const PADDING = toSteps(2 * LONGEST);

/** A measure's bin at each step. */
export type Feature = Uint8Array;

export interface Observations {
  by: 'speech' | 'track';
  /** The step of media time at which the arrays begin. */
  first: number;
  /** The steps that were heard, as indices into the arrays. */
  heard: Range[];
  /** Signs that a voice starts: those that mean the same for every line, and those that depend on its opening. */
  onset: Feature[];
  opening: Feature[];
  /** Signs that a voice stops. */
  release: Feature[];
  /** The running sum of how surely each step is speech, from 0 to 1. */
  levels: Float64Array;
  /** The running sum of the level's rises, which counts how often a voice has started. */
  rises: Float64Array;
}

/** A mean over frames [from, to) around a step, less another if there is one, and the edges of its bins. */
type Measure = [series: 'odds' | 'decibels', plus: [number, number], minus: [number, number] | null, edges: number[]];

const RISES = [-1.5, -0.5, 0.1, 0.6, 1.2, 2, 3, 4.5];
const GAINS = [-4, -1, 1, 2.5, 4.5, 8, 13, 20];
const ODDS = [-6, -5, -4, -2.5, -1, 1, 3, 5];
const DIPS = [-22, -15, -10, -6, -3.5, -1.5, 0.5, 3];
/** Bins of a feature. The last is for steps that it cannot be measured at. */
export const BINS = RISES.length + 2;

/** The detector's log-odds still rise where a voice starts that it would never call speech, as under music. */
const ONSET: Measure[] = [
  ['odds', [1, 8], [-7, 0], RISES],
  ['odds', [1, 3], [-2, 0], RISES],
  ['odds', [3, 16], null, ODDS],
  ['decibels', [0, 6], [-6, 0], GAINS],
  ['decibels', [0, 2], [-2, 0], GAINS],
  ['decibels', [0, 20], [-20, 0], GAINS],
  ['decibels', [-2, 3], [-60, 60], DIPS],
];
const OPENING: Measure[] = [
  ['odds', [2, 30], [-28, 0], RISES],
  ['odds', [-6, 0], null, ODDS],
  ['decibels', [-6, 0], [-60, 60], DIPS],
];
const RELEASE: Measure[] = [
  ['odds', [-8, 0], [2, 10], RISES],
  ['odds', [-28, 0], [4, 24], RISES],
  ['decibels', [-8, 0], [0, 8], GAINS],
];

/** The log-odds that count as silence and as speech. Speech under music often stays far below even odds. */
const [SILENT, SPEAKING] = [-6.5, 2.5];
const MAX_ODDS = 8;
/** The detector's level flickers by about this from syllable to syllable. */
const FLICKER = 0.17;
/** The level of a step that was not heard, where a line reaches into it. */
const UNHEARD_LEVEL = 0.5;

function runningSum(length: number, valueAt: (i: number) => number): Float64Array {
  const sums = new Float64Array(length + 1);
  for (let i = 0; i < length; i++) sums[i + 1] = sums[i] + valueAt(i);
  return sums;
}

function levelSums(length: number, levelAt: (step: number) => number): Pick<Observations, 'levels' | 'rises'> {
  let held = 0;
  const riseAt = (step: number) => {
    const [before, level] = [held, levelAt(step)];
    held = Math.max(level, Math.min(held, level + FLICKER));
    return Math.max(0, held - before);
  };
  return { levels: runningSum(length, levelAt), rises: runningSum(length, riseAt) };
}

/** The arrays' place and size for a range of media time. */
function gridOf({ start, end }: TimeRange): { first: number; length: number } {
  const first = toSteps(start) - PADDING;
  return { first, length: toSteps(end) + PADDING - first };
}

export function observeSpeech(activity: SpeechActivity, range: TimeRange): Observations {
  const { first, length } = gridOf(range);
  const { probabilities, loudness } = activity.read(STEP * first, STEP * (first + length));
  const odds = probabilities.map((p) => Math.max(-MAX_ODDS, Math.min(MAX_ODDS, Math.log(p / (1 - p)))));
  const sums = {
    odds: runningSum(odds.length, (i) => odds[i] || 0),
    decibels: runningSum(odds.length, (i) => loudness[i] || 0),
  };
  const heard = activity.heard
    .map(({ start, end }) => ({
      start: Math.ceil(Math.max(start, range.start) / STEP_SECONDS - 1e-6) - first,
      end: Math.floor(Math.min(end, range.end) / STEP_SECONDS + 1e-6) - first,
    }))
    .filter(({ start, end }) => end > start);
  const featureOf = (measure: Measure) => {
    const feature = new Uint8Array(length).fill(BINS - 1);
    for (const run of heard) measureRun(measure, sums[measure[0]], run, feature);
    return feature;
  };
  const levelAt = (step: number) => {
    const level = ((odds[STEP * step] + odds[STEP * step + 1]) / 2 - SILENT) / (SPEAKING - SILENT);
    return Number.isNaN(level) ? UNHEARD_LEVEL : Math.max(0, Math.min(1, level));
  };
  const [onset, opening, release] = [ONSET, OPENING, RELEASE].map((measures) => measures.map(featureOf));
  return { by: 'speech', first, heard, onset, opening, release, ...levelSums(length, levelAt) };
}

/** Bins a measure at each step of a run that was heard. Its windows stop at the run's ends. */
function measureRun([, plus, minus, edges]: Measure, sums: Float64Array, run: Range, feature: Feature): void {
  const [low, high] = [STEP * run.start, STEP * run.end];
  const mean = (from: number, to: number) => {
    const start = from < low ? low : from;
    const end = to > high ? high : to;
    return end > start ? (sums[end] - sums[start]) / (end - start) : NaN;
  };
  const [plusFrom, plusTo] = plus;
  const [minusFrom, minusTo] = minus ?? plus;
  for (let step = run.start, bin = 0; step < run.end; step++) {
    const frame = STEP * step;
    const value = mean(frame + plusFrom, frame + plusTo) - (minus ? mean(frame + minusFrom, frame + minusTo) : 0);
    if (Number.isNaN(value)) continue;
    while (bin < edges.length && value >= edges[bin]) bin++;
    while (bin > 0 && value < edges[bin - 1]) bin--;
    feature[step] = bin;
  }
}

/** Takes a track that is in time as speech for as long as each of its lines is up. */
export function observeTrack(lines: readonly Line[], range: TimeRange): Observations {
  const { first, length } = gridOf(range);
  const [starts, openings, ends, isUp] = Array.from({ length: 4 }, () => new Uint8Array(length));
  for (const { start, end, opening, pauseAfter } of lines) {
    const [from, to] = [start, end].map((time) => toSteps(time) - first);
    starts[from] = 1;
    openings[from] = 1 + OPENINGS.indexOf(opening);
    ends[to] = pauseAfter < TOUCHING ? 1 : 2;
    isUp.fill(1, Math.max(0, from), Math.max(0, to));
  }
  const heard = [{ start: PADDING, end: length - PADDING }];
  const [levels, rises] = [isUp, starts].map((values) => runningSum(length, (step) => values[step]));
  return { by: 'track', first, heard, onset: [starts], opening: [openings], release: [ends], levels, rises };
}

/** The media time from the first step that was heard to the last. */
export const spanOf = ({ first, heard }: Observations): TimeRange => ({
  start: (first + (heard[0]?.start ?? PADDING)) * STEP_SECONDS,
  end: (first + (heard.at(-1)?.end ?? PADDING)) * STEP_SECONDS,
});

/** About how many seconds of speech there are in a range of media time that was heard. */
export function speechIn({ first, levels }: Observations, { start, end }: TimeRange): number {
  const sumAt = (time: number) => levels[Math.max(0, Math.min(levels.length - 1, toSteps(time) - first))];
  return (sumAt(end) - sumAt(start)) * STEP_SECONDS;
}

export const speechHeard = ({ heard, levels }: Observations): number =>
  heard.reduce((sum, { start, end }) => sum + levels[end] - levels[start], 0) * STEP_SECONDS;

/** The part that bears on the lines within a range of media time. It shares the arrays. */
export function partOf(observations: Observations, range: TimeRange): Observations {
  const from = Math.max(0, toSteps(range.start) - observations.first - 2 * PADDING);
  const to = Math.min(observations.onset[0].length, toSteps(range.end) - observations.first + 2 * PADDING);
  const cut = (features: Feature[]) => features.map((feature) => feature.subarray(from, to));
  return {
    by: observations.by,
    first: observations.first + from,
    heard: observations.heard
      .map(({ start, end }) =>
        overlapOf({ start: start - from, end: end - from }, { start: PADDING, end: to - from - PADDING }),
      )
      .filter(({ start, end }) => end > start),
    onset: cut(observations.onset),
    opening: cut(observations.opening),
    release: cut(observations.release),
    levels: observations.levels.subarray(from, to + 1),
    rises: observations.rises.subarray(from, to + 1),
  };
}

// How many of a section's peaks are heard, moment by moment. The same recording keeps most of them throughout. Shared
// music under other dialogue keeps them between the lines and loses them during the lines: it has dropouts.
import { FRAMES_PER_SECOND } from '../fingerprint/grid.ts';
import { firstWhere, type TimeRange } from '../time/ranges.ts';
import { BLOCK, type Blocks, LEVEL_FRAMES } from './block.ts';
import type { Hypothesis } from './hypothesis.ts';
import type { StepCount } from './evidence.ts';
import { STEP, STEPS } from './hits/hit-finder.ts';
import { findHits } from './hits/peak-hits.ts';

export const STEP_SECONDS = STEP / FRAMES_PER_SECOND;

/** A peak counts as heard from this likelihood ratio, which chance gives to about one in twenty. */
const HIT_RATIO = 2;
/** Steps over which survival is measured: a second, or about 29 peaks. With under the least, it is not judged. */
const WINDOW = 4;
const LEAST_PEAKS = 6;
/** The same recording keeps 0.7 or more, and its music under other speech 0.3 or less. Set on the development series. */
const DROPOUT_SURVIVAL = 0.5;
/** The most by which these quantiles of a steady match's survival differ. Set on three series. */
const STEADY = { quantiles: [0.1, 0.8], spread: 0.25 };
/** Audio this many dB under a match's usual level counts as silence: a codec may replace it. Set by judgement. */
const SILENCE_DEPTH = 30;
/**
 * Half a second that keeps under `lost` of its peaks is an absence, and not masking, if it is quieter
 * than the median of those within `reach` steps that keep over `kept`. Set on the development series and the song
 * corpora, so that few songs under speech have absences. About two pieces of shared music in five do.
 */
const ABSENCE = { steps: 2, lost: 0.25, kept: 0.7, reach: 24 };

/** A few steps of a match. */
interface Window extends TimeRange {
  survival: number;
  level: number;
}

function countSteps(hypothesis: Hypothesis, blocks: Blocks, number: number, levels: Float32Array): StepCount[] {
  const steps = Array.from({ length: STEPS }, (_, step) => ({
    time: (number * STEPS + step) * STEP_SECONDS,
    peaks: 0,
    hits: 0,
    level: Math.max(...levels.subarray((step * STEP) / LEVEL_FRAMES, ((step + 1) * STEP) / LEVEL_FRAMES)),
  }));
  const hits = findHits(hypothesis.alignment, blocks, number);
  for (let i = 0; hits && i < hits.count; i++) {
    const step = steps[(hits.cells[2 * i] / STEP) | 0];
    step.peaks++;
    if (hits.ratios[i] >= HIT_RATIO) step.hits++;
  }
  return steps;
}

function survivalOf(steps: readonly StepCount[], from: number, to: number, leastPeaks: number): number | undefined {
  let peaks = 0;
  let hits = 0;
  for (let i = from; i < to; i++) {
    peaks += steps[i].peaks;
    hits += steps[i].hits;
  }
  return peaks >= leastPeaks ? hits / peaks : undefined;
}

/** A window starts at every step, but for those that would span a gap in the audio or have too few peaks. */
function windowsOf(steps: readonly StepCount[], length: number): Window[] {
  const windows: Window[] = [];
  for (let i = 0; i + length <= steps.length; i++) {
    const [first, last] = [steps[i].time, steps[i + length - 1].time];
    const survival = survivalOf(steps, i, i + length, LEAST_PEAKS);
    if (survival === undefined || last - first > length * STEP_SECONDS) continue;
    let level = -Infinity;
    for (let j = i; j < i + length; j++) level = Math.max(level, steps[j].level);
    windows.push({ start: first, end: last + STEP_SECONDS, survival, level });
  }
  return windows;
}

function isAbsence({ survival, level }: Window, index: number, windows: readonly Window[]): boolean {
  if (survival > ABSENCE.lost) return false;
  const around = windows.slice(Math.max(0, index - ABSENCE.reach), index + ABSENCE.reach + 1);
  const levels = around.filter((each) => each.survival >= ABSENCE.kept).map((each) => each.level);
  return levels.length > ABSENCE.steps && level < levels.sort((a, b) => a - b)[levels.length >> 1];
}

/** The survival of a hypothesis's peaks over a range of media time. */
export class SurvivalProfile {
  /** The level in dB under which the heard audio counts as silent, beside this match. */
  readonly silence: number;
  /** Where most of the section's peaks are lost, other than in silence. In order; one may start at every step. */
  readonly dropouts: TimeRange[];
  private readonly steps: StepCount[] = [];
  private absent?: number;

  constructor(hypothesis: Hypothesis, blocks: Blocks, { start, end }: TimeRange) {
    const { steps } = this;
    for (let number = Math.floor((start * FRAMES_PER_SECOND) / BLOCK); number * STEPS * STEP_SECONDS < end; number++) {
      const [evidence, block] = [hypothesis.evidence.get(number), blocks.get(number)];
      if (!evidence || !block) continue;
      // Pins are shared, and belong to no block.
      const counts = hypothesis.isPinned(number)
        ? []
        : (evidence.steps ??= countSteps(hypothesis, blocks, number, block.levels));
      for (const step of counts)
        if (step.time + STEP_SECONDS / 2 > start && step.time + STEP_SECONDS / 2 < end) steps.push(step);
    }
    const levels = Float32Array.from(steps, ({ level }) => level).sort();
    this.silence = (levels[Math.floor(0.8 * levels.length)] ?? -Infinity) - SILENCE_DEPTH;
    this.dropouts = windowsOf(steps, WINDOW).filter(
      ({ survival, level }) => survival < DROPOUT_SURVIVAL && level > this.silence,
    );
  }

  get seconds(): number {
    return STEP_SECONDS * this.steps.length;
  }

  /** The share of the section's peaks that were heard in a range, if it has any. */
  over({ start, end }: TimeRange): number | undefined {
    const [from, to] = [start, end].map((time) => firstWhere(this.steps.length, (i) => this.steps[i].time >= time));
    return survivalOf(this.steps, from, to, 1);
  }

  /** Whether survival stays near its best over a range, as it does not where even a quiet voice differs. */
  isSteady({ start, end }: TimeRange): boolean {
    const windows = windowsOf(this.steps, WINDOW).filter(
      (each) => each.start >= start && each.end <= end && each.level > this.silence,
    );
    const survivals = Float32Array.from(windows, ({ survival }) => survival).sort();
    const [low, high] = STEADY.quantiles.map((share) => survivals[Math.floor(share * survivals.length)] ?? 0);
    return high - low <= STEADY.spread;
  }

  /** The seconds in which the section has a sound that the audio lacks, though nothing louder masks it. */
  get absentSeconds(): number {
    return (this.absent ??= STEP_SECONDS * windowsOf(this.steps, ABSENCE.steps).filter(isAbsence).length);
  }
}

// What one episode's own sound says about a stretch of it.
import { BINS } from '../fingerprint/grid.ts';
import { POWER_FLOOR } from '../fingerprint/peaks.ts';
import { firstWhere } from '../fingerprint/ranges.ts';
import type { TimeRange } from '../match/types.ts';
import { type EpisodePrint, LEVELS_PER_SECOND } from './episode.ts';

/** A pause is a reading this far under the mean power of the second around it: 10 dB. */
const PAUSE_POWER = 0.1;
/** Seconds on either side of a point whose sound is compared: a few bars, or a line of speech. */
const CONTEXT = 4;
/** The least change that is a boundary, in decibels or in the cosine distance of pitch profiles. Set on the development series. */
const LEAST_CHANGE = { level: 4, profile: 0.3 };

export type Edge = keyof TimeRange;

function powerOver({ levels }: EpisodePrint, start: number, end: number): number {
  const readings = levels.subarray(...[start, end].map((time) => Math.max(0, Math.round(time * LEVELS_PER_SECOND))));
  return readings.reduce((sum, power) => sum + power, POWER_FLOOR) / Math.max(1, readings.length);
}

/** Decibels by which the `seconds` after `time` are louder than those before it. */
export const riseAt = (print: EpisodePrint, time: number, seconds: number): number =>
  10 * Math.log10(powerOver(print, time, time + seconds) / powerOver(print, time - seconds, time));

/** The low-energy frame ratio, which is high for speech and low for music. */
export function pauseShare(print: EpisodePrint, { start, end }: TimeRange): number {
  const [from, to] = [start, end].map((time) => Math.round(time * LEVELS_PER_SECOND));
  let pauses = 0;
  for (let i = from; i < to; i++) {
    const time = i / LEVELS_PER_SECOND;
    pauses += +(print.levels[i] < PAUSE_POWER * powerOver(print, time - 0.5, time + 0.5));
  }
  return pauses / (to - from);
}

/** How many peaks each bin has, less the mean. */
function pitchProfile({ clear: { times, bins } }: EpisodePrint, start: number, end: number): Float32Array {
  const counts = new Float32Array(BINS + 1);
  const first = firstWhere(times.length, (i) => times[i] >= start);
  let last = first;
  for (; times[last] < end; last++) counts[Math.round(bins[last])]++;
  return counts.map((count) => count - (last - first) / counts.length);
}

function changeAt(print: EpisodePrint, time: number): typeof LEAST_CHANGE {
  const [before, after] = [pitchProfile(print, time - CONTEXT, time), pitchProfile(print, time, time + CONTEXT)];
  const dot = (a: Float32Array, b: Float32Array) => a.reduce((sum, value, i) => sum + value * b[i], 0);
  return {
    level: Math.abs(riseAt(print, time, CONTEXT)),
    profile: 1 - dot(before, after) / (Math.sqrt(dot(before, before) * dot(after, after)) || 1),
  };
}

/** Whether the sound changes more at an edge of a range than anywhere inside it, or the episode ends there. */
export function isBoundary(print: EpisodePrint, range: TimeRange, edge: Edge): boolean {
  if (Math.min(range[edge], print.duration - range[edge]) < 1) return true;
  const least = { ...LEAST_CHANGE };
  for (let time = range.start + CONTEXT; time <= range.end - CONTEXT; time++) {
    const { level, profile } = changeAt(print, time);
    least.level = Math.max(least.level, level);
    least.profile = Math.max(least.profile, profile);
  }
  const { level, profile } = changeAt(print, range[edge]);
  return level > least.level || profile > least.profile;
}

// What one episode's own sound says about a stretch of it.
import { BINS } from '../fingerprint/grid.ts';
import { POWER_FLOOR } from '../fingerprint/peaks.ts';
import { firstWhere, type TimeRange } from '../time/ranges.ts';
import { type EpisodePrint, LEVELS_PER_SECOND } from './episode.ts';

/** A pause is a reading this far under the mean power of the second around it: 10 dB. */
const PAUSE_POWER = 0.1;
/** Seconds on either side of a point whose sound is compared: a few bars, or a line of speech. */
const CONTEXT = 4;
/** Steps of a pitch profile to each bin. Fewer takes two tunes in one key for the same; more loses a wavering voice. */
const PITCH_STEPS = 6;
/** Decibels of change that part two sounds whatever their notes: more than a song's own verse and chorus. Set by judgement. */
const LEVEL_STEP = 9;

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

/** How many peaks each pitch has, less the mean. */
function pitchProfile({ strong: { times, bins } }: EpisodePrint, start: number, end: number): Float32Array {
  const counts = new Float32Array(PITCH_STEPS * (BINS + 1));
  const first = firstWhere(times.length, (i) => times[i] >= start);
  let last = first;
  for (; times[last] < end; last++) counts[Math.round(PITCH_STEPS * bins[last])]++;
  return counts.map((count) => count - (last - first) / counts.length);
}

/** How alike the notes before and after `time` are, from 0 to 1. It is 0 at a step in level, and at the episode's ends. */
export function likenessAt(print: EpisodePrint, time: number): number {
  if (Math.min(time, print.duration - time) < 1 || Math.abs(riseAt(print, time, CONTEXT)) >= LEVEL_STEP) return 0;
  const [before, after] = [pitchProfile(print, time - CONTEXT, time), pitchProfile(print, time, time + CONTEXT)];
  const dot = (a: Float32Array, b: Float32Array) => a.reduce((sum, value, i) => sum + value * b[i], 0);
  return Math.max(0, dot(before, after) / (Math.sqrt(dot(before, before) * dot(after, after)) || 1));
}

import type { TimeRange } from '../time/ranges.ts';
import type { TimedCue } from './types.ts';

/** A stretch of section time in which the file expects speech. Lines are in order and do not overlap. */
export interface Line extends TimeRange {
  /** Whether its text says that nobody speaks it. */
  looksUnspoken: boolean;
}

/** Seconds. Shorter cues are frames of an animation, and longer ones are titles and notes. */
const SHORTEST = 0.25;
export const LONGEST = 15;

/** Lyrics, and captions that only describe a sound. */
const UNSPOKEN = /[♪♫]|^(?:[\s-]*(?:\[[^[\]]*\]|\([^()]*\)|（[^（）]*）))+\s*$/;

/** Cues that start together make one line, and a cue ends where the next begins. */
export function linesOf(cues: readonly TimedCue[]): Line[] {
  const usable = cues.filter(({ start, end }) => end - start >= SHORTEST && end - start <= LONGEST);
  const lines: Line[] = [];
  for (const { start, end, text = '' } of usable.sort((a, b) => a.start - b.start)) {
    const looksUnspoken = UNSPOKEN.test(text);
    const last = lines.at(-1);
    if (last && start - last.start < SHORTEST) {
      last.end = Math.min(Math.max(last.end, end), last.start + LONGEST);
      last.looksUnspoken &&= looksUnspoken;
    } else if (!(last && looksUnspoken && !last.looksUnspoken && start < last.end)) {
      if (last) last.end = Math.min(last.end, start);
      lines.push({ start, end, looksUnspoken });
    }
  }
  return lines;
}

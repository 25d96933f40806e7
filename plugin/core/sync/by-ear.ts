// Placing one song's lyrics by its singing.
import type { SpeechActivity } from '../speech/activity.ts';
import { alignToSpeech } from '../speech/align.ts';
import type { TimedCue } from '../speech/types.ts';
import { mediaTimeAt } from '../time/time-map.ts';

/**
 * Seconds by which the lines are moved before each search. Lines of even length fit a bar away almost as well, and
 * which place wins can then depend on where they fall on the search's grid. More tries catch more of that, and take longer.
 */
const NUDGES = [0, 0.73, 1.39, 2.11, 2.87];
/** Seconds within which two answers are one place: over what counts as in time, and under a bar. */
const SAME_PLACE = 0.75;
/** Seconds that are not worth a move: about the error of the answer. */
const LEAST_SHIFT = 0.1;

/** Seconds to add to the times of `cues` for them to be where `activity` heard them sung; undefined if that is not sure. */
export function shiftByEar(cues: readonly TimedCue[], activity: SpeechActivity): number | undefined {
  const shifts: number[] = [];
  for (const nudge of NUDGES) {
    const nudged = cues.map((cue) => ({ ...cue, start: cue.start + nudge, end: cue.end + nudge }));
    // Lyrics were timed to this recording, so they keep their speed and move as one.
    const { matches, guess } = alignToSpeech(nudged, activity, { speed: 1, splits: false });
    const found = matches.at(0) ?? (nudge ? guess : undefined);
    if (!found) return undefined;
    shifts.push(mediaTimeAt(found, nudge));
    if (Math.abs(mediaTimeAt(found, nudge) - shifts[0]) > SAME_PLACE) return undefined;
  }
  const median = shifts.sort((a, b) => a - b)[shifts.length >> 1];
  return Math.abs(median) < LEAST_SHIFT ? 0 : Math.round(100 * median) / 100;
}

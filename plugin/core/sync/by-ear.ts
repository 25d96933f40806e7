// Placing one song's lyrics by its singing.
import type { SpeechActivity } from '../speech/activity.ts';
import { alignToSpeech } from '../speech/align.ts';
import type { TimedCue } from '../speech/types.ts';
import { mediaTimeAt } from '../time/time-map.ts';

/** Seconds that are not worth a move: about the error of the answer. */
const LEAST_SHIFT = 0.1;

/** Seconds to add to the times of `cues` for them to be where `activity` heard them sung; undefined if that is not sure. */
export function shiftByEar(cues: readonly TimedCue[], activity: SpeechActivity): number | undefined {
  // Lyrics were timed to this recording, so they keep their speed and move as one.
  const match = alignToSpeech(cues, activity, { speed: 1, splits: false }).matches.at(0);
  if (!match) return undefined;
  const shift = mediaTimeAt(match, 0);
  return Math.abs(shift) < LEAST_SHIFT ? 0 : Math.round(100 * shift) / 100;
}

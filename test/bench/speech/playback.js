import { FRAME_SECONDS, SpeechActivity } from '../../../plugin/core/speech/activity.ts';
import { LiveAligner } from '../../../plugin/core/speech/live-aligner.ts';
import { placed } from './tracks.js';

/** Seconds that the player has buffered, and between two updates. */
const AHEAD = 20;
const TICK = 1;

/**
 * Plays a release from `from`, hearing `whole` as a player would. Gives the lines as they were when they came up,
 * each with the verdict at that time.
 */
export function play(cues, whole, from = 0) {
  const activity = new SpeechActivity();
  const live = new LiveAligner(cues, activity);
  const duration = whole.heard.at(-1).end;
  const frameAt = (time) => Math.round(Math.min(duration, time) / FRAME_SECONDS);
  const shown = [];
  for (let time = from, heard = frameAt(from); time < duration; time += TICK) {
    activity.write(heard, whole.read(heard, (heard = frameAt(time + AHEAD))));
    const { matches, verdict } = live.update(time);
    // A line that moves while it is up is not counted twice.
    const isUp = ({ text }) => shown.some((line) => line.text === text && line.end > time);
    const due = placed(cues, matches).filter((cue) => cue.start < time + TICK && cue.end > time && !isUp(cue));
    shown.push(...due.map((cue) => ({ ...cue, verdict })));
  }
  return shown;
}

// Dialogue without audio: cues, and the frames that a detector would give for them.
import assert from 'node:assert/strict';
import { FRAME_SECONDS, SpeechActivity } from '../../../plugin/core/speech/activity.ts';
import { placed } from '../../bench/speech/tracks.js';
import { seededRandom } from '../../support/music.js';

export const PAL = 25 / (24000 / 1001);

/** Scenes of ten lines, with 8 s or more between them. */
export function script(seed, count = 50) {
  const random = seededRandom(seed);
  let time = 0;
  return Array.from({ length: count }, (_, i) => {
    const start = time + (i % 10 ? 0.2 : 8) + 3 * random() ** 2;
    time = start + 1 + 3 * random();
    return { start, end: time, text: `Line ${i}` };
  });
}

export const moved = (cues, offset, rate = 1) =>
  cues.map((cue) => ({ ...cue, start: cue.start / rate + offset, end: cue.end / rate + offset }));

/** Speech under each of the cues, from a little after its start to a little before its end. */
export function speechOf(cues, duration = cues.at(-1).end + 10) {
  const random = seededRandom(7);
  const frameAt = (time) => Math.round(time / FRAME_SECONDS);
  const probabilities = new Float32Array(frameAt(duration)).fill(0.001);
  for (const { start, end } of cues)
    probabilities.fill(0.95, frameAt(start + 0.1 + 0.15 * random()), frameAt(end - 0.5 * random()));
  const activity = new SpeechActivity();
  activity.write(0, { probabilities, loudness: probabilities.map((p) => 30 * p + 4 * random()) });
  return activity;
}

/** The matches show just the lines of `truth`, each within `tolerance` seconds. */
export function assertShows(cues, { matches }, truth, tolerance = 0.15) {
  const shown = placed(cues, matches);
  assert.deepEqual(
    shown.map(({ text }) => text),
    truth.map(({ text }) => text),
  );
  shown.forEach(({ start, text }, i) =>
    assert.ok(Math.abs(start - truth[i].start) <= tolerance, `${text} at ${start}, not ${truth[i].start}`),
  );
}

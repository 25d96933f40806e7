import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { MediaClock } from '../../../plugin/browser/capture/webaudio/media-clock.ts';

const BLOCK = 2048 / 48000;

/** The error of each estimate in 3 s of playback from 13 s, which starts `delay` seconds after the first reading. */
function errorsOf(rate, delay) {
  const clock = new MediaClock(rate);
  const errors = [];
  for (let contextTime = 0; contextTime < 3; contextTime += BLOCK) {
    const mediaTime = 13 + (contextTime - delay) * rate;
    clock.observe(contextTime, Math.max(13, mediaTime), 0);
    const estimate = clock.mediaTime(contextTime);
    if (estimate !== undefined) errors.push(Math.abs(estimate - mediaTime));
  }
  return errors;
}

describe('The clock of WebAudio capture', () => {
  for (const rate of [0.5, 1, 2]) {
    it(`is not misled by a currentTime that stands still after a seek, at speed ${rate}`, () => {
      const errors = errorsOf(rate, 0.4);
      assert.ok(errors.length > 40, `only ${errors.length} estimates`);
      assert.ok(Math.max(...errors) < 0.001, `${Math.max(...errors)} s off`);
    });
  }
});

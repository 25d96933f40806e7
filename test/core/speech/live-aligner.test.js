import assert from 'node:assert/strict';
import { test } from 'node:test';
import { SpeechActivity } from '../../../plugin/core/speech/activity.ts';
import { LiveAligner } from '../../../plugin/core/speech/live-aligner.ts';
import { play } from '../../bench/speech/playback.js';
import { assertShows, moved, PAL, script, speechOf } from './dialogue.js';

const cues = script(1);
const errorsOf = (shown, truth) =>
  shown.map((cue) => Math.abs(cue.start - truth.find(({ text }) => text === cue.text).start));

test('lines keep their own times until there is evidence, and asking again changes nothing', () => {
  const live = new LiveAligner(cues, speechOf(moved(cues.slice(0, 1), 3), 16));
  const alignment = live.update(0);
  assert.equal(alignment.verdict, 'unsure');
  assertShows(cues, alignment, cues, 0);
  assert.equal(live.update(0.25), alignment);
});

test('a sped-up release is in time within a few lines, and stays so', () => {
  const truth = moved(cues, 14, PAL);
  const shown = play(cues, speechOf(truth)).filter(({ verdict }) => verdict === 'fits');
  assert.ok(shown.length >= 45, `${shown.length}`);
  assert.ok(Math.max(...errorsOf(shown, truth)) < 0.25);
});

test('lines find their place again after an ad break', () => {
  const truth = [...moved(cues.slice(0, 30), 4), ...moved(cues.slice(30), 49)];
  const shown = play(cues, speechOf(truth)).filter(({ start }) => start > truth[33].start - 0.5);
  assert.equal(shown.length, 17);
  assert.ok(Math.max(...errorsOf(shown, truth)) < 0.25);
});

test('the lines after an ad break are withheld during it', () => {
  const truth = [...moved(cues.slice(0, 30), 4), ...moved(cues.slice(30), 64)];
  const shown = play(cues, speechOf(truth)).filter(({ verdict }) => verdict === 'fits');
  assert.ok(shown.length >= 47, `${shown.length}`);
  assert.ok(Math.max(...errorsOf(shown, truth)) < 0.25);
});

test('a seek past an ad break finds the new offset, and keeps the old one for the lines before', () => {
  const film = script(5, 200);
  const truth = [...moved(film.slice(0, 100), 4), ...moved(film.slice(100), 124)];
  const [whole, activity] = [speechOf(truth), new SpeechActivity()];
  const live = new LiveAligner(film, activity);
  for (const line of [0, 160]) {
    const frame = Math.round(truth[line].start / 0.032) - 50;
    activity.write(frame, whole.read(frame, frame + 2000));
    live.update(truth[line].start + 40);
  }
  const some = (list) => [...list.slice(0, 10), ...list.slice(162)];
  assertShows(some(film), live.alignment, some(truth));
});

test("another episode's file never moves, and is called wrong in the end", () => {
  const shown = play(script(2), speechOf(cues));
  assert.deepEqual([...new Set(shown.map(({ verdict }) => verdict))], ['unsure', 'does-not-fit']);
});

test('an anchor moves the lines at once, and speech then takes out the reaction time', () => {
  const truth = moved(cues, 700);
  const activity = new SpeechActivity();
  const live = new LiveAligner(cues, activity);
  const anchored = live.anchor({ sectionTime: cues[2].start, mediaTime: truth[2].start + 1 });
  assert.equal(anchored.verdict, 'fits');
  assertShows(cues, anchored, moved(truth, 0.7), 0.01);
  activity.write(21000, speechOf(truth).read(21000, 23500));
  assertShows(cues, live.update(truth[2].start + 1), truth);
});

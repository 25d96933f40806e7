// The one policy, as a table. Each case is an episode of 70 lines, over 5 minutes long, and what its video offers.
import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { FRAME_SECONDS } from '../../../plugin/core/speech/activity.ts';
import { LiveSync } from '../../../plugin/core/sync/live-sync.ts';
import { leftOutLines } from '../../../plugin/core/sync/places.ts';
import { planSync } from '../../../plugin/core/sync/plan-sync.ts';
import { totalLength } from '../../../plugin/core/time/ranges.ts';
import { DoukiError } from '../../../plugin/core/util/errors.ts';
import { assertShows, moved, script, speechOf } from '../speech/dialogue.js';

const truth = script(1, 70);
const other = script(2, 70);
const duration = truth.at(-1).end + 10;
const late = moved(truth, 7);
const translated = (cues) => cues.map((cue, i) => ({ ...cue, end: cue.end + 0.2 * Math.cos(i), text: `Zeile ${i}` }));
const track = (cues) => ({ cues: translated(cues) });
const match = (start, end, sectionStart) => ({ section: 's', start, end, sectionStart, rate: 1, confidence: 1 });
const media = (...matches) => ({ duration: duration + 7, audioTrack: 0, matches });
const between = (line) => (truth[line - 1].end + truth[line].start) / 2;
const everyTenth = (cues) => cues.filter((_, i) => i % 10 === 3);

/** The speech of `cues`, of which only `stretches` were heard. */
function heardOf(cues, stretches, length = duration) {
  const activity = speechOf(cues, length);
  const edges = stretches ? [0, ...stretches.flatMap(({ start, end }) => [start, end]), length + 1] : [];
  for (let i = 0; i < edges.length; i += 2) activity.forget({ start: edges[i], end: edges[i + 1] });
  return activity;
}

const BROKEN = new DoukiError('invalid-media', 'it cannot be decoded');

/**
 * By default the file is 7 s late, the one audio track has the episode's speech, and the lines end up at their true
 * times. `gives` is the verdict and the method, `reasons` are the faults or kinds, and `hears` is the most that may be
 * decoded, as a share of the video.
 */
const CASES = {
  'a track in time, checked by a few minutes of speech': { tracks: [track(truth)], gives: 'fits track', hears: 0.65 },
  'a track, with no audio': { tracks: [track(truth)], audio: [], gives: 'fits track', reasons: 'unchecked' },
  'a track, with audio that cannot be decoded': {
    ...{ tracks: [track(truth)], audio: [BROKEN] },
    ...{ gives: 'fits track', reasons: 'audio-failed unchecked' },
  },
  'a late track does not make a right file late': {
    ...{ file: truth, tracks: [track(moved(truth, 6))] },
    ...{ gives: 'in-time speech', reasons: 'out-of-time 6' },
  },
  'a track that goes wrong half way': {
    tracks: [track([...truth.slice(0, 35), ...moved(truth.slice(35), -4)])],
    ...{ gives: 'fits speech', reasons: 'out-of-time -4' },
  },
  'a track with the file’s own wrong times': { tracks: [track(late)], gives: 'fits speech', reasons: 'copy' },
  'the same, with no audio': { tracks: [track(late)], audio: [], gives: 'no-speech speech', reasons: 'copy' },
  'a track that stops early': {
    tracks: [track(truth.slice(0, 40))],
    gives: 'fits speech',
    reasons: /^(short|no-fit)$/,
  },
  'the first track that is of use': {
    tracks: [track(everyTenth(truth)), track(other), track(truth)],
    ...{ gives: 'fits track', reasons: 'sparse no-fit' },
  },
  'a named track is not checked': {
    ...{ named: track(moved(truth, 3)), hears: 0 },
    ...{ gives: 'fits track', shows: moved(truth, 3) },
  },
  'a named track may have the file’s own times': { named: track(late), gives: 'in-time track', shows: late, hears: 0 },
  'speech goes on where a named track stops': {
    ...{ named: track(truth.slice(0, 50)), gives: 'fits speech', reasons: 'short' },
  },
  'but does not overrule it': {
    ...{ named: track(moved(truth.slice(0, 50), 3)), shows: moved(truth, 3) },
    ...{ gives: 'fits track', reasons: 'weak' },
  },
  'named media stands, though speech would place more lines': {
    ...{ named: media(match(between(20), duration, between(20) + 7 + 200)), file: moved(truth, 207) },
    ...{ gives: 'fits fingerprints', shows: truth.slice(20), hears: 0, leftOut: 'cut' },
  },
  'lines that fingerprints miss follow those around them': {
    ...{ named: media(match(0, between(40), 7), match(between(55), between(67), between(55) + 7)) },
    gives: 'fits fingerprints',
  },
  'a recap’s line is not put on the scene that it quotes': {
    named: media(match(0, between(65), 7 + 20), match(duration - 8, duration - 4, 0)),
    file: [{ start: 1, end: 3, text: 'Previously' }, ...moved(truth, 27)],
    ...{ gives: 'fits fingerprints', shows: truth.slice(0, 65), leftOut: 'before-start,cut' },
  },
  'named media that shares only an opening': { named: media(match(0, 60, 7)), gives: 'fits speech', reasons: 'no-fit' },
  'a file for two videos, by the track of the first': {
    ...{ file: [...late, ...moved(other, duration + 7)], tracks: [track(truth)] },
    ...{ gives: 'fits track', leftOut: 'after-end' },
  },
  'the same, by its speech': {
    file: [...late, ...moved(other, duration + 7)],
    ...{ gives: 'fits speech', leftOut: 'after-end' },
  },
  'a few lines follow a placed sibling': {
    file: everyTenth(late),
    siblings: [{ cues: late, placed: { verdict: 'fits', matches: [match(0, duration, 7)] } }],
    ...{ gives: 'fits sibling', shows: everyTenth(truth), hears: 0 },
  },
  'but not one on another clock': {
    file: moved(truth.slice(0, 4), 20),
    siblings: [{ cues: late, placed: { verdict: 'fits', matches: [match(0, duration, 7)] } }],
    gives: 'too-few-lines speech',
  },
  'the audio track that the file fits': {
    audio: [other, BROKEN, truth],
    gives: 'fits speech',
    reasons: 'audio-failed',
  },
  'but never a commentary': {
    audio: [other, truth],
    labels: ['', 'Commentary'],
    gives: /^(does-not-fit|unsure) speech/,
  },
  'sound that ends before the picture loses no line': { soundEnds: between(50), gives: 'fits speech' },
  'an offset and a speed by hand': {
    ...{ file: moved(truth, 7, 1 / 1.25), options: { offset: -7 / 1.25, speed: 1.25 } },
    ...{ gives: 'fits hand', hears: 0 },
  },
};

const wordsOf = ({ reasons }) =>
  reasons
    .map(({ kind, fault, late }) =>
      kind === 'passed-over' ? [fault, ...(late ? [Math.round(late)] : [])].join(' ') : kind,
    )
    .join(' ');
const assertIs = (actual, expected) => (expected instanceof RegExp ? assert.match : assert.equal)(actual, expected);

describe('what places a subtitle file', () => {
  for (const [name, given] of Object.entries(CASES)) {
    it(name, async () => {
      const { file = late, audio = [truth], labels = [], tracks = [], named, siblings, options, soundEnds } = given;
      let heard = 0;
      const speech = async (number, stretches) => {
        if (audio[number] === BROKEN) throw BROKEN;
        const activity = heardOf(audio[number], stretches, soundEnds);
        heard += totalLength(activity.heard) / duration;
        return activity;
      };
      const traits = audio.map((_, i) => ({ label: labels[i] }));
      const sources = { duration, named, siblings, tracks: async () => tracks };
      if (audio.length > 0) sources.audio = { tracks: traits, order: [...audio.keys()], speech };
      // Searching for a speed is most of an alignment's time, and no part of the choice.
      const plan = await planSync(file, sources, { speed: 1, ...options });

      assertIs(`${plan.verdict} ${plan.method}`, given.gives);
      assertIs(wordsOf(plan), given.reasons ?? '');
      assert.ok(heard <= (given.hears ?? Infinity), `it heard ${heard} of the video`);
      if (!/^(fits|in-time)/.test(plan.verdict)) return assert.deepEqual(plan.matches, []);
      assertShows(file, plan, given.shows ?? truth, 0.25);
      assert.equal(
        [...new Set(leftOutLines(file, plan, duration).map(({ reason }) => reason))].join(),
        given.leftOut ?? '',
      );
    });
  }
});

describe('the same choice while it plays', () => {
  /** The plans at the start, and after a minute and a half of hearing 20 s ahead. */
  async function played(file, reference) {
    const [sync, plans] = [new LiveSync(file), []];
    const activity = heardOf(truth, []);
    const whole = speechOf(truth, duration);
    for (let playhead = 0; playhead <= 80; playhead += 10) {
      plans.push(await sync.plan({ playhead, duration, activity, track: reference }));
      activity.write(0, whole.read(0, Math.round((playhead + 30) / FRAME_SECONDS)));
    }
    return [plans[0], plans.at(-1)].map((plan) => `${plan.verdict} ${plan.method} ${wordsOf(plan)}`.trim());
  }

  for (const [name, file, reference, expected] of [
    ['a track in time', late, track(truth), ['fits track unchecked', 'fits track']],
    ['a track with the file’s times', late, track(late), ['unsure speech copy', 'fits speech copy']],
    ['a late track', truth, track(moved(truth, 6)), ['fits track unchecked', 'in-time speech out-of-time 6']],
    ['a track that stops early', late, track(truth.slice(0, 50)), ['unsure speech short', 'fits speech short']],
    [
      'a streamed track',
      late,
      { ...track(truth.slice(0, 40)), isStreamed: true },
      ['fits track unchecked', 'fits track'],
    ],
  ]) {
    it(name, async () => assert.deepEqual(await played(file, reference), expected));
  }
});

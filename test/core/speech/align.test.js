import assert from 'node:assert/strict';
import { test } from 'node:test';
import { SpeechActivity } from '../../../plugin/core/speech/activity.ts';
import { alignToCues, alignToSpeech } from '../../../plugin/core/speech/align.ts';
import { SpeechDetector } from '../../../plugin/core/speech/detector.ts';
import { linesOf } from '../../../plugin/core/speech/lines.ts';
import { retold } from '../../bench/speech/tracks.js';
import { seededRandom } from '../../support/music.js';
import { speechEpisode } from '../../support/speech.js';
import { assertShows, moved, PAL, script, speechOf } from './dialogue.js';

const cues = script(1);
/** A logo, an ad break after the first scene, the third scene cut, and the start of the last one trimmed. */
const dropped = cues[30].start - cues[20].start;
const broadcast = [
  ...moved(cues.slice(0, 10), 7),
  ...moved(cues.slice(10, 20), 52),
  ...moved(cues.slice(30, 40), 52 - dropped),
  ...moved(cues.slice(40), 51 - dropped),
];
const song = (from) =>
  Array.from({ length: 10 }, (_, i) => ({
    start: from + 4.3 * i,
    end: from + 4.3 * i + 2 + (i % 3),
    text: `Song ${from} ${i}`,
  }));

test('real speech places a file across an ad break, and refuses another episode', async () => {
  const release = await speechEpisode({ lead: 9, breaks: { 15: 12 } });
  const detector = new SpeechDetector();
  detector.push({ channels: [release.samples], sampleRate: release.sampleRate, time: 0 });
  const [own, other] = await Promise.all([speechEpisode(), speechEpisode({ seed: 2 })]);
  assertShows(own.cues, alignToSpeech(own.cues, detector.drain()), release.cues);
  assert.equal(alignToSpeech(other.cues, detector.drain()).verdict, 'does-not-fit');
});

for (const rate of [1, PAL, 1 / PAL]) {
  test(`an offset is found at a rate of ${rate.toFixed(3)}`, () => {
    const truth = moved(cues, 100, rate);
    const alignment = alignToSpeech(cues, speechOf(truth), { section: 'film' });
    assert.deepEqual(
      alignment.matches.map((match) => [match.section, match.rate]),
      [['film', rate]],
    );
    assertShows(cues, alignment, truth);
  });
}

test('files without gaps, with each pause before or after its line, and with a cue for each word are placed by real speech', async () => {
  const { samples, sampleRate, cues: own } = await speechEpisode();
  const detector = new SpeechDetector();
  detector.push({ channels: [samples], sampleRate, time: 0 });
  const gapless = own.map((cue, i) => ({ ...cue, end: own[i + 1]?.start ?? cue.end }));
  const fromPauses = own.map((cue, i) => ({ ...cue, start: i ? own[i - 1].end - 0.25 : 0.5, end: cue.end - 0.25 }));
  const byWord = own.flatMap(({ start, end, text }) =>
    text.split(' ').map((word, i, { length }) => {
      const at = (n) => start + ((end - start) * n) / length;
      return { start: at(i), end: at(i + 1), text: word.replace(/^\d+\./, 'So') };
    }),
  );
  for (const truth of [gapless, fromPauses, byWord]) {
    const late = moved(truth, 7);
    assertShows(late, alignToSpeech(late, detector.drain()), truth, 0.25);
  }
});

for (const rate of [0.76, 1.02, 29.97 / 25, 1.34]) {
  test(`a speed of ${rate.toFixed(3)} is one speed, and no cut`, () => {
    const truth = moved(cues, 3, rate);
    const alignment = alignToSpeech(cues, speechOf(truth));
    assert.equal(alignment.matches.length, 1);
    assertShows(cues, alignment, truth);
  });
}

test('a long file is placed at an odd speed, across a break', () => {
  const film = script(6, 320);
  const truth = [...moved(film.slice(0, 200), 3, 1.013), ...moved(film.slice(200), 95, 1.013)];
  const alignment = alignToSpeech(film, speechOf(truth));
  assert.equal(alignment.matches.length, 2);
  assertShows(film, alignment, truth);
});

test('tape time, with a slate at zero, and times below zero are only an offset', () => {
  const speech = speechOf(cues);
  const tape = [{ start: 0, end: 0.4, text: 'Slate' }, ...moved(cues, 36000)];
  const alignment = alignToSpeech(tape, speech);
  assertShows(tape, alignment, cues);
  assert.deepEqual(alignment.leftOut, [0]);
  assertShows(moved(cues, -30), alignToSpeech(moved(cues, -30), speech), cues);
});

test('either of two episodes in one video is found', () => {
  const [one, two] = [script(7, 150), script(8, 150)];
  const second = moved(two, one.at(-1).end + 900);
  const speech = speechOf([...one, ...second]);
  assertShows(two, alignToSpeech(two, speech), second);
  assert.equal(alignToSpeech(one, speech).verdict, 'in-time');
});

test("the user's speed is taken as it is, and no splits means one offset", () => {
  assert.equal(alignToSpeech(cues, speechOf(moved(cues, 3, 1.0005)), { speed: 1.0005 }).matches[0].rate, 1.0005);
  const broken = speechOf([...moved(cues.slice(0, 40), 5), ...moved(cues.slice(40), 25)]);
  assertShows(cues, alignToSpeech(cues, broken, { splits: false }), moved(cues, 5));
});

test('thin evidence is not sure, and gives a guess', () => {
  const few = cues.slice(0, 6);
  const speech = speechOf(moved(few.slice(0, 3), 40), 90);
  const { verdict, matches, guess } = alignToSpeech(few, speech);
  assert.deepEqual([verdict, matches], ['unsure', []]);
  assertShows(few, { matches: [guess] }, moved(few, 40));
});

test('no wrong file is accepted, however short', () => {
  const speech = speechOf(script(1, 20));
  for (let seed = 2; seed < 26; seed++) {
    const { verdict, matches } = alignToSpeech(script(seed, 6 + seed), speech);
    assert.deepEqual(matches, [], `file ${seed}: ${verdict}`);
  }
});

test('lyrics do not fit another song merely because it has the same tempo', () => {
  const versesOf = (seed) => {
    const random = seededRandom(seed);
    let bar = 2;
    return Array.from({ length: 50 }, (_, i) => {
      const start = 2 * (bar += random() < 0.85 ? 2 : 4);
      return { start, end: start + 2.4 + 1.2 * random(), text: `Verse ${i}` };
    });
  };
  for (const seed of [2, 3, 4]) assert.deepEqual(alignToSpeech(versesOf(seed), speechOf(versesOf(1))).matches, []);
});

test('a credit past the end and a song under other words are no evidence for an edit', () => {
  const { end } = cues.at(-1);
  const lyrics = Array.from({ length: 11 }, (_, i) => ({
    start: end + 8 + 5 * i,
    end: end + 12.5 + 5 * i,
    text: `La ${i}`,
  }));
  const file = [...cues, ...lyrics, { start: end + 64, end: end + 69, text: 'Thank you, everybody' }];
  // The singing is as regular as the lyrics, and out of step with them.
  const speech = speechOf([...cues, ...moved(lyrics, -1.2)], end + 66);
  assert.equal(alignToSpeech(file, speech).verdict, 'in-time');
  assertShows(moved(file, 12), alignToSpeech(moved(file, 12), speech), file);
});

test('lines are kept where the video has time for them, even if an advert is heard there', () => {
  const heard = [...moved(cues.slice(0, 20), 2), ...moved(cues.slice(30), 6)];
  const { matches, leftOut } = alignToSpeech(cues, speechOf(heard));
  assert.deepEqual([matches.length, leftOut], [2, []]);
});

test('NTSC speed is told from none', () => {
  const long = script(3, 200);
  assert.deepEqual(
    alignToSpeech(long, speechOf(moved(long, 2, 1.001))).matches.map(({ rate }) => rate),
    [1.001],
  );
});

test('breaks, cuts and trims are followed, and the lines of a cut scene are left out', () => {
  const alignment = alignToSpeech(cues, speechOf(broadcast));
  assertShows(cues, alignment, broadcast);
  assert.deepEqual(alignment.leftOut, [20, 21, 22, 23, 24, 25, 26, 27, 28, 29]);
  alignment.matches.slice(1).forEach(({ start }, i) => assert.ok(start >= alignment.matches[i].end));
});

test('lines without speech follow their neighbours, at either end too', () => {
  const spoken = moved(cues, 50);
  const file = [...song(2), ...spoken, ...song(spoken.at(-1).end + 6)];
  const truth = moved(file, 12);
  assertShows(file, alignToSpeech(file, speechOf(moved(spoken, 12), truth.at(-1).end + 3)), truth);
});

test('a file for a whole film places its lines in the second half alone', () => {
  const film = script(4, 200);
  const half = moved(film.slice(100), 4 - film[100].start);
  assertShows(film, alignToSpeech(film, speechOf(half)), half);
});

test('a file that is in time is not moved at all', () => {
  const { verdict, matches, leftOut } = alignToSpeech(cues, speechOf(moved(cues, 0.1)));
  assert.deepEqual([verdict, leftOut], ['in-time', []]);
  assertShows(cues, { matches }, cues, 0);
});

test('a refusal has no matches, and says why', () => {
  const faint = new SpeechActivity();
  faint.write(0, { probabilities: new Float32Array(5000).fill(0.05), loudness: new Float32Array(5000) });
  const refusals = [
    ['no-speech', alignToSpeech(cues, faint)],
    ['does-not-fit', alignToSpeech(script(2), speechOf(cues))],
    ['too-few-lines', alignToSpeech(cues.slice(0, 4), speechOf(cues))],
    ['too-few-lines', alignToSpeech([], speechOf(cues))],
    ['too-few-lines', alignToCues(cues, cues.slice(0, 4))],
    ['no-speech', alignToSpeech(cues, speechOf([], 200))],
    ['no-speech', alignToSpeech(cues, new SpeechActivity())],
    ['unsure', alignToSpeech(cues, speechOf(cues.slice(0, 1), 12), { partial: true })],
  ];
  for (const [verdict, alignment] of refusals) assert.deepEqual([alignment.verdict, alignment.matches], [verdict, []]);
});

test('one cue with a wild time neither slows the search nor spoils it', () => {
  const truth = moved(cues, 5);
  assertShows(cues, alignToSpeech([...cues, { start: 359990, end: 359993 }], speechOf(truth)), truth);
  const credited = [...cues, { start: 359990, end: 359993 }];
  assert.equal(alignToCues(credited, credited).verdict, 'in-time');
});

test('an anchor chooses between places that fit alike', () => {
  const few = cues.slice(0, 8);
  const speech = speechOf([...moved(few, 0), ...moved(few, 500)]);
  const anchors = [{ sectionTime: few[2].start, mediaTime: few[2].start + 500.7 }];
  assertShows(few, alignToSpeech(few, speech, { anchors }), moved(few, 500));
});

test('another track places a file, though it splits, joins and lacks lines', () => {
  assertShows(cues, alignToCues(cues, retold(broadcast, 1, { share: 0.2, jitter: 0, hold: 0.3 })), broadcast, 0.001);
  assert.equal(alignToCues(cues, cues).verdict, 'in-time');
});

test("a shared song does not make another episode's track fit", () => {
  const [own, other] = [1, 2].map((seed) => [...song(2), ...song(48), ...moved(script(seed, 60), 90)]);
  assert.equal(alignToCues(own, other).verdict, 'does-not-fit');
});

test('layers count once, and neither a sound caption nor a long note hides a spoken line', () => {
  const lines = linesOf([
    { start: 5, end: 7, text: '[door slams]' },
    { start: 1, end: 3, text: 'Hello' },
    { start: 1, end: 3, text: 'Hello' },
    { start: 2, end: 4, text: '♪ la ♪' },
    { start: 0, end: 100, text: 'A note' },
    { start: NaN, end: 2 },
  ]);
  assert.deepEqual(
    lines.map(({ start, end, voice }) => [start, end, voice]),
    [
      [1, 3, 'spoken'],
      [5, 7, 'silent'],
    ],
  );
});

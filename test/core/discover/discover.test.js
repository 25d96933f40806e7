import assert from 'node:assert/strict';
import { test } from 'node:test';
import { discoverSongs, EpisodePrinter } from '../../../plugin/core/discover/discover.ts';
import { music, seededRandom } from '../../support/music.js';
import { addVoice, clipOf, joinClips, RATE, scene } from '../../support/series.js';

const song = (name, seed, seconds = 24) => ({ ...clipOf(music(seed, seconds, RATE)), name });
const [OP, OP2, ED, INSERT] = [song('OP', 1), song('OP2', 2), song('ED', 3), song('INSERT', 4)];
const cut = ({ samples }, from, to) => clipOf(samples.slice(from * RATE, to * RATE));

let seed = 100;
/** Sound that no other episode has. */
const story = (seconds) => clipOf(music(seed++, seconds, RATE).map((x) => x / 4));
const dialogue = (seconds, piece = null) => scene(seed++, piece, { seconds });

/** An episode with noise of its own, off the frame grid, and where its named clips are. */
function episode(...clips) {
  const random = seededRandom(seed++);
  const late = random() / 10;
  const printer = new EpisodePrinter();
  const samples = joinClips(clips).samples.map((x) => x + 0.002 * (random() - 0.5));
  printer.push({ channels: [samples], sampleRate: RATE, time: late });
  let end = late;
  const places = clips.map(({ name, samples: { length } }) => ({ name, start: end, end: (end += length / RATE) }));
  return { print: printer.finish(), places };
}

/** Requires exactly these songs, each a name and the clip that it is, within half a second wherever that clip plays. */
function assertFinds(episodes, expected) {
  const songs = discoverSongs(episodes.map(({ print }) => print));
  assert.deepEqual(
    songs.map(({ name }) => name),
    Object.keys(expected),
  );
  for (const { name, occurrences } of songs) {
    const truth = episodes.flatMap(({ places }, i) =>
      places.filter((place) => place.name === expected[name].name).map((place) => ({ ...place, episode: i })),
    );
    assert.deepEqual(
      occurrences.map((each) => each.episode),
      truth.map((each) => each.episode),
    );
    for (const [i, { start, end }] of occurrences.entries()) {
      const error = Math.max(Math.abs(start - truth[i].start), Math.abs(end - truth[i].end));
      assert.ok(error < 0.5, `${name} is at ${start}–${end}, not ${truth[i].start}–${truth[i].end}`);
    }
  }
  return songs;
}

test('cold opens of any length, a new opening in mid-season, a song of two distant episodes, and episodes without', () => {
  const season = [
    episode(story(45), INSERT, story(25), ED),
    episode(OP, story(50), ED),
    episode(story(17), OP, story(50), ED, story(6)),
    episode(story(4), OP, story(50), ED),
    episode(story(30)),
    episode(story(9), OP2, story(50), ED),
    episode(story(2), OP2, story(25), INSERT, story(35)),
  ];
  const songs = assertFinds(season, { opening: OP, 'opening-2': OP2, ending: ED, insert: INSERT });
  for (const { duration } of songs) assert.ok(Math.abs(duration - 24) < 0.5);
});

test('score under dialogue is no song, nor part of the opening that it follows', () => {
  const season = [3, 9, 6].map((coldOpen) => episode(story(coldOpen), OP, dialogue(30, 1), dialogue(30, 2)));
  assertFinds(season, { opening: OP });
  assertFinds(season.slice(1), { opening: OP });
});

test('a recap and a preview are no songs, spoken or not', () => {
  const [spoken, action, next] = [dialogue(25, 3), story(20), story(20)];
  assertFinds(
    [
      episode(OP, story(20), spoken, action, ED),
      episode(action, OP, spoken, story(20), ED, next),
      episode(OP, story(5), next, story(30), ED),
    ],
    { opening: OP, ending: ED },
  );
});

test('excerpts of one piece, as in adverts, are no song', () => {
  const piece = song('piece', 5, 50);
  const excerpts = [cut(piece, 0, 40), cut(piece, 12, 30), cut(piece, 6, 50), cut(piece, 20, 45)];
  assertFinds(
    excerpts.map((excerpt) => episode(story(15), excerpt, story(15))),
    {},
  );
});

test('a song is found where it is spoken over or cut short, and its section is made from a clean occurrence', () => {
  const spokenOver = { ...ED, samples: addVoice(ED.samples.slice(), 7, 16, 23) };
  const short = { ...cut(ED, 0, 16), name: ED.name };
  const season = [spokenOver, ED, short, ED, ED].map((ending) => episode(story(12), ending));
  const [{ source, occurrences }] = assertFinds(season, { ending: ED });
  assert.deepEqual(source, occurrences[1]);
});

test('a logo that some episodes have just before the opening is not part of it', () => {
  const logo = story(5);
  const season = [logo, story(8), logo, story(3), story(6)].map((before) => episode(before, OP, story(20)));
  assertFinds(season, { opening: OP });
});

test('nor is music that half of the episodes have just after it', () => {
  const shared = story(4);
  const season = [shared, story(4), shared, story(4)].map((after, i) => episode(story(2 + i), OP, after, story(20)));
  assertFinds(season, { opening: OP });
});

test('a second copy of an episode has the songs, and is not one itself', () => {
  const clips = [story(5), OP, story(60)];
  assertFinds([episode(...clips), episode(...clips), episode(story(9), OP, story(30))], { opening: OP });
});

test('nothing recurs in no episode, one episode, or silence', () => {
  const silent = episode(clipOf(new Float32Array(20 * RATE)));
  const empty = { print: new EpisodePrinter().finish() };
  for (const season of [[], [episode(OP)], [silent, silent, empty]]) assertFinds(season, {});
});

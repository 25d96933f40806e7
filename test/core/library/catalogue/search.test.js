import assert from 'node:assert/strict';
import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { before, test } from 'node:test';
import { partPath } from '../../../../plugin/core/format/catalogue/manifest.ts';
import { readPiece } from '../../../../plugin/core/format/catalogue/piece.ts';
import { readDouki } from '../../../../plugin/core/format/douki-reader.ts';
import { postingsOf } from '../../../../plugin/core/library/catalogue/postings.ts';
import { PAL } from '../../../../plugin/core/match/speeds.ts';
import { enterWorkspace } from '../../../node/cli/run.js';
import { catalogueWith, watch, watched } from '../../../support/catalogue.js';
import { music, seededRandom } from '../../../support/music.js';
import { SCORES, episodeClips, joinClips, opening, RATE } from '../../../support/series.js';
import { sectionOf } from '../../match/audio.js';

enterWorkspace();

const fileOf = (name, samples) => ({ ...sectionOf(name, samples), tracks: [], fonts: [] });
const [e1, e2, e3] = [1, 2, 3].map((number) => joinClips(episodeClips(number, SCORES[number])).samples);
const seconds = (samples, from, to) => samples.subarray(from * RATE, to * RATE);
const namesOf = ({ matches }) => [...new Set(matches.map(({ section }) => section))].sort();
const fetched = ({ downloads }) => downloads.flatMap(({ url }) => /(\w+)\.douki$/.exec(url)?.[1] ?? []);

/** Random peaks, so that the table has more pieces than a listener keeps. */
function noise(name, duration) {
  const random = seededRandom(duration);
  const codes = Uint32Array.from({ length: 60 * duration }, (_, i) => (i % 2 ? 5 + 480 * random() : i));
  const like = fileOf(name, opening.samples);
  return { ...like, duration, fingerprint: { ...like.fingerprint, codes } };
}

let manifest;
before(async () => {
  const files = { 'e1.douki': fileOf('e1', e1), 'e2.douki': fileOf('e2', e2), 'noise.douki': noise('noise', 20_000) };
  await catalogueWith('series', files);
  ({ manifest } = await catalogueWith('series', { 'songs/opening.douki': fileOf('opening', opening.samples) }));
});

test('an episode is found within seconds, with the song that it holds, and then nothing is looked up', async () => {
  let [found, last] = [];
  for await (last of watch('series', seconds(e2, 0, 150)))
    found ??= last.matches[0] && { ...last, count: last.downloads.length };
  assert.ok(found.heard <= 20, `found after ${found.heard} s`);
  assert.deepEqual(namesOf(last), ['e2', 'opening']);
  assert.deepEqual(fetched(last), ['e2', 'opening']);
  assert.equal(last.downloads.length, found.count);
});

for (const [name, speed] of Object.entries({ faster: PAL, slower: 1 / PAL })) {
  test(`a release at PAL speed is found: ${name}`, async () => {
    const sample = (at) => e1[Math.floor(at)] * (1 - (at % 1)) + e1[Math.floor(at) + 1] * (at % 1);
    const release = Float32Array.from({ length: 20 * RATE }, (_, i) => sample(48 * RATE + i * speed));
    const { matches } = await watched(watch('series', release));
    assert.equal(matches[0].section, 'opening');
    assert.ok(Math.abs(matches[0].rate - speed) < 0.002);
  });
}

test('an episode that the catalogue lacks gets its song, and no line for the score that it reuses', async () => {
  const last = await watched(watch('series', seconds(e3, 0, 130)));
  assert.deepEqual(namesOf(last), ['opening']);
});

test('look-ups slow down while nothing is found', async () => {
  const counts = [];
  for await (const { downloads } of watch('series', music(77, 150, RATE))) counts.push(downloads.length);
  assert.ok(counts[30] > 60, `${counts[30]} look-ups in the first half minute`);
  assert.ok(counts[149] - counts[119] <= 20, `${counts[149] - counts[119]} in the last`);
  assert.ok(counts[149] > counts[119]);
});

test('a damaged or missing piece is named, and the rest still finds the episode', async () => {
  cpSync('series', 'damaged', { recursive: true });
  const clip = seconds(e1, 185, 210);
  const asked = (await watched(watch('damaged', clip))).downloads.filter(({ url }) => url.includes('.bin'));
  const [altered, missing] = asked.map(({ url }) => /damaged\/.*\.bin/.exec(url)[0]);
  writeFileSync(altered, readFileSync(altered).subarray(0, -1));
  rmSync(missing);
  const errors = [];
  const last = await watched(watch('damaged', clip, { onError: (error) => errors.push(error) }));
  assert.deepEqual(namesOf(last), ['e1']);
  assert.deepEqual(errors.map(({ code }) => code).sort(), ['corrupt', 'not-found']);
  for (const path of [altered, missing]) assert.ok(errors.some(({ message }) => message.includes(path)));
});

test('a table that was never uploaded is reported a few times, not for each look-up', async () => {
  cpSync('series/catalogue.json', 'bare/catalogue.json');
  const errors = [];
  await watched(watch('bare', seconds(e1, 0, 20), { onError: (error) => errors.push(error.message) }));
  assert.equal(errors.length, 11);
  assert.match(errors[0], new RegExp(`${manifest.table}/pieces/.*no such file`));
  assert.match(errors[10], /no more will be listed/);
});

test('a listener whose table has been deleted goes on with the new one', async () => {
  const song = music(61, 40, RATE);
  const { table } = (await catalogueWith('moving', { 'song.douki': fileOf('song', song) })).manifest;
  const watching = watch('moving', song);
  await watching.next();
  await catalogueWith('moving', { 'e1.douki': readFileSync('series/e1.douki') });
  rmSync(`moving/douki-catalogue/${table}`, { recursive: true });
  assert.deepEqual(namesOf(await watched(watching)), ['song']);
});

const GOLDEN = `${import.meta.dirname}/fixtures/golden`;

test('the golden catalogue is still searched, and its sections still get the same postings', async () => {
  const last = await watched(watch(GOLDEN, music(41, 12, RATE)));
  assert.deepEqual(
    last.sections.map(({ tracks }) => tracks[0].language),
    ['en', 'fr'],
  );
  assert.deepEqual(namesOf(last), ['first']);

  const golden = JSON.parse(readFileSync(`${GOLDEN}/catalogue.json`, 'utf8'));
  const stored = Array.from({ length: golden.pieces }, (_, piece) =>
    readPiece(readFileSync(`${GOLDEN}/${partPath(golden, 'pieces', piece)}`), piece, golden),
  );
  const postings = postingsOf(readDouki(readFileSync(`${GOLDEN}/first.douki`)), 0).sort((a, b) => a.key - b.key);
  assert.deepEqual(
    stored.flat().filter(({ record }) => record === 0),
    postings,
  );
});

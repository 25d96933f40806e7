import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { test } from 'node:test';
import { importOriginalSection } from '../../../../plugin/core/format/original-douki.ts';
import { LibraryMatcher } from '../../../../plugin/core/match/library-matcher.ts';
import { originalLandmarks } from '../../format/samples.js';
import { music, seededRandom } from '../../../support/music.js';

const RATE = 16000;
const SECONDS = 20;
const PAL = 25 / (24000 / 1001);

const section = importOriginalSection({ name: 'song', landmarks: JSON.stringify(originalLandmarks(11, SECONDS)) });
const song = music(11, SECONDS, RATE);
const part = (from, to) => song.subarray(from * RATE, to * RATE);
const chunk = (samples, time, more) => ({ channels: [samples], sampleRate: RATE, time, ...more });

async function listening(options) {
  const loadLandmarks = () => import('../../../../plugin/core/match/landmarks/landmark-matcher.ts');
  const matcher = new LibraryMatcher({ loadLandmarks, backlog: 0, ...options });
  await matcher.add(section);
  return matcher;
}

function hear(matcher, chunks) {
  for (const each of chunks) matcher.push(each);
  matcher.flush();
  return matcher.matches();
}

/** Runs of samples, one after another from `time`. */
function inTurn(time, ...runs) {
  return runs.map((samples) => chunk(samples, (time += samples.length / RATE) - samples.length / RATE));
}

const sliced = (samples, time, length) =>
  Array.from({ length: Math.ceil(samples.length / length) }, (_, i) =>
    chunk(samples.subarray(i * length, (i + 1) * length), time + (i * length) / RATE),
  );

function shuffled(list) {
  const random = seededRandom(4);
  return list
    .map((item) => [random(), item])
    .sort((a, b) => a[0] - b[0])
    .map(([, item]) => item);
}

/** Each expectation is `[start, end, sectionStart, rate]`. Edges may be half a second off, and the clock 15 ms. */
function assertMatches(matches, ...expected) {
  const shown = JSON.stringify(matches);
  assert.equal(matches.length, expected.length, shown);
  for (const [i, [start, end, sectionStart, rate = 1]] of expected.entries()) {
    const match = matches[i];
    assert.ok(Math.abs(match.start - start) < 0.5 && Math.abs(match.end - end) < 0.5, shown);
    for (const time of [start, end]) {
      const error = match.sectionStart + (time - match.start) * match.rate - (sectionStart + (time - start) * rate);
      assert.ok(Math.abs(error) < 0.015, `${error} s off in ${shown}`);
    }
  }
}

test('a song is found among other music, hours in', async () => {
  const chunks = inTurn(10_000.004, music(1, 5, RATE), song, music(2, 5, RATE));
  assertMatches(hear(await listening(), chunks), [10_005.004, 10_025.004, 0]);
});

test('it is found 40 dB down, in the centre of 5.1 at 96 kHz', async () => {
  const centre = music(11, 8, 96000).map((sample) => sample / 100);
  const channels = Array.from({ length: 6 }, (_, i) => (i === 2 ? centre : new Float32Array(centre.length)));
  assertMatches(hear(await listening(), [{ channels, sampleRate: 96000, time: 3 }]), [3, 11, 0]);
});

test('a cut, an ad break and a repeat each start a match', async () => {
  const chunks = inTurn(0, part(0, 6), part(9, 15), music(3, 4, RATE), part(15, 20), part(0, 6));
  assertMatches(hear(await listening(), chunks), [0, 6, 0], [6, 12, 9], [16, 21, 15], [21, 27, 0]);
});

test('PAL speed is found, both ways', async () => {
  for (const rate of [PAL, 1 / PAL]) {
    const matches = hear(await listening(), [chunk(music(11, 12, RATE / rate), 2)]);
    assertMatches(matches, [2, 2 + 12 / rate, 0, rate]);
  }
});

test('audio from a player at another speed is placed on media time', async () => {
  const raw = ['-f', 'f32le', '-ar', `${RATE}`, '-ac', '1'];
  const args = ['-v', 'error', ...raw, '-i', '-', '-af', 'atempo=1.5', ...raw, '-'];
  const faster = new Float32Array(Uint8Array.from(execFileSync('ffmpeg', args, { input: part(0, 12) })).buffer);
  const [match, ...others] = hear(await listening(), [chunk(faster, 4, { tempo: 1.5 })]);
  assert.deepEqual(others, []);
  // Stretching moves each sound by up to a few hundredths of a second.
  assert.ok(
    match.end - match.start > 11 && Math.abs(match.start - match.sectionStart - 4) < 0.042,
    JSON.stringify(match),
  );
});

test('segments may come in any order, and a gap is matched once it is filled', async () => {
  const matcher = await listening();
  const segments = sliced(song, 50, 2 * RATE);
  const [missing] = segments.splice(4, 1);
  for (const segment of shuffled(segments)) hear(matcher, [segment]);
  assertMatches(matcher.matches(), [50, 58, 0], [60, 70, 10]);
  assertMatches(hear(matcher, [missing]), [50, 70, 0]);
});

test('tiny chunks match as large ones do, even shuffled', async () => {
  const tiny = sliced(part(0, 8), 7, 128);
  assertMatches(hear(await listening(), tiny), [7, 15, 0]);
  assertMatches(hear(await listening({ backlog: 60 }), shuffled(tiny)), [7, 15, 0]);
});

test('other music, noise and silence never match', async () => {
  const random = seededRandom(9);
  const noise = Float32Array.from({ length: 5 * RATE }, () => random() - 0.5);
  const tunes = [21, 22, 23, 24].map((seed) => music(seed, 15, RATE));
  assertMatches(hear(await listening(), inTurn(0, ...tunes, noise, new Float32Array(5 * RATE))));
});

test('another song with the same beat does not match', async () => {
  const matcher = await listening();
  // Tune 102 has the tempo of tune 8 at PAL speed, so their notes start together.
  await matcher.add(importOriginalSection({ name: 'song', landmarks: JSON.stringify(originalLandmarks(8, 20)) }));
  assertMatches(hear(matcher, [{ channels: [music(102, 30, 22050)], sampleRate: 22050, time: 60 }]));
});

test('a match is carried past what was heard while the song lasts, and dropped when it stops', async () => {
  const matcher = await listening();
  matcher.push(chunk(part(0, 6), 0));
  assertMatches(matcher.matches({ carry: 2 }), [0, 8, 0]);
  assertMatches(matcher.matches({ carry: 60 }), [0, SECONDS, 0]);
  matcher.push(chunk(music(1, 2, RATE), 6));
  assertMatches(matcher.matches({ carry: 2 }), [0, 6, 0]);
});

test('forgotten audio no longer matches, and a reset keeps the sections', async () => {
  const matcher = await listening();
  hear(matcher, [chunk(song, 0)]);
  matcher.forget({ start: 8, end: 12 });
  assertMatches(matcher.matches(), [0, 8, 0], [12, 20, 12]);
  matcher.forget({ start: -Infinity, end: 14 });
  assertMatches(matcher.matches(), [14, 20, 14]);
  matcher.reset();
  assertMatches(matcher.matches());
  assertMatches(hear(matcher, [chunk(part(5, 12), 100)]), [100, 107, 5]);
});

test('landmarks that cannot be used are refused', async () => {
  const matcher = await listening();
  const adding = (change) => matcher.add({ ...section, fingerprint: { ...section.fingerprint, ...change } });
  await assert.rejects(adding({ parameters: { nfft: 1024 } }), { code: 'unsupported-version', message: /nfft/ });
  await assert.rejects(adding({ codes: new Uint32Array() }), { code: 'unusable-audio' });
  const crowded = Uint32Array.from({ length: 4000 }, (_, i) => (i % 2 ? ((i >> 1) % 128) | ((i >> 8) << 16) : 0));
  await assert.rejects(adding({ codes: crowded }), { code: 'corrupt' });
  assertMatches(hear(matcher, [chunk(part(0, 6), 0)]), [0, 6, 0]);
});

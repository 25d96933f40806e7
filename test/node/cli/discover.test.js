import assert from 'node:assert/strict';
import { before, test } from 'node:test';
import { discoverMedia } from '../../../plugin/entries/node.ts';
import { writeWav } from './media.js';
import { attempt, douki, enterWorkspace, list, near, refused, write } from './run.js';

enterWorkspace();

const [OPENING, ENDING] = [
  [1, 16],
  [2, 16],
];
const STARTS = { opening: [2, 7, 0], ending: [33, 38, 31] };
const FILES = [1, 2, 10].map((number) => `show/Season 1/${number}.wav`);

before(() => {
  for (const [i, file] of FILES.entries()) writeWav(file, [10 + i, STARTS.opening[i]], OPENING, [20 + i, 15], ENDING);
  write('show/Season 1/3.mkv', 'not a video');
  write('show/Extras/interview.mkv', 'not a video');
  writeWav('other.wav', [30, 20]);
});

test('discover goes on past a bad file, and makes a section and a kit of each song', async () => {
  const { code, stdout, stderr } = await attempt('discover show -o songs --json');
  assert.match(stderr, /^douki: show\/Season 1\/3\.mkv: .*\n$/);
  assert.equal(code, 3);
  const songs = JSON.parse(stdout);
  assert.deepEqual(
    songs.map(({ name, section, kit, occurrences }) => [name, section, kit, occurrences.map(({ file }) => file)]),
    ['opening', 'ending'].map((name) => [name, `songs/${name}.douki`, `songs/${name}-kit`, FILES]),
  );
  for (const { name, duration, occurrences } of songs) {
    near(duration, 16, 0.6);
    for (const [i, { start, end }] of occurrences.entries()) {
      near(start, STARTS[name][i], 0.5);
      near(end, STARTS[name][i] + 16, 0.5);
    }
  }
  assert.deepEqual(list('songs/opening-kit'), ['opening.ass', 'opening.mka']);
  assert.ok(list('songs').includes('douki.json'));
});

test('it prints a table, and names an episode that has no song', async () => {
  const { stdout } = await douki(['discover', ...FILES.slice(0, 2), 'other.wav']);
  assert.match(stdout, /^opening +0:1[56]\.\d\d +0:0[12]\.\d\d +0:1[78]\.\d\d +show\/Season 1\/1\.wav$/m);
  assert.match(stdout, /^other\.wav has none of them\.$/m);
});

test('nothing recurring is said, and is a failure only if sections were asked for', async () => {
  assert.equal((await douki(['discover', FILES[0], 'other.wav'])).stdout, 'No song recurs in these 2 episodes.\n');
  await refused(['discover', FILES[0], 'other.wav', '-o', 'none'], 6, /no song recurs/);
});

test('discoverMedia needs two files, and stops when aborted', async () => {
  await assert.rejects(discoverMedia(['other.wav', './other.wav']), {
    code: 'invalid-argument',
    message: /two or more/,
  });
  await assert.rejects(discoverMedia(['other.wav', FILES[0]], { signal: AbortSignal.abort() }), { name: 'AbortError' });
});

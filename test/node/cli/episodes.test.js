import assert from 'node:assert/strict';
import { before, it } from 'node:test';
import { ffmpeg } from '../../support/episode.js';
import { music, wav } from '../../support/music.js';
import { SCORES, episodeClips, joinClips, opening, RATE } from '../../support/series.js';
import { toSrt } from '../../support/speech.js';
import { douki, enterWorkspace, read, write } from './run.js';

const folder = enterWorkspace();
const [e1, e3] = [1, 3].map((number) => joinClips(episodeClips(number, SCORES[number])));
const textsIn = (path) => read(path).match(/^[a-z].*$/gm);
const textsOf = ({ lines }) => lines.map(({ text }) => text);

async function create(name, { samples, lines }, output) {
  write(`${name}.wav`, wav([samples], RATE));
  await douki(['create', `${name}.wav`, '-s', write(`${name}.srt`, toSrt(lines)), '--name', name, '-o', output]);
}

before(async () => {
  await create('e1', e1, 'series/');
  await create('opening', opening, 'opening.douki');
});

it('sync places every line of an episode once, beside its song, and counts them for each section', async () => {
  const { stdout, stderr } = await douki('sync e1.wav series opening.douki -o whole.srt');
  assert.deepEqual(textsIn('whole.srt'), textsOf(e1));
  assert.match(
    stdout,
    new RegExp(`^  e1: ${e1.lines.length} lines placed, 0 left out\n  opening: 7 lines placed, 0 left out$`, 'm'),
  );
  assert.equal(stderr, '');
});

it('sync gives another episode only the opening, and warns that most lines were left out', async () => {
  write('e3.wav', wav([e3.samples], RATE));
  const { stdout, stderr } = await douki('sync e3.wav series -o other.srt --json');
  assert.deepEqual(textsIn('other.srt'), textsOf(opening));
  assert.deepEqual(JSON.parse(stdout)[0].sections, [{ name: 'e1', placed: 7, leftOut: e1.lines.length - 7 }]);
  assert.match(stderr, /^warning: e3.wav: only 7 of the \d+ lines of "e1" were placed/);
});

it('sync keeps the lines over the silent start and end of an encoded file', async () => {
  const samples = new Float32Array(30 * RATE);
  samples.set(music(5, 18, RATE), 6 * RATE);
  const lines = [1, 11, 26].map((start) => ({ start, end: start + 2.5, text: `at ${start}` }));
  await create('silent', { samples, lines }, 'silent.douki');
  await ffmpeg(folder, '-i silent.wav -ar 44100 -b:a 48k silent.m4a');
  await douki('sync silent.m4a silent.douki -o kept.srt');
  assert.deepEqual(textsIn('kept.srt'), textsOf({ lines }));
});

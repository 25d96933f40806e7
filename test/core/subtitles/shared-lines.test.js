import assert from 'node:assert/strict';
import { test } from 'node:test';
import { countLines, countWarnings } from '../../../plugin/core/subtitles/count-lines.ts';
import { exportScript } from '../../../plugin/core/subtitles/export-script.ts';
import { line, linesOf, script } from './support.js';

const section = (name, ...events) => ({ name, tracks: [{ language: 'und', script: script(events) }], fonts: [] });
const match = (name, start, end, sectionStart = 0) => ({ section: name, start, end, sectionStart, rate: 1 });
const MATCHES = [match('episode', 0, 100), match('song', 20, 40)];
const texts = (sections, matches = MATCHES) =>
  linesOf(exportScript(matches, sections)).map((text) => text.split(',').slice(9).join());

test('a line that a song and its episode both hold is shown once, as the song sets it', () => {
  const song = section('song', line(1, 4, String.raw`{\k100}Over {\k200}the hills`), line(5, 8, 'Only in the song'));
  const episode = section(
    'episode',
    line(21.2, 24.3, 'over the hills…'),
    line(25, 28, 'Dialogue'),
    line(60, 63, 'Over the hills'),
  );
  assert.deepEqual(texts([episode, song]), [
    'Dialogue',
    'Over the hills',
    String.raw`{\k100}Over {\k200}the hills`,
    'Only in the song',
  ]);
});

test('the episode keeps such a line where the song was not found', () => {
  const song = section('song', line(1, 4, 'First'), line(11, 14, 'Second'));
  const episode = section('episode', line(21, 24, 'First'), line(31, 34, 'Second'));
  assert.deepEqual(texts([episode, song], [MATCHES[0], match('song', 30, 40, 10)]), ['First', 'Second']);
});

test('karaoke that is set letter by letter is the same line as its plain form, in either section', () => {
  const letters = (at) => [
    line(at, at + 3, String.raw`{\k150}La{\k150}la`, { kind: 'Comment', effect: 'karaoke' }),
    ...['La', 'la'].map((text, i) => line(at, at + 3, String.raw`{\pos(${300 + 30 * i},40)}${text}`, { effect: 'fx' })),
  ];
  const set = [String.raw`{\pos(300,40)}La`, String.raw`{\pos(330,40)}la`];
  assert.deepEqual(texts([section('episode', line(21, 24, 'Lala')), section('song', ...letters(1))]), set);
  assert.deepEqual(texts([section('episode', ...letters(21)), section('song', line(1, 4, 'Lala'))]), set);
  assert.deepEqual(texts([section('episode', ...letters(21)), section('song', ...letters(1))]), set);
});

test('lines are counted as placed or left out, with a warning when most are left out', () => {
  const lines = [1, 11, 21].flatMap((at) => [0, 1].map((layer) => line(at, at + 2, `At ${at}`, { layer })));
  const counts = countLines(
    [match('a', 50, 65), match('b', 0, 5, 10)],
    [section('a', ...lines), section('b', ...lines)],
  );
  assert.deepEqual(counts, [
    { name: 'a', placed: 2, leftOut: 1 },
    { name: 'b', placed: 1, leftOut: 2 },
  ]);
  assert.match(countWarnings(counts).join('\n'), /^only 1 of the 3 lines of "b" were placed[^\n]*$/);
});

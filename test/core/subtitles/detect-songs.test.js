import assert from 'node:assert/strict';
import { test } from 'node:test';
import { detectSongs } from '../../../plugin/core/subtitles/detect-songs.ts';
import { line, script } from './support.js';

/** Lines of one style that fill the time from `start` to `end`. */
function lines(style, start, end, { every = 5, shown = every, tags = '' } = {}) {
  const length = Math.floor((end - start) / every);
  return Array.from({ length }, (_, i) =>
    line(start + i * every, start + i * every + shown, `${tags}words ${i}`, { style }),
  );
}
const talk = (style = 'A') => [
  ...lines(style, 0, 55),
  ...lines(style, 160, 700),
  ...lines(style, 800, 1300),
  ...lines(style, 1410, 1440),
];
const found = (...events) => detectSongs(script(events.flat()));

test('songs are found by where their styles occur, whatever those are called', () => {
  assert.deepEqual(
    found(talk(), lines('B', 60, 150), lines('C', 65, 145), lines('D', 710, 790), lines('E', 1310, 1400)),
    [
      { name: 'opening', start: 60, end: 150, styles: ['B', 'C'] },
      { name: 'insert', start: 710, end: 790, styles: ['D'] },
      { name: 'ending', start: 1310, end: 1400, styles: ['E'] },
    ],
  );
});

test('signs, credits, notes and stray lines are not songs, and do not stretch one', () => {
  const songs = found(
    talk(),
    lines('B', 60, 150),
    [line(0, 0, '', { style: 'B' }), line(400, 403, 'stray', { style: 'B' })],
    lines('Staff list', 45, 170, { every: 20, shown: 3 }),
    lines('Names', 61, 140, { every: 13, shown: 4 }),
    lines('Animated', 500, 505, { every: 0.1 }),
    lines('Long', 600, 660, { every: 60 }),
    Array.from({ length: 300 }, (_, i) =>
      line(900 + i / 10, 900.1 + i / 10, `{\\pos(${i},9)}Shop`, { style: 'Tracked' }),
    ),
    [200, 500, 900, 1200].flatMap((start) => lines('Aside', start, start + 10)),
    lines('Flashback', 710, 790),
  );
  assert.deepEqual(songs, [{ name: 'opening', start: 60, end: 150, styles: ['B'] }]);
});

test('one style can serve two songs, and one song can have a break and several styles', () => {
  const songs = found(
    talk(),
    lines('B', 60, 90),
    lines('B', 110, 150),
    lines('Echo', 70, 80),
    lines('B', 1310, 1350),
    lines('C', 1352, 1402),
  );
  assert.deepEqual(songs, [
    { name: 'opening', start: 60, end: 150, styles: ['B', 'Echo'] },
    { name: 'ending', start: 1310, end: 1402, styles: ['B', 'C'] },
  ]);
});

test("style names say which song is which, and songs' names are unique", () => {
  const songs = found(talk(), lines('ED_Romaji', 60, 150), lines('OPRomaji', 710, 790), lines('OP2', 1310, 1400));
  assert.deepEqual(
    songs.map(({ name }) => name),
    ['ending', 'opening', 'opening-2'],
  );
});

test('a script of one style has a song only if it says so', () => {
  assert.deepEqual([found(talk()), found(lines('A', 0, 90)), found([])], [[], [], []]);
  assert.equal(found(lines('A', 0, 90, { tags: '{\\k20}' })).length, 1);
});

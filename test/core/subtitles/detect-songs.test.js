import assert from 'node:assert/strict';
import { test } from 'node:test';
import { detectSongs, withoutDialogueAmongLyrics } from '../../../plugin/core/subtitles/detect-songs.ts';
import { line, linesOf, script } from './support.js';

/** Lines of one style that fill the time from `start` to `end`. */
function lines(style, start, end, { every = 5, shown = every, tags = '', mark = '' } = {}) {
  const length = Math.floor((end - start) / every);
  return Array.from({ length }, (_, i) =>
    line(start + i * every, start + i * every + shown, `${tags}words ${i}${mark}`, { style }),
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

const spans = (songs) => songs.map(({ name, start, end }) => `${name} ${start}-${end}`);

test('a song may have a style for every few lines, named or not', () => {
  for (const prefix of ['OP-', 'Singer ']) {
    const styles = [...'ABCDEF'].map((letter) => prefix + letter);
    const song = styles.flatMap((style, i) => lines(style, 60 + 15 * i, 75 + 15 * i, { mark: style }));
    assert.deepEqual(found(talk(), song), [{ name: 'opening', start: 60, end: 150, styles }]);
  }
});

test('a few lines are a song if their style, karaoke or notes say so', () => {
  const three = (style, tags) => spans(found(talk(), lines(style, 60, 87, { every: 9, tags })));
  assert.deepEqual(three('ED Song'), ['ending 60-87']);
  assert.deepEqual(three('B', '{\\k300}'), ['opening 60-87']);
  assert.deepEqual(three('B', '♪ '), ['opening 60-87']);
  assert.deepEqual(three('B'), []);
});

test("one character's dialogue is no song: it is in sentences, or takes turns with the others", () => {
  for (const name of ['Hanako', 'Ed'])
    assert.deepEqual(found(talk(), lines(name, 60, 92, { every: 4, mark: '.' })), []);
  const turns = { every: 6, shown: 4 };
  assert.deepEqual(found(talk(), lines('Hanako', 60, 120, turns), lines('A', 64, 124, { ...turns, shown: 2 })), []);
  const guests = ['Taro', 'Jiro', 'Saburo'].flatMap((name, i) => lines(name, 60 + 15 * i, 75 + 15 * i, { mark: '?' }));
  assert.deepEqual(found(talk(), guests), []);
});

test('a punctuated translation stays with its song', () => {
  assert.deepEqual(found(talk(), lines('B', 60, 150), lines('C', 60, 150, { mark: '.' }))[0].styles, ['B', 'C']);
});

test('one ending is not split by its breaks, nor joined to the song before it', () => {
  const story = lines('A', 0, 1000);
  const inThree = (...styles) => styles.flatMap((style, i) => lines(style, 1100 + 70 * i, 1125 + 70 * i));
  assert.deepEqual(spans(found(story, inThree('B', 'B', 'B'))), ['ending 1100-1265']);
  assert.deepEqual(spans(found(lines('A', 0, 1300), inThree('ED1', 'ED2', 'ED3'))), ['ending 1100-1265']);
  assert.deepEqual(spans(found(story, lines('Insert', 1050, 1100), lines('ED', 1100, 1150))), [
    'insert 1050-1100',
    'ending 1100-1150',
  ]);
});

test("notes find a song in the dialogue's own style, without what is spoken over it", () => {
  const sung = lines('A', 60, 150, { tags: '♪ ' });
  const captions = ['♪♪', '[♪ tense music ♪]', '♪ (humming) ♪'].flatMap((text, i) =>
    [0, 1, 2].map((k) => line(710 + 24 * i + 8 * k, 718 + 24 * i + 8 * k, text, { style: 'A' })),
  );
  const text = script([...talk(), ...sung, line(100, 103, 'Over it.', { style: 'A' }), ...captions]);
  assert.deepEqual(detectSongs(text), [{ name: 'opening', start: 60, end: 150, styles: ['A'] }]);
  assert.deepEqual(linesOf(withoutDialogueAmongLyrics(text)), sung);
});

test('chapters name songs, join their parts, and find those that nothing marks', () => {
  const within = (title, ...events) =>
    spans(detectSongs(script([...talk(), ...events.flat()]), { chapters: [{ start: 700, end: 800, title }] }));
  assert.deepEqual(within('Ending', lines('B', 710, 790)), ['ending 710-790']);
  assert.deepEqual(within('ED', lines('B', 700, 725), lines('C', 775, 800)), ['ending 700-800']);
  assert.deepEqual(within('02. OP - "Lantern"', lines('A', 710, 790)), ['opening 710-790']);
  assert.deepEqual(within('Opening', lines('B', 710, 790, { mark: '.' })), ['opening 710-790']);
  assert.deepEqual(within('Opening', lines('A', 710, 790, { mark: '.' })), []);
  assert.deepEqual(within('Opening the vault', lines('A', 710, 790)), []);
  assert.deepEqual(within('Opening'), []);
});

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { detectSongs, separateSongs } from '../../../plugin/core/subtitles/detect-songs.ts';
import { cutScript } from '../../../plugin/core/subtitles/retime.ts';
import { linesOfSong, songsOf } from '../../../plugin/core/subtitles/songs/song-lines.ts';
import { styleRanges } from '../../../plugin/core/subtitles/style-ranges.ts';
import { line, linesOf, script, style } from './support.js';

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

/** The events of a script's first song. */
function lyricsIn(text) {
  const { songs, separated = text } = separateSongs(text);
  return linesOf(cutScript(separated, { start: 0, end: songs[0].end }, songs[0]));
}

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
  assert.deepEqual(lyricsIn(text), sung);
  // The same where the script has little but the song.
  assert.deepEqual(lyricsIn(script([...sung, line(100, 103, 'Over it', { style: 'A' })])), sung);
});

test('setting the speech apart from the lyrics loses no line and changes no picture', () => {
  const text = script([...talk(), ...lines('A', 60, 150, { tags: '♪ ' })], { styles: [style('A', { Fontsize: 50 })] });
  const { separated } = separateSongs(text);
  assert.deepEqual(linesOf(separated.replaceAll('A (spoken)', 'A')), linesOf(text));
  assert.deepEqual(
    linesOf(separated, 'Style'),
    ['A', 'A (spoken)'].map((name) => style(name, { Fontsize: 50 })),
  );
});

test('a song in a copy of the dialogue’s style is found, and such a copy in use all through is not', () => {
  for (const name of ['Default - Copy', 'Default-alt', 'DefaultTop', 'Default2', 'Main_Italics', 'Dialogue Top']) {
    assert.deepEqual(spans(found(talk('Default'), lines(name, 60, 150))), ['opening 60-150'], name);
    assert.deepEqual(found(talk('Default'), lines(name, 60, 150, { mark: '.' })), [], name);
    const often = [200, 400, 600, 900, 1100].flatMap((start) => lines(name, start, start + 25));
    assert.deepEqual(found(talk('Default'), often), [], name);
  }
  assert.deepEqual(spans(found(talk('Default'), lines('Default-ED', 60, 150, { mark: '.' }))), ['ending 60-150']);
  assert.deepEqual(spans(found(lines('Default', 0, 20), lines('Default - Copy', 20, 110))), ['opening 20-110']);
  assert.deepEqual(found(talk('Default'), lines('OP Credits', 60, 150)), []);
});

test('a translation stays with its song, however it is timed and whatever else its style is for', () => {
  const stylesWith = (...events) => found(talk(), ...events).map(({ styles }) => styles.join());
  const song = lines('OP', 60, 150);
  const letters = lines('B', 60, 150, { every: 0.3, shown: 0.9 }).map((text) => text.replace(',0,,', ',0,fx,'));
  const sentences = (style, start, options) => lines(style, start, 151, { mark: '.', ...options });
  assert.deepEqual(stylesWith(letters, sentences('C', 60.95, { every: 6, shown: 5.5 })), ['B,C']);
  assert.deepEqual(stylesWith(song, sentences('C', 61.5, { every: 10, shown: 9 })), ['C,OP']);
  assert.deepEqual(stylesWith(song, sentences('C', 60), [line(500, 503, 'Stray.', { style: 'C' })]), ['C,OP']);
  assert.deepEqual(stylesWith(song, sentences('Staff', 61.5, { every: 10, shown: 9 })), ['OP']);

  const inDialogueStyle = sentences('A', 60.2);
  const over = line(101, 103, 'Over it.', { style: 'A' });
  assert.deepEqual(lyricsIn(script([...talk(), ...song, ...inDialogueStyle, over])), [...song, ...inDialogueStyle]);
  assert.deepEqual(stylesWith(song, sentences('A', 61, { every: 3.1, shown: 3 })), ['OP']);
});

/** The ids of the tracks that each song takes. A track is `[id, language, events, traits]`; those with `+` are chosen. */
function tracksTaken(...given) {
  const tracks = given.map(([id, language, events, traits]) => {
    const { songs, separated = script(events.flat()) } = separateSongs(script(events.flat()));
    return { id, language, songs, styles: styleRanges(separated), ...traits };
  });
  const isChosen = ({ id }) => id.startsWith('+');
  return songsOf(tracks, isChosen).map((song) => linesOfSong(song, tracks, isChosen).map(({ track }) => track.id));
}

test('a song takes the tracks that hold its words, and none that has only dialogue there', () => {
  const dialogue = [talk(), [line(100, 103, 'Over it.', { style: 'A' })]];
  const songs = ['songs', 'en', [lines('OP', 60, 150)]];
  const noted = [...dialogue, lines('A', 60, 150, { tags: '♪ ' })];
  assert.deepEqual(tracksTaken(['dialogue', 'en', dialogue], songs, ['other', 'es', dialogue]), [['songs']]);
  assert.deepEqual(tracksTaken(['noted', 'en', noted], ['other', 'es', noted], songs), [['songs', 'other']]);
  assert.deepEqual(tracksTaken(['aside', 'fr', noted, { label: 'Commentary' }], songs), [['songs']]);
  assert.deepEqual(tracksTaken(['+dialogue', 'es', dialogue], songs), [['songs']]);
  assert.deepEqual(tracksTaken(['+whole', 'es', [talk(), lines('A', 60, 150)]], songs), [['songs', '+whole']]);
  assert.deepEqual(tracksTaken(['+verse', 'en', [lines('A', 60, 70)]], songs), [['songs', '+verse']]);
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

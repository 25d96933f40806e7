import assert from 'node:assert/strict';
import { test } from 'node:test';
import { readSubtitles } from '../../../plugin/core/subtitles/read.ts';
import { retimeFile } from '../../../plugin/core/subtitles/retime-file.ts';
import { convert, extent, linesOf, render, timed, utf8, warned } from './support.js';

const texts = (file) => linesOf(readSubtitles(file).script).map((event) => event.split(',').slice(9).join());
const singers = (file) => linesOf(readSubtitles(file).script).map((event) => event.split(',')[4]);
const retimed = (file, matches) => new TextDecoder().decode(retimeFile(utf8(file), matches).data);
/** Ten seconds later, without what lay between 5 and 30 s. */
const CUT = [
  { start: 10, end: 15, sectionStart: 0, rate: 1 },
  { start: 15, end: 45, sectionStart: 30, rate: 1 },
];

test('an LRC line lasts until the next stamp, and tags are no lyrics', () => {
  const file =
    '[ti:Song]\n[ar:A [B]]\n[# note]\n[00:01.00]First\n[00:04.5] Second \n[00:08.00]\n[Chorus]\n[100:09]Last';
  assert.deepEqual(timed(file), [
    [1, 4.5, 'First'],
    [4.5, 8, 'Second'],
    [6009, 6014, 'Last'],
  ]);
  assert.deepEqual(warned(file), [7]);
});

test('LRC stamps have thousandths, a comma, a colon or hours', () => {
  const starts = (file) => timed(file).map(([start]) => start);
  assert.deepEqual(starts('[0:01.234]a\n[00:02,50]b\n[00:03:25]c\n[01:00:04.10]d'), [1.234, 2.5, 3.25, 3604.1]);
  assert.deepEqual(starts('[00:01:00]a\n[00:04:50]b'), [1, 4.5]);
  assert.deepEqual(starts('[00:00:05]a\n[00:00:09]b\n[00:00:14]c'), [5, 9, 14]);
});

test('a positive LRC offset makes the lyrics come sooner, wherever the tag stands', () => {
  assert.deepEqual(timed('[00:01.00]a\n[00:02.00]\n[offset:-250]'), [[1.25, 2.25, 'a']]);
  assert.deepEqual(texts('[Offset: +1500]\n[00:01.00]<00:01.00>a <00:02.00>b<00:03.00>'), ['{\\k50}a {\\k100}b']);
});

test('an LRC line with several stamps comes at each, with its word times', () => {
  assert.deepEqual(timed('[00:09.00] [00:01.00]Chorus\n[00:05.00]Verse\n[00:12.00]'), [
    [1, 5, 'Chorus'],
    [5, 9, 'Verse'],
    [9, 12, 'Chorus'],
  ]);
  for (const words of ['<00:01.00>a<00:01.50>b<00:03.00>', 'a[00:01.50]b[00:03.00]']) {
    const file = `[00:01.00][00:20.00]${words}`;
    assert.deepEqual(timed(file).at(-1), [20, 22, 'ab']);
    assert.deepEqual(texts(file), Array(2).fill('{\\k50}a{\\k150}b'));
  }
});

test('LRC word stamps of either kind become karaoke, with their pauses', () => {
  const expected = ['{\\k20}{\\k30}Light {\\k50}{\\k100}it'];
  assert.deepEqual(
    texts('[00:01.00] <00:01.20> Light <00:01.50> <00:02.00> it\n[00:03.00]'.replace(/> /g, '>')),
    expected,
  );
  assert.deepEqual(texts('[00:01.00][00:01.20]Light [00:01.50][00:02.00]it[00:03.00]'), expected);
  assert.deepEqual(timed('[00:01.00] <00:01.20> Light <00:02.00> it <00:03.00>'), [[1, 3, 'Light it']]);
  assert.deepEqual(texts('[00:01.00]A whole line[00:03.00]'), ['A whole line']);

  const duet = '[00:01.00]v1: <00:01.00>a<00:02.00>\n[bg: <00:01.50>(b)<00:02.50>]\n[00:04.00]F: c';
  assert.deepEqual(texts(duet), ['{\\k100}a', '{\\k100}(b)', 'c']);
  assert.deepEqual(singers(duet), ['v1', '', 'F']);
});

test('LRC lines on one stamp are a lyric and its translation', () => {
  assert.deepEqual(timed('[00:01.00]灯り\n[00:03.00]\n[00:03.00]川\n[00:05.00]\n[00:01.00]Light\n[00:03.00]River'), [
    [1, 3, '灯り\nLight'],
    [3, 5, '川\nRiver'],
  ]);
});

test('libass lights each syllable at its time, and a translation from the start', () => {
  const white = (file, times) =>
    render(readSubtitles(file).script.replace('Arial,48', 'DejaVu Sans,96'), times).map(
      (frame) => extent(frame, [255, 255, 255]).count,
    );
  const sung = '[00:01.00]<00:02.00>HHH<00:03.00>HHH<00:04.00>\n';
  const [before, first, both] = white(sung, [1.9, 2.1, 3.1]);
  assert.ok(before === 0 && first > 50 && both > 1.7 * first, `${before}, ${first}, ${both}`);
  assert.ok(white(`${sung}[00:01.00]HHH`, [1.9])[0] > 50);
});

test('LRC is shifted in place, and synced and converted into LRC', () => {
  const file =
    '[ti:Song]\r\n[offset:500]\r\n[00:01.50]<00:01.50>a <00:02.500>b<00:03.50>\r\n[00:10.50]cut\r\n[00:31.50]c\r\n[00:33.50]\r\n';
  assert.match(
    convert(file, 'lrc', { shift: 59 }),
    /^\[ti:Song]\r\n\[offset:500]\r\n\[01:00.50]<01:00.50>a <01:01.500>b/,
  );
  assert.equal(convert(convert(file, 'lrc', { shift: 59 }), 'lrc', { shift: -59 }), file);
  assert.equal(
    retimed(file.replace('[00:31', '[00:12.50]\n[00:31'), CUT),
    '[ti:Song]\n[00:11.00]<00:11.00>a <00:12.00>b<00:13.00>\n[00:13.00]\n[00:16.00]c\n[00:18.00]\n',
  );
  const subrip = '00:00:01,000 --> 00:00:02,000\nat [00:09]\nsharp';
  assert.deepEqual(timed(convert(subrip, 'lrc')), timed(subrip));
});

const song = (headers, notes) => `#TITLE:T\n${headers}\n${notes.join('\n')}\n`;

test('UltraStar notes become karaoke, timed by BPM and GAP with decimal commas', () => {
  const notes = [
    ': 0 4 5 La',
    '* 5 2 -3  la',
    ': 8 2 5 ~',
    'F 10 2 0 ~n ',
    'R 12 4 0 da',
    '- 18',
    ': 20 4 0 Go',
    'E',
    ': 30 1 0 x',
  ];
  const file = song('#bpm:187,5\n#GAP:1000,4', notes);
  assert.deepEqual(timed(file), [
    [1, 2.28, 'La lan da'],
    [2.6, 2.92, 'Go'],
  ]);
  assert.equal(texts(file)[0], '{\\k32}La{\\k8}{\\k40} la{\\k16}n {\\k32}da');
  assert.deepEqual(timed(song('#VERSION:2.0.0\n#BPM:600', [': 10 10 0 a'])), [[1, 2, 'a']]);
  assert.deepEqual(timed(song('#BPM:150', ['B 10 300', ': 0 20 0 a'])), [[0, 1.5, 'a']]);
  assert.equal(timed(song('#BPM:150', [': 0 1 0 a  ', ': 1 1 0 ~ ', ': 2 1 0  b']))[0][2], 'a b');
  assert.throws(() => readSubtitles(song('#BPM:0', notes)), /no valid #BPM/);
  assert.deepEqual(warned(song('#BPM:150', [': 0 1 0 a', ': x 1 0 b'])), [4]);
});

test('in an UltraStar duet in relative mode, each voice counts by itself', () => {
  const notes = [
    'P1',
    ': 0 5 0 a',
    '- 8 10',
    ': 2 5 0 b',
    '- 20',
    ': 0 5 0 both',
    'P 2',
    ': 5 5 0 c',
    '- 12 30',
    ': 0 5 0 both',
  ];
  const file = song('#BPM:150\n#RELATIVE:YES\n#P1:Ann, alto', notes);
  assert.deepEqual(timed(file), [
    [0, 0.5, 'a'],
    [0.5, 1, 'c'],
    [1.2, 1.7, 'b'],
    [3, 3.5, 'both'],
  ]);
  assert.deepEqual(singers(file), ['Ann; alto', 'P2', 'Ann; alto', 'Ann; alto & P2']);
});

test("UltraStar's #ENCODING is followed, unless the bytes are UTF-8", () => {
  const file = (name, text) => song(`#ENCODING:${name}\n#BPM:150`, [`: 0 5 0 ${text}`]);
  assert.equal(timed(Buffer.from(file('CP1250', '\xb3\xea'), 'latin1'))[0][2], 'łę');
  assert.equal(timed(Buffer.from(file('CP1252', '\xb3\xea'), 'latin1'))[0][2], '³ê');
  assert.equal(timed(utf8(file('CP1252', 'łę')))[0][2], 'łę');
});

test('an UltraStar song is synced into ASS, which keeps its syllables', () => {
  const { data, format } = retimeFile(utf8(song('#BPM:150', [': 10 5 0 a', ': 15 10 0 b'])), [
    { ...CUT[0], rate: 1.25 },
  ]);
  assert.equal(format, 'ass');
  assert.match(new TextDecoder().decode(data), /0:00:10.80,0:00:12.00,.*,\{\\k40\}a\{\\k80\}b\n/);
});

const APPLE = 'xmlns:itunes="http://music.apple.com/lyric-ttml-internal"';
const lyrics = (body, root = APPLE, head = '') =>
  `<tt xmlns="http://www.w3.org/ns/ttml" ${root}><head>${head}</head><body dur="1:00.000">${body}</body></tt>`;
const VERSES = `<div begin="2.000" end="30.000"><p begin="2.000" end="5.000">First</p><p begin="6.000" end="9.000">Second</p></div>
<div begin="32.000" end="50.000"><p begin="32.000" end="36.000">Third</p></div>`;
const WORDS = `<div begin="1.0" end="5.0"><p begin="1.0" end="3.0" ttm:agent="v1" itunes:key="L1"><span begin="1.0" end="1.5">Lan</span><span
 begin="1.5" end="2.0">tern</span> <span ttm:role="x-bg"><span begin="2.0" end="3.0">(oh</span> <span begin="3.0" end="4.0">oh)</span></span> <span
 begin="2.2" end="3.0">light</span><span ttm:role="x-translation">Lumière</span></p></div>`;

test("times in Apple's TTML are absolute, declared or not", () => {
  for (const root of [APPLE, 'itunes:timing="Line"', '']) {
    assert.deepEqual(timed(lyrics(VERSES, root)), [
      [2, 5, 'First'],
      [6, 9, 'Second'],
      [32, 36, 'Third'],
    ]);
  }
  assert.deepEqual(timed(lyrics('<div begin="2s" end="30s"><p begin="2s" end="5s">a</p></div>', '')), [[4, 7, 'a']]);
  assert.throws(() => readSubtitles(lyrics('<div><p>Untimed</p></div>')), /has no end/);
});

test("word spans in Apple's TTML become karaoke, and background vocals a line of their own", () => {
  const head = `<metadata><ttm:agent xml:id="v1"><ttm:name>Ann</ttm:name></ttm:agent>
<translations><translation><text for="L1">Licht</text></translation></translations></metadata>`;
  const file = lyrics(WORDS, APPLE, head);
  assert.deepEqual(timed(file), [
    [1, 3, 'Lantern light\nLumière'],
    [2, 4, '(oh oh)'],
  ]);
  assert.deepEqual(texts(file), [
    '{\\k50}Lan{\\k50}tern {\\k20}{\\k80}light{\\2c&HFFFFFF&}\\NLumière',
    '{\\k100}(oh {\\k100}oh)',
  ]);
  assert.deepEqual([singers(file), warned(file)], [['Ann', 'Ann'], [2]]);
});

test("Apple's TTML is synced in place, and its times stay absolute", () => {
  assert.equal(
    retimed(lyrics(VERSES), CUT),
    lyrics(`<div begin="12" end="15"><p begin="12" end="15">First</p></div>
<div begin="17" end="21"><p begin="17" end="21">Third</p></div>`),
  );
  const head = (begin) => `<transliteration><text for="L1"><span begin="${begin}">a</span></text></transliteration>`;
  const moved = retimed(lyrics(WORDS, APPLE, head(1.5)), CUT);
  assert.deepEqual([texts(moved), timed(moved)[1]], [texts(lyrics(WORDS)), [12, 14, '(oh oh)']]);
  assert.ok(moved.includes(head(11.5)));
});

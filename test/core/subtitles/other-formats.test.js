import assert from 'node:assert/strict';
import { test } from 'node:test';
import { readSubtitles } from '../../../plugin/core/subtitles/read.ts';
import { retimeFile } from '../../../plugin/core/subtitles/retime-file.ts';
import { convert, timed, utf8, warned } from './support.js';

/** Each cue's text with its emphasis and place, as SRT spells them. */
const marked = (file) =>
  convert(file, 'srt')
    .trim()
    .split('\n\n')
    .map((cue) => cue.split('\n').slice(2).join('\n'));
const srt = (text) => `1\n00:00:01,000 --> 00:00:02,000\n${text}\n\n`;
const messages = (file, options) =>
  readSubtitles(file, options)
    .warnings.map(({ message }) => message)
    .join('\n');

test('ASS tags, \\N and <br> in SRT are markup', () => {
  const file = srt(String.raw`{\fs20}{\c&H00FFFF&}{\pos(100,50)}First\Nsecond`) + srt('One<br>two<BR />three');
  assert.deepEqual(marked(file), ['<font color="#ffff00">First\nsecond</font>', 'One\ntwo\nthree']);
  assert.match(messages(file), /^left out ASS tags .*: \\fs \\pos$/);
  assert.deepEqual(marked(srt(String.raw`{\fad(1,2)\an8\i1\t(\b1)}a{\r}\hb{\p1}m 0 0 l 9 9{\p0} {\I1}Q:\NWho`)), [
    '{\\an8}<i>a</i>\u00a0b <i>Q:\nWho</i>',
  ]);
});

test('an SRT cue that starts below zero starts at zero', () => {
  for (const start of ['-00:00:01,500', '00:00:-1,-500', '-1:59:58,500']) {
    const file = `1\n${start} --> 00:00:02,000\na\n\n2\n-00:00:09,000 --> -00:00:08,000\nb\n`;
    assert.deepEqual(timed(file), [[0, 2, 'a']]);
    assert.match(messages(file), /"a" starts before zero.*\nskipped a cue from -9 to -8/);
    assert.deepEqual(timed(convert(file, 'srt', { shift: 2 }))[0], [0.5, 4, 'a']);
    const { data } = retimeFile(utf8(file), [{ start: 10, end: 20, sectionStart: 0, rate: 1 }]);
    assert.deepEqual(timed(data), [[10, 12, 'a']]);
  }
});

const sami = (body) => `<SAMI><HEAD><TITLE>T</TITLE><STYLE TYPE="text/css"><!--
P { color: white; } .KRCC { Name: Korean; lang: kr-KR; } .ENCC { Name: English; lang: en-US; }
--></STYLE></HEAD><BODY>\n${body}\n</BODY></SAMI>`;

test('a SAMI cue lasts until the next SYNC, and its HTML is read', () => {
  const file = sami(`<SYNC Start=1000><P Class=KRCC>Caf&eacute; &amp;\n  <font color=red>tea</font><br><i>now</i>
<!-- <SYNC Start=2000><P Class=KRCC>gone --><sync start="3000ms"><p class='krcc'>&nbsp
<SYNC Start=4000 End=4500><P><span>a</span> <ruby>漢<rt>かん</rt></ruby> <제목></P></SYNC>
<SYNC Start=soon><P Class=KRCC>lost\n<SYNC Start=6000>b<SYNC Start=7000>&nbsp;`);
  assert.deepEqual(timed(file), [
    [1, 3, 'Café & tea\nnow'],
    [4, 4.5, 'a 漢 <제목>'],
    [6, 7, 'b'],
  ]);
  assert.equal(marked(file)[0], 'Café & <font color="#ff0000">tea</font>\n<i>now</i>');
  assert.deepEqual([warned(file), readSubtitles(file).language], [[8], 'ko-KR']);
});

test("one of SAMI's languages is read and named, whether they alternate or follow each other", () => {
  const together =
    '<SYNC Start=1000><P Class=ENCC>Hi<P Class=KRCC>안녕<SYNC Start=2000><P Class=ENCC>&nbsp;<SYNC Start=3000><P Class=KRCC>&nbsp;';
  const inTurn =
    '<SYNC Start=1000><P Class=KRCC>안녕<SYNC Start=3000>&nbsp;<SYNC Start=1000><P Class=ENCC>Hi<SYNC Start=2000>&nbsp;';
  for (const file of [together, inTurn].map(sami)) {
    assert.deepEqual(timed(file), [[1, 3, '안녕']]);
    assert.match(messages(file), /"KRCC \(ko-KR\)" is read.*"ENCC \(en-US\)"/);
    for (const language of ['en', 'encc']) assert.deepEqual(timed(file, { language }), [[1, 2, 'Hi']]);
  }
});

test('MicroDVD counts frames at the rate that is given, stated, or else said to be assumed', () => {
  const cues = '{25}{75}First|second\n{100}{}Next\n{150}{200}25';
  for (const rate of ['{1}{1}25.000', '{0}{0}25', '{1}{1}25,000']) {
    assert.deepEqual(timed(`${rate}\n${cues}`), [
      [1, 3, 'First\nsecond'],
      [4, 6, 'Next'],
      [6, 8, '25'],
    ]);
    assert.equal(messages(`${rate}\n${cues}`), '');
  }
  assert.deepEqual(timed(cues)[0], [1.043, 3.128, 'First\nsecond']);
  assert.match(messages(cues), /23\.976 a second is assumed/);
  assert.deepEqual(timed(`{1}{1}25\n${cues}`, { frameRate: 50 })[0], [0.5, 1.5, 'First\nsecond']);
  assert.throws(() => readSubtitles(cues, { frameRate: 0 }), { code: 'invalid-argument' });
});

test("MicroDVD's control codes hold for a row, or in upper case for the cue", () => {
  assert.deepEqual(marked('{25}{50}{y:i}a|b\n{50}{75}{Y:b}{f:Arial}c|{c:$0000FF}d {e}\n{75}{99}/f|g'), [
    '<i>a</i>\nb',
    '<b>c</b>\n<font color="#ff0000"><b>d {e}</b></font>',
    '<i>f</i>\ng',
  ]);
});

test('MPL2 counts tenths of a second', () => {
  const file = '[10][30]First|/second\nstray\n[40][]Next\n[55][60]Last';
  assert.deepEqual(timed(file), [
    [1, 3, 'First\nsecond'],
    [4, 5.5, 'Next'],
    [5.5, 6, 'Last'],
  ]);
  assert.deepEqual([marked(file)[0], warned(file)], ['First\n<i>second</i>', [2]]);
});

test('SBV and SubViewer are read', () => {
  const file =
    '0:00:01.000,0:00:03.000\n>> First\nsecond\n\n0:00:x4.000,0:00:05.000\nlost\n\n1:00:04.000,1:00:06.500\n[Music]';
  assert.deepEqual(timed(file), [
    [1, 3, '>> First\nsecond'],
    [3604, 3606.5, '[Music]'],
  ]);
  assert.deepEqual(warned(file), [5]);
  assert.deepEqual(timed('[INFORMATION]\n[SUBTITLE]\n00:00:01.50,00:00:03.00\na[br]b\n'), [[1.5, 3, 'a\nb']]);
});

test("YouTube's rolling captions give each line once", () => {
  const segs = (...words) => words.map((utf8, i) => ({ utf8, ...(i && { tOffsetMs: 300 * i }) }));
  const events = [
    { tStartMs: 0, dDurationMs: 9000, id: 1, wpWinPosId: 1 },
    { tStartMs: 500, dDurationMs: 4500, wWinId: 1, segs: segs('light', ' the') },
    { tStartMs: 1500, dDurationMs: 3500, wWinId: 1, aAppend: 1, segs: segs(' lamp') },
    { tStartMs: 2490, dDurationMs: 2510, wWinId: 1, aAppend: 1, segs: segs('\n') },
    { tStartMs: 2500, dDurationMs: 4000, wWinId: 1, segs: segs('R&D') },
  ];
  const xml = `<timedtext format="3"><body><w t="0" id="1" wp="1"/>
<p t="500" d="4500" w="1"><s>light</s><s t="300"> the</s></p><p t="1500" d="3500" w="1" a="1"><s> lamp</s></p>
<p t="2490" w="1" a="1">\n</p><p t="2500" d="4000" w="1"><s>R&amp;D</s></p></body></timedtext>`;
  for (const file of [JSON.stringify({ events }), xml]) {
    assert.deepEqual(timed(file), [
      [0.5, 2.5, 'light the lamp'],
      [2.5, 6.5, 'R&D'],
    ]);
  }
});

test("YouTube's pens and places are kept, and its layers folded", () => {
  const event = {
    tStartMs: 0,
    dDurationMs: 900,
    wpWinPosId: 1,
    segs: [{ utf8: '\u200ba\n' }, { utf8: 'b', pPenId: 1 }],
  };
  const json = {
    pens: [{}, { iAttr: 1, fcForeColor: 255 }],
    wpWinPositions: [{}, { avVerPos: 0 }],
    events: [event, event],
  };
  const xml = `<timedtext format="3"><head><pen id="1" i="1" fc="#0000FF"/><pen id="2" fc="#FEFEFE"/><wp id="1" av="0"/></head>
<body><p d="900" wp="1" p="2">a<br/><s p="1">b</s></p></body></timedtext>`;
  for (const file of [JSON.stringify(json), xml]) {
    assert.deepEqual(marked(file), ['{\\an8}a\n<font color="#0000ff"><i>b</i></font>']);
  }
  assert.throws(() => readSubtitles('{"events": [{"tStartMs": 1},]}'), /trailing comma .* line 1, column 28/);
});

test('each format is read in a legacy code page', () => {
  const text = Buffer.from('d1e2e5f220e220eeeaede520e3eef0e8f220e2f1fe20edeef7fc', 'hex').toString('latin1');
  for (const start of ['{25}{50}', '[10][20]', '[00:01.00]', '<SAMI><SYNC Start=1000><P>', '#BPM:99\n: 0 4 0 ']) {
    assert.equal(timed(Buffer.from(start + text, 'latin1'))[0][2], 'Свет в окне горит всю ночь', start);
  }
});

test('Korean SAMI has the syllables that Windows added to EUC-KR', () => {
  const text = Buffer.from('8c63b9e6b0a2c7cf20bec8b3e7c7cfbcbcbfe4208141c652', 'hex').toString('latin1');
  const file = Buffer.from(sami(`<SYNC Start=1000><P Class=KRCC>${text}`), 'latin1');
  assert.equal(timed(file, { encoding: 'cp949' })[0][2], '똠방각하 안녕하세요 갂힣');
});

test('a format that cannot be written is synced into SRT', () => {
  const { data, format, leftOut } = retimeFile(utf8('[10][30]a\n[90][99]b'), [
    { start: 10, end: 15, sectionStart: 0, rate: 1 },
  ]);
  assert.deepEqual([format, leftOut, timed(data)], ['srt', 1, [[11, 13, 'a']]]);
});

test("a singer's long name is not repeated whole on every line", () => {
  const name = 'n'.repeat(9999);
  const lyrics = `<tt timing="Line"><body><div agent="${name}"><p begin="1" end="2">a</p></div></body></tt>`;
  for (const file of [lyrics, `#BPM:99\n#P1:${name}\nP1\n: 0 4 0 a`]) {
    assert.equal(readSubtitles(file).cues[0].speaker.length, 64);
  }
});

test('repeated LRC stamps cannot multiply a file past the limits', () => {
  assert.throws(() => readSubtitles(Array.from({ length: 999 }, (_, i) => `[${i}:00]`).join('') + 'a'.repeat(9999)), {
    code: 'too-large',
  });
});

import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { DoukiError } from '../../../plugin/core/util/errors.ts';
import { detectSongs } from '../../../plugin/core/subtitles/detect-songs.ts';
import { mergeScripts } from '../../../plugin/core/subtitles/merge/merge-scripts.ts';
import { plainCues } from '../../../plugin/core/subtitles/plain-cues.ts';
import { readSubtitles } from '../../../plugin/core/subtitles/read.ts';
import { cutScript } from '../../../plugin/core/subtitles/retime.ts';
import { writeSubtitles } from '../../../plugin/core/subtitles/write.ts';
import {
  assertSamePicture,
  convert,
  difference,
  line,
  linesOf,
  render,
  script,
  timed,
  utf8,
  warned,
} from './support.js';

const srt = (text) => `1\n00:00:01,000 --> 00:00:02,000\n${text}\n\n`;
const ttml = (body, root = '', head = '') =>
  `<tt xmlns="http://www.w3.org/ns/ttml" ${root}>\n<head>${head}</head>\n<body>${body}</body></tt>`;

test('sloppy timestamps are read', () => {
  const text = '1:2:3.4 --> 1:2:4\na\n\n00:00:01.250-->00:00:02,5000\nb\n\n 0:03,5 -> 00:00:04:120 X1:1\nc';
  assert.deepEqual(timed(text), [
    [3723.4, 3724, 'a'],
    [1.25, 2.5, 'b'],
    [3.5, 4.12, 'c'],
  ]);
  assert.deepEqual(timed('00:00:01,200 --> 00:00:02,1000\nnever carried\n'), [[1.2, 3, 'never carried']]);
  assert.deepEqual(timed('00:00:01,2000 --> 00:00:02,1000\nfour digits\n'), [[1.2, 2.1, 'four digits']]);
});

test('sloppy ASS is respelled, because renderers would misread it', () => {
  const text = script([
    'dialogue: 0,1:2:3.4,1:02:04.500,Default,,0,0,0,,a',
    'Dialogue: 0,0:00:01,50,0:00:02,25,Default,,0,0,0,,b',
  ]);
  assert.deepEqual(linesOf(readSubtitles(text).script), [line(3723.4, 3724.5, 'a'), line(1.5, 2.25, 'b')]);
});

test('sound ASS comes back untouched', () => {
  const text = `${script(['; note', line(2, 3, '{\\odd\\t(\\t(\\c))\\clip(1,2,3)}b, c '), line(0, 1, 'a')])}\n[Fonts]\nfontname: a.ttf\n[AB]\n`;
  assert.equal(readSubtitles(text).script, text);
});

test('a bad cue is skipped with a warning that gives its line', () => {
  const subrip = `${srt('a')}2\n00:00:xx,000 --> 00:00:04,000\nb\n\n3\n00:00:09,000 --> 00:00:05,000\nc\n\n4\nsoon --> later\nd\n\n${srt('e')}`;
  assert.deepEqual(
    [timed(subrip), warned(subrip)],
    [
      [
        [1, 2, 'a'],
        [1, 2, 'e'],
      ],
      [6, 10, 14],
    ],
  );

  const vtt =
    'WEBVTT\n\n00:01.000 --> 00:02.000\na\n\n00:03.000 --> never\nb\n\n00:05.000 --> 00:06.000\nc\n\nno times\n';
  assert.deepEqual([timed(vtt).length, warned(vtt)], [2, [6, 12]]);

  const ass = script(['Dialogue: 0,0:00:01.00', line(1, 2, 'a'), 'Dialogue: 0,soon,0:00:01.00,Default,,0,0,0,,b']);
  assert.deepEqual([linesOf(readSubtitles(ass).script), warned(ass)], [[line(1, 2, 'a')], [13, 15]]);

  const xml = ttml('<p begin="1s" end="2s">a</p>\n<p\nbegin="soon" end="2s">b</p>\n<p begin="3s">c</p>');
  assert.deepEqual([timed(xml), warned(xml)], [[[1, 2, 'a']], [4, 6]]);
});

test('a file with nothing readable is an error that names it', () => {
  const files = [
    '',
    '<!doctype html><h1>404</h1>',
    'WEBVTT\n',
    script([]),
    script(['Dialogue: 0,0:x']),
    ttml(''),
    srt(''),
  ];
  for (const text of files) {
    assert.throws(
      () => readSubtitles(utf8(text), { name: 'a.srt' }),
      { code: 'invalid-subtitles', message: /^a\.srt: / },
      text,
    );
  }
});

test('SRT is read without numbers or empty lines, and numbers in the text stay', () => {
  const text =
    'title\n1\n00:00:01,000 --> 00:00:02,000\n1984\n2\n00:00:03,000 --> 00:00:04,000\n\na --> b\n\n12:30:00.5 sharp\n\n\n00:00:05,000 --> 00:00:06,000\n42';
  assert.deepEqual(timed(text), [
    [1, 2, '1984'],
    [3, 4, 'a --> b\n12:30:00.5 sharp'],
    [5, 6, '42'],
  ]);
});

test('the usual markup is honoured', () => {
  const { script: text } = readSubtitles(
    srt('{\\an8}<i>a <B>b</B></i> <font face="x" color="#FF8000">c</font>\n<font color=red>d'),
  );
  assert.deepEqual(linesOf(text), [
    line(1, 2, String.raw`{\an8}{\i1}a {\b1}b{\i0\b0} {\c&H0080FF&}c{\c}\N{\c&H0000FF&}d{\c}`),
  ]);
});

test('other braces and backslashes stay text, in libass and back in SRT', () => {
  const text = String.raw`{a} C:\New\h <Bob> 1 < 2 \{ & end\ `.trim();
  const { script: ass } = readSubtitles(srt(text));
  assert.equal(writeSubtitles(ass, 'srt'), srt(text));

  // A zero-width space keeps the backslash from the N in another way, so both must draw alike.
  const drawn = (body) => render(script([line(0, 1, body)]), [0.5])[0];
  const escaped = drawn(
    linesOf(readSubtitles(srt('a\\\u2060Nb{c}')).script)[0]
      .split(',,')
      .at(-1),
  );
  assertSamePicture(escaped, drawn('a\\\u200bNb\\{c\\}'), 'escaped');
  assert.ok(difference(escaped, drawn(String.raw`a\Nb{c}`)) > 100);
});

test('any text survives being written and read in each format', () => {
  const unit = fc.constantFrom(...'{}\\<>&/Nnhib1;歌 ', '<i>', '<br>', ' C:', '{\\an8}', '&amp;', '-->', '\nx');
  const property = fc.property(fc.string({ unit }), fc.constantFrom('ass', 'srt', 'vtt'), (middle, format) => {
    const text = `a${middle.replace(/ +\n/g, '\n')}`.trim();
    const { script: read } = readSubtitles(writeSubtitles([{ start: 1, end: 2, text }], format));
    assert.equal(plainCues(read)[0].text, text);
  });
  fc.assert(property, { seed: 3, numRuns: 400 });
});

test('WebVTT keeps its milliseconds, emphasis and place, and loses its notes', () => {
  const text = [
    'WEBVTT - title\nKind: captions',
    'STYLE\n::cue { color: red }',
    'intro\n00:01.234 --> 00:02.567 line:10% align:center\n<v Ann><c.yellow>a</c> &lt;b&gt; &#x6B4C;<00:02.000> <ruby>漢<rt>かん</rt></ruby>',
    'NOTE a note\nof two lines',
    '01:00:00.000 --> 01:00:01.000\n<i.loud>b</i>',
  ].join('\n\n');
  assert.deepEqual(warned(text), []);
  assert.equal(
    convert(text, 'out.SRT'),
    '1\n00:00:01,234 --> 00:00:02,567\n{\\an8}<font color="#ffff00">a</font> <\u2060b> 歌 漢\n\n2\n01:00:00,000 --> 01:00:01,000\n<i>b</i>\n\n',
  );
  assert.match(convert(text, 'vtt'), /^WEBVTT\n\n00:00:01.234 --> 00:00:02.567 line:0\na &lt;b&gt; 歌 漢\n\n/);
});

test('SSA is read as ASS that draws the same', () => {
  const ssa = [
    '[Script Info]\nScriptType: v4.00\nPlayResY: 360\n\n[V4 Styles]',
    'Format: Name, Fontname, Fontsize, PrimaryColour, SecondaryColour, TertiaryColour, BackColour, Bold, Italic, BorderStyle, Outline, Shadow, Alignment, MarginL, MarginR, MarginV, AlphaLevel, Encoding',
    'Style: Top,DejaVu Sans,40,65535,255,65280,-2130771968,0,0,1,3,0,6,30,30,30,0,0\n\n[Events]',
    'Format: Marked, Start, End, Style, Name, MarginL, MarginR, MarginV, Effect, Text',
    'Dialogue: Marked=0,0:00:00.00,0:00:02.00,*Top,,0000,0000,0000,,Hello, there\n',
  ].join('\n');
  const { script: ass, format } = readSubtitles(ssa);
  assert.deepEqual([format, plainCues(ass)[0].alignment], ['ssa', 8]);
  assertSamePicture(render(ass, [1])[0], render(ssa, [1])[0], 'SSA', 0);
});

test('TTML times come in clocks, offsets, frames and ticks, and nest', () => {
  const body = `<div begin="10s"><p begin="00:00:01:12" dur="500ms">a</p><p begin="20000t" end="0.1m">b</p></div>
    <div timeContainer="seq"><p dur="1s">c</p><p begin="1s" dur="24f">d</p></div>
    <div><p begin="30s" end="33s">e <span begin="1s">f</span></p></div>`;
  assert.deepEqual(timed(ttml(body, 'ttp:frameRate="24" ttp:tickRate="10000"')), [
    [11.5, 12, 'a'],
    [12, 16, 'b'],
    [0, 1, 'c'],
    [2, 3, 'd'],
    [30, 31, 'e'],
    [31, 33, 'e f'],
  ]);
  const dropFrame =
    'ttp:timeBase="smpte" ttp:frameRate="30" ttp:frameRateMultiplier="1000 1001" ttp:dropMode="dropNTSC"';
  assert.deepEqual(timed(ttml('<p begin="00:01:00:02" end="00:10:00:00">a</p>', dropFrame)), [[60.06, 599.999, 'a']]);
});

test('TTML styles, regions and white space are followed', () => {
  const head = `<styling><style xml:id="a" style="b"/><style xml:id="b" style="a" tts:fontStyle="italic"/></styling>
    <layout><region xml:id="top" tts:origin="10% 5%" tts:extent="80% 20%"/></layout>`;
  const body =
    '<p begin="1s" end="2s" region="top">\n  R&D &amp;\n  <span style="a"> co</span><br/>\n  <span tts:color="lime">{x}</span> </p>';
  assert.equal(convert(ttml(body, '', head), 'srt'), srt('{\\an8}R&D & <i>co</i>\n<font color="#00ff00">{x}</font>'));
});

test('XML entities are not expanded, and deep nesting is refused', () => {
  const doctype = '<!DOCTYPE tt [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;&a;&a;">]>';
  assert.deepEqual(timed(doctype + ttml('<p begin="1s" end="2s">&b;</p>')), [[1, 2, '&b;']]);
  assert.throws(() => readSubtitles(ttml('<div>'.repeat(100))), { code: 'too-large' });
});

test('a user can add a format', () => {
  const labels = {
    name: 'labels',
    extensions: ['tsv'],
    detect: (text) => /^[\d.]+\t/.test(text),
    read: (text) =>
      text
        .trim()
        .split('\n')
        .map((row) => row.split('\t'))
        .map(([start, end, words]) => ({ start: +start, end: +end, text: words })),
    write: ({ cues }) => cues.map(({ start, end, text }) => `${start}\t${end}\t${text}\n`).join(''),
  };
  assert.equal(convert('0\t1\t{a}\r\n', 'srt', { formats: [labels], shift: 1 }), srt('{a}'));
  assert.equal(convert(script([line(1, 2, '{\\b1}a')]), 'out.tsv', { formats: [labels] }), '1\t2\ta\n');
  assert.throws(() => convert(srt('a'), 'out.ttml', { formats: [labels] }), {
    code: 'invalid-argument',
    message: /\.tsv, \.vtt/,
  });
});

test('damaged files give a result or a typed error, and a result can be worked on', () => {
  const samples = [
    srt('<i>a</i>') + srt('{\\an8}b'),
    `WEBVTT\n\n${srt('<c.red>a')}`,
    ttml('<div><p begin="1s" end="2s">a<span tts:color="red">b</span></p></div>'),
    script([line(0, 9, '{\\k10\\t(0,9,\\fs9)\\move(1,2,3,4)\\clip(m 0 0 l 1 1)\\rA\\fad(1,2)}a{\\p1}m 0 0')], {
      info: { PlayResY: 99 },
    }),
  ];
  const changes = fc.array(fc.tuple(fc.nat(), fc.constantFrom(...utf8('{}\\(),:<>&\n-09 [é'))), { maxLength: 8 });
  const property = fc.property(fc.constantFrom(...samples), changes, (sample, list) => {
    const bytes = utf8(sample);
    for (const [at, byte] of list) bytes[bytes.length - 1 - (at % Math.min(200, bytes.length))] = byte;
    let read;
    try {
      read = readSubtitles(bytes).script;
    } catch (error) {
      assert.ok(error instanceof DoukiError && (!error.cause || error.cause instanceof DoukiError), error.stack);
      return;
    }
    detectSongs(read);
    const merged = mergeScripts(script([line(0, 9, 'talk')]), cutScript(read, { start: 1, end: 5 })).script;
    assert.doesNotMatch(merged + writeSubtitles(merged, 'vtt'), /NaN|undefined|Infinity/);
  });
  fc.assert(property, { seed: 4, numRuns: 300 });
});

test('input past a limit is refused, and endless warnings are counted', () => {
  assert.throws(() => readSubtitles(srt('a'.repeat(3_000_000))), { code: 'too-large', message: /in a line/ });
  assert.throws(() => readSubtitles(srt('<i>a'.repeat(300_001))), { code: 'too-large', message: /tags/ });
  assert.throws(() => readSubtitles(new Uint8Array(65 * 2 ** 20)), { code: 'too-large' });
  const { warnings } = readSubtitles(srt('a') + '0:0:9 --> 0:0:1\n'.repeat(150));
  assert.deepEqual([warnings.length, warnings.at(-1)], [101, { message: 'and 50 more warnings' }]);
});

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { readSubtitles } from '../../../plugin/core/subtitles/read.ts';
import { retimeFile } from '../../../plugin/core/subtitles/retime-file.ts';
import { line, script, utf8 } from './support.js';

const match = (start, end, sectionStart, rate = 1) => ({ start, end, sectionStart, rate });
/** The first 10 s are gone, 20 to 30 s is cut, and there is a break before the rest. */
const EDITED = [match(1, 11, 10), match(100, 200, 30)];
const retimed = (text, matches = EDITED) => Buffer.from(retimeFile(utf8(text), matches).data).toString();
const timesOf = (text) => readSubtitles(text).cues.map(({ start, end }) => [start, end].map((t) => +t.toFixed(3)));

test('SRT keeps its mark, line endings, numbers and spelling, in UTF-8 and UTF-16', () => {
  const before =
    '\ufeff1\r\n00:00:01,000 --> 00:00:02,000\r\ncut\r\n\r\n2\r\n00:00:12.000  --> 00:00:13.500 X1:4\r\n<i>é</i> \r\n\r\n\r\n' +
    '3\r\n00:00:22,000 --> 00:00:23,000\r\ncut\r\n\r\n42\r\n\r\n4\r\n00:00:31,000 --> 00:00:32,000\r\n1984';
  const after =
    '\ufeff2\r\n00:00:03.000  --> 00:00:04.500 X1:4\r\n<i>é</i> \r\n\r\n\r\n4\r\n00:01:41,000 --> 00:01:42,000\r\n1984';
  for (const encoding of ['utf8', 'utf16le']) {
    const { data, placed, leftOut } = retimeFile(Buffer.from(before, encoding), EDITED);
    assert.deepEqual([Buffer.from(data).toString(encoding), placed, leftOut], [after, 2, 2]);
  }
});

test('WebVTT loses the identifier of a cut cue but not the note after it, and its inline stamps move', () => {
  const cut = (id, second) => `${id}\n00:${second}.000 --> 00:${second}.900\ncut\n\n`;
  assert.equal(
    retimed(
      `WEBVTT\n\n${cut('a', '01')}${cut('7', '02')}NOTE <00:01.000>\n\n${cut('b', '03')}c\n00:12.000 --> 00:14.000 line:0\nx<00:13.000>y\n`,
    ),
    'WEBVTT\n\nNOTE <00:01.000>\n\nc\n00:03.000 --> 00:05.000 line:0\nx<00:04.000>y\n',
  );
});

test('a line keeps to the larger side of a break, stays up across a cut, and is not left as a flash', () => {
  const srt = (from, to) => `1\n00:00:${from} --> 00:00:${to}\nx\n`;
  const broken = [match(0, 10, 0), match(70, 80, 10)];
  assert.deepEqual(timesOf(retimed(srt('09,500', '12,000'), broken)), [[70, 72]]);
  assert.deepEqual(timesOf(retimed(srt('05,000', '25,000'), [match(0, 10, 0), match(10, 20, 20)])), [[5, 15]]);
  assert.equal(retimeFile(utf8(srt('19,900', '22,000')), EDITED).leftOut, 1);
});

test('ASS tags and effects scale with the speed, and notes, templates and late drawings stay', () => {
  const template = line(0, 0, '{\\k10}', { kind: 'Comment', effect: 'template syl' });
  const note = line(1, 2, 'note', { kind: 'Comment' });
  const before = script([
    template,
    note,
    line(1, 2, 'cut'),
    line(12, 16, '{\\fad(200,400)\\k100}a{\\kf300\\t(0,1000,\\frz9)}b', { effect: 'Banner;20' }),
    line(40, 42, '{\\p1}m 0 0 l 9 9 0 9'),
  ]);
  const after = script([
    template,
    note,
    line(6, 8, '{\\fad(100,200)\\k50}a{\\kf150\\t(0,500,\\frz9)}b', { effect: 'Banner;10' }),
    line(20, 21, '{\\p1}m 0 0 l 9 9 0 9'),
  ]);
  const crlf = (text) => text.replaceAll('\n', '\r\n');
  assert.equal(retimed(crlf(before), [match(5, 8, 10, 2)]), crlf(after));
});

test('in Shift JIS, a second byte that looks like a backslash or a brace hides no tag and makes none', () => {
  const file = (end, k) => Buffer.from(script([line(0, end, `{\\k${k}}\x95\\{\\k${k}}\x96{\x83\\k8\x83}`)]), 'latin1');
  const { data } = retimeFile(file(4, 200), [match(0, 9, 0, 2)], { encoding: 'shift_jis' });
  assert.deepEqual(Buffer.from(data), file(2, 100));
});

const ttml = (body, root = '') =>
  `\ufeff<?xml version="1.0"?>\r\n<tt xmlns="http://www.w3.org/ns/ttml" ${root}><body>${body}\r\n</body></tt>`;

test('TTML keeps the form of each time', () => {
  const root = 'ttp:frameRate="25" ttp:tickRate="10000000"';
  const file = (a, b, c, d, cut = '') =>
    ttml(
      `<div>\r\n <p begin='${a}' end="${b}">é & <span begin="1s">b</span></p>${cut}\r\n <p title="end='1s'" begin="${c}" dur="2s">c</p><p begin="${d}" dur="500ms">d</p></div>`,
      root,
    );
  assert.equal(
    retimed(file('00:00:12.500', '00:00:14:05', '310000000t', '40.25s', '\r\n <p begin="22s" end="23s">x<br/>y</p>')),
    file('00:00:03.500', '00:00:05:05', '1010000000t', '110.25s'),
  );
});

test('TTML that is timed by its containers, in sequence, by its spans or in drop-frame code is placed too', () => {
  for (const body of [
    '<div begin="10s" end="40s"><p begin="2s" end="3s">a</p><p begin="21s" end="22s">b</p></div>',
    '<div begin="12s" dur="1s"><p>a</p></div><div begin="31s" end="32s"><p>b</p></div>',
    '<div timeContainer="seq"><p begin="12s" dur="1s">a</p><p begin="9s" dur="1s">x</p><p begin="8s" dur="1s">b</p></div>',
    '<p><span begin="12s" end="13s">a</span></p><p begin="30s"><span begin="1s" dur="1s">b</span></p>',
  ]) {
    assert.deepEqual(timesOf(retimed(ttml(body))).flat(), [3, 4, 101, 102], body);
  }
  const root = 'ttp:timeBase="smpte" ttp:frameRate="30" ttp:frameRateMultiplier="1000 1001" ttp:dropMode="dropNTSC"';
  const file = (from, to) => ttml(`<p begin="${from}" end="${to}">a</p>`, root);
  assert.equal(
    retimed(file('00:00:59:29', '00:09:59:29'), [match(1001 / 30000, 999, 0)]),
    file('00:01:00:02', '00:10:00:00'),
  );
});

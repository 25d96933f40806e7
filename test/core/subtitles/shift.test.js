import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { convertSubtitles } from '../../../plugin/core/subtitles/convert.ts';
import { line, linesOf, script, utf8 } from './support.js';

const decode = (bytes) => new TextDecoder('utf-8', { ignoreBOM: true }).decode(bytes);
const shifted = (text, to, shift) => decode(convertSubtitles(utf8(text), { to, shift }).data);
const clock = (milliseconds) => new Date(milliseconds).toISOString().slice(11, 23);

const words = fc.string({ unit: fc.constantFrom(...'a歌, {}\\()', '\\t(1,2,', '0:00:01.00', '\\k12', '&amp;') });
const cues = fc.array(fc.tuple(fc.nat(7_200_000), fc.nat(9000), words), { minLength: 1, maxLength: 6 });
const FILES = {
  ass: (list) =>
    script(
      list.map(([start, length, text], i) =>
        line(start / 1000, (start + length) / 1000, text, { kind: i % 3 === 2 ? 'Comment' : 'Dialogue' }),
      ),
    ) + '; 0:00:01.00\n\n[Fonts]\nfontname: a.ttf\n0:00:01.00\n',
  srt: (list) =>
    list
      .map(
        ([start, length, text], i) =>
          `${i}\n${`${clock(start)}  --> ${clock(start + length)}`.replaceAll('.', ',')}\nx${text}\n\n`,
      )
      .join(''),
  vtt: (list) =>
    `WEBVTT\n\n${list.map(([start, length, text]) => `${clock(start)} --> ${clock(start + length)} line:0\nx${text}<${clock(start)}>y\n\n`).join('')}`,
};

for (const [format, make] of Object.entries(FILES)) {
  test(`a shift of ${format} changes only digits, and its reverse restores the file`, () => {
    const seconds = fc.integer({ min: 100, max: 40_000_000 }).map((tenths) => tenths / 10_000);
    const marks = fc.constantFrom('', '\ufeff');
    const property = fc.property(
      cues,
      seconds,
      marks,
      fc.constantFrom('\n', '\r\n', '\r'),
      (list, shift, mark, ending) => {
        const text = mark + make(list).replaceAll('\n', ending);
        const later = shifted(text, format, shift);
        assert.notEqual(later, text);
        assert.equal(later.replace(/\d/g, '0'), text.replace(/\d/g, '0'));
        assert.equal(shifted(later, format, -shift), text);
      },
    );
    fc.assert(property, { seed: 5 });
  });
}

test('a shift follows the Format line, and leaves spacing and unreadable lines alone', () => {
  const file = (times) =>
    `[Events]\nFormat: End, Style, Start, Text\nDialogue:  ${times},a\nDialogue: never,x,0:00:01.00,b\n`;
  assert.equal(shifted(file('00:00:02.00 ,x, 0:00:01.000'), 'ass', 59.5), file('00:01:01.50 ,x, 0:01:00.500'));
});

test('WebVTT gains hours when it needs them, and loses them again', () => {
  const text = 'WEBVTT\n\n00:01.000 --> 59:59.000\na\n';
  const later = shifted(text, 'vtt', 2);
  assert.equal(later, 'WEBVTT\n\n00:03.000 --> 01:00:01.000\na\n');
  assert.equal(shifted(later, 'vtt', -2), text);
});

test('times stop at zero, with a warning for each cue that it happens to', () => {
  const text = script([line(0, 1, 'gone'), line(1, 4, 'cut'), line(5, 6, 'whole')]);
  const { data, warnings } = convertSubtitles(utf8(text), { to: 'ass', shift: -2 });
  assert.deepEqual(linesOf(decode(data)), [line(0, 0, 'gone'), line(0, 2, 'cut'), line(3, 4, 'whole')]);
  assert.deepEqual(
    warnings.map((warning) => warning.line),
    [13, 14],
  );
  assert.match(shifted(text, 'srt', -2), /^1\n00:00:00,000 --> 00:00:02,000\ncut\n/);
});

test('a shift into another format keeps the milliseconds', () => {
  assert.equal(
    shifted('00:00:01,234 --> 00:00:02,001\na', 'vtt', 0.005),
    'WEBVTT\n\n00:00:01.239 --> 00:00:02.006\na\n\n',
  );
});

test('a shift that is not a number is refused', () => {
  assert.throws(() => shifted(script([line(0, 1, 'a')]), 'ass', NaN), { code: 'invalid-argument' });
});

test('a timing line from a word processor is shifted like any other', () => {
  const file = (second) => `1\n00:00:0${second},000\u00a0–>\u00a000:00:0${second},500\nà — b\n`;
  assert.equal(shifted(file(1), 'srt', 2), file(3));
});

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { convertSubtitles } from '../../../plugin/core/subtitles/convert.ts';
import { decodeAs } from '../../../plugin/core/subtitles/encoding/decode-as.ts';
import { readSubtitles } from '../../../plugin/core/subtitles/read.ts';
import { line, script, utf8 } from './support.js';

const FORMATS = {
  srt: (text) => `1\n00:00:01,000 --> 00:00:02,000\n${text}\n`,
  vtt: (text) => `WEBVTT\n\n00:01.000 --> 00:02.000\n${text}\n`,
  ass: (text) => script([line(1, 2, text)]),
  ttml: (text) => `<tt>\n<body><p begin="1s" end="2s">${text}</p></body>\n</tt>\n`,
};

/** The platform has no legacy encoders, so this searches its decoder. */
function encode(text, encoding) {
  const codes = Array.from({ length: 128 }, (_, i) => [128 + i]);
  if (!/^(windows|koi)/.test(encoding)) {
    for (let lead = 0x81; lead < 0xff; lead++) for (let trail = 0x40; trail < 0xff; trail++) codes.push([lead, trail]);
  }
  const decoded = decodeAs(Uint8Array.from(codes.flatMap((code) => [...code, 10, 10, 48, 10])), encoding).split(
    /\n+0\n/,
  );
  return Uint8Array.from([...text].flatMap((one) => (one < '\x80' ? one.charCodeAt(0) : codes[decoded.indexOf(one)])));
}

for (const [encoding, text] of [
  ['windows-1252', 'Não há “coração” – só €5…'],
  ['windows-1252', 'Où est le café?'],
  ['windows-1251', 'Привет, как дела?'],
  ['shift_jis', '明日の空へ、ソラを表す歌'],
  ['gbk', '我们一起唱这首歌吧'],
  ['big5', '我們一起唱這首歌吧，許多功夫'],
  ['gbk', '明日の空へ、私の夢'],
  ['euc-kr', '우리 같이 노래해요'],
  ['windows-1250', 'Zażółć gęślą jaźń, proszę'],
  ['windows-1253', 'Καλημέρα σε όλους'],
  ['koi8-r', 'Привет, как дела?'],
]) {
  test(`one line in ${encoding} reads as it does in UTF-8: ${text}`, () => {
    const encoded = Buffer.from(encode(text, encoding)).toString('latin1');
    for (const [format, make] of Object.entries(FORMATS)) {
      const read = readSubtitles(Buffer.from(make(encoded), 'latin1'));
      assert.deepEqual([read.format, read.encoding, read.script], [format, encoding, readSubtitles(make(text)).script]);
    }
  });
}

const utf16 = (text) => Buffer.from(text, 'utf16le');
const UNICODE = {
  'UTF-8 with a mark': (text) => utf8(`\ufeff${text}`),
  'UTF-16LE': (text) => utf16(`\ufeff${text}`),
  'UTF-16BE': (text) => utf16(`\ufeff${text}`).swap16(),
  'UTF-16LE with no mark': utf16,
  'UTF-16BE with no mark': (text) => utf16(text).swap16(),
  'UTF-32LE': (text) => new Uint8Array(Uint32Array.from(`\ufeff${text}`, (one) => one.codePointAt(0)).buffer),
  CRLF: (text) => utf8(text.replaceAll('\n', '\r\n')),
  CR: (text) => utf8(text.replaceAll('\n', '\r')),
  'CR CR LF': (text) => utf8(text.replaceAll('\n', '\r\r\n')),
};

for (const [label, save] of Object.entries(UNICODE)) {
  test(`${label} converts as clean UTF-8 does, and stays as it is under a shift`, () => {
    for (const [format, make] of Object.entries(FORMATS)) {
      const text = make('é 歌 🎵');
      assert.deepEqual(
        convertSubtitles(save(text), { to: 'ass' }).data,
        convertSubtitles(utf8(text), { to: 'ass' }).data,
      );
      if (format === 'ttml') continue;
      const later = text.replace(':02', ':05').replace(':01', ':04');
      assert.deepEqual(convertSubtitles(save(text), { to: format, shift: 3 }).data, new Uint8Array(save(later)));
    }
  });
}

test('a shift keeps a legacy encoding, even where a character ends in a backslash', () => {
  const [before, after] = [1, 2].map((start) => encode(script([line(start, start + 1, 'ソラを表す歌')]), 'shift_jis'));
  assert.deepEqual(convertSubtitles(before, { to: 'ass', shift: 1 }).data, after);
});

test('a file that could be in two code pages is refused until one is named', () => {
  const bytes = encode(FORMATS.srt('да'), 'koi8-r');
  assert.throws(() => readSubtitles(bytes), { code: 'invalid-subtitles', message: /unclear.*--encoding/ });
  assert.equal(readSubtitles(bytes, { encoding: 'KOI8-R' }).cues[0].text, 'да');
  assert.equal(readSubtitles(bytes, { encoding: 'win1251' }).cues[0].text, 'ДБ');
  assert.throws(() => readSubtitles(bytes, { encoding: 'klingon' }), { code: 'invalid-argument' });
});

test('a guess on little evidence comes with a warning', () => {
  const { cues, warnings } = readSubtitles(encode(FORMATS.srt('Très bien'), 'windows-1252'));
  assert.equal(cues[0].text, 'Très bien');
  assert.match(warnings[0].message, /guessed to be windows-1252/);
});

test("XML's declared encoding is used", () => {
  const text = `<?xml version="1.0" encoding="koi8-r"?>\n${FORMATS.ttml('да')}`;
  assert.equal(readSubtitles(encode(text, 'koi8-r')).cues[0].text, 'да');
});

test('UTF-8 with one bad byte stays UTF-8, with a warning for that line', () => {
  const { cues, warnings } = readSubtitles(Buffer.concat([utf8(FORMATS.srt('こんにちは')), Uint8Array.of(0xe9, 10)]));
  assert.deepEqual([cues[0].text, warnings.map((warning) => warning.line)], ['こんにちは\n\ufffd', [4]]);
});

test('Cyrillic in a CJK code page is not taken for Chinese', () => {
  const text = 'Привет, как дела? 안녕';
  assert.equal(readSubtitles(encode(FORMATS.srt(text), 'euc-kr')).cues[0].text, text);
});

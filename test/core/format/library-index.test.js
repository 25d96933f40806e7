import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { writeDouki } from '../../../plugin/core/format/douki-writer.ts';
import { indexEntryOf, readIndex, writeIndex } from '../../../plugin/core/format/library-index.ts';
import { readLibraryFile } from '../../../plugin/core/format/library.ts';
import { assertRefused, sampleSection } from './samples.js';

const entry = (name, path = `${name}.douki`) => indexEntryOf(sampleSection(name), path);
const entries = [entry('opening'), entry('ending')];
const text = writeIndex(entries);
const names = (index) => index.entries.map(({ name }) => name);

function edited(edit) {
  const index = JSON.parse(text);
  edit(index);
  return JSON.stringify(index);
}

test('any codes come back as they were written', () => {
  const uint32 = fc.integer({ min: 0, max: 2 ** 32 - 1 });
  fc.assert(
    fc.property(fc.array(fc.tuple(uint32, uint32)), (pairs) => {
      const written = entry('a');
      written.fingerprint.codes = Uint32Array.from(pairs.sort((a, b) => a[0] - b[0]).flat());
      assert.deepEqual(readIndex(writeIndex([written])), { entries: [written], errors: [] });
    }),
    { seed: 3 },
  );
});

test("codes are written as in the documentation's example", () => {
  const written = entry('a');
  written.fingerprint.codes = Uint32Array.of(3, 100, 5, 17);
  assert.equal(JSON.parse(writeIndex([written])).sections[0].codes, 'DkDCR');
});

test('an index holds the languages but no subtitles or fonts', () => {
  assert.deepEqual(readIndex(text).entries[0].languages, ['en', 'ja']);
  assert.doesNotMatch(text, /Dialogue|stand-in/);
});

test('a file name of any characters becomes a URL that leads to it', () => {
  const path = 'season 1/a:b #1? 100% 歌.douki';
  const [{ url }] = readIndex(writeIndex([entry('a', path)])).entries;
  assert.equal(decodeURIComponent(new URL(url, 'https://example.com/lib/douki.json').pathname), `/lib/${path}`);
});

test('a byte order mark, UTF-16, other white space and unknown keys make no difference', () => {
  const utf16 = Buffer.from(`\ufeff${text}`, 'utf16le');
  const extended = edited((index) => (index.title = index.sections[0].poster = 'x'));
  const spaced = `\r\n${JSON.stringify(JSON.parse(text), null, '\t')}`;
  for (const bytes of [`\ufeff${text}`, utf16, Buffer.from(utf16).swap16(), extended, spaced].map((each) =>
    Buffer.from(each),
  )) {
    assert.deepEqual(readLibraryFile(bytes), { kind: 'index', entries, errors: [] });
  }
  assert.deepEqual(readIndex(`\ufeff${text}`).entries, entries);
});

test('a .douki file is told from an index by its content', () => {
  const file = readLibraryFile(writeDouki(sampleSection()), { name: 'douki.json' });
  assert.deepEqual(file, { kind: 'section', section: sampleSection() });
});

test('a bad entry is reported, and the others are kept', () => {
  for (const [change, message] of [
    [{ codes: 'A!' }, /codes/],
    [{ codes: 'AAA' }, /codes/],
    [{ codes: 'AAg' }, /codes/],
    [{ codes: '______HA' }, /codes/],
    [{ duration: '90' }, /duration/],
    [{ fingerprinter: null }, /fingerprinter/],
    [{ languages: 'en' }, /languages/],
    [{ url: undefined }, /url/],
  ]) {
    const index = readIndex(
      edited(({ sections }) => Object.assign(sections[0], change)),
      { name: 'douki.json' },
    );
    assert.deepEqual(names(index), ['ending']);
    assert.equal(index.errors.length, 1);
    assert.equal(index.errors[0].code, 'invalid-index');
    assert.match(index.errors[0].message, /^douki\.json: section 1 \("opening"\) is left out/);
    assert.match(index.errors[0].message, message);
  }
  assert.deepEqual(names(readIndex(edited(({ sections }) => sections.unshift(null, 5)))), ['opening', 'ending']);
});

test('an entry cannot lead to another host', () => {
  for (const url of [
    'https://x.invalid/a',
    '//x.invalid/a',
    '\\\\x.invalid',
    ' //x.invalid',
    '\t//x.invalid',
    'data:,a',
  ]) {
    assert.deepEqual(names(readIndex(edited(({ sections }) => (sections[0].url = url)))), ['ending'], url);
    assertRefused(() => writeIndex([{ ...entries[0], url }]), 'invalid-argument', /not relative/);
  }
});

test('sections that share a name are all kept, under distinct names', () => {
  const written = writeIndex([entry('op', '1.douki'), entry('op', '2.douki'), entry('op (2)', '3.douki')]);
  assert.deepEqual(
    JSON.parse(written).sections.map(({ name }) => name),
    ['op', 'op (3)', 'op (2)'],
  );
  assert.deepEqual(names(readIndex(edited(({ sections }) => (sections[1].name = 'opening')))), [
    'opening',
    'opening (2)',
  ]);
});

test('a bad index is refused with the cause', () => {
  for (const [content, code, message] of [
    ['', 'truncated', /empty/],
    [text.slice(0, 200), 'truncated', /ends early/],
    [text.replace(':', '='), 'invalid-index', /not valid JSON/],
    ['<html>', 'not-douki', /HTML page/],
    ['{"error":"forbidden"}', 'invalid-index', /not a library index/],
    [edited((index) => (index.version = 2)), 'unsupported-version', /version 2/],
    [edited((index) => delete index.version), 'invalid-index', /"version"/],
    [edited((index) => (index.sections = {})), 'invalid-index', /"sections"/],
    [edited((index) => (index.sections = Array(30_000).fill(0))), 'too-large', /20000 sections.*--catalogue/],
    [`{"a":${'['.repeat(2e6)}`, 'too-large', /too large/],
    [new Uint8Array(2 ** 26 + 1), 'too-large', /64 MiB/],
  ]) {
    assertRefused(() => readIndex(content), code, message);
  }
});

test('malformed JSON says what is wrong and where', () => {
  for (const [content, message] of [
    ['{"sections": [\n  {"a": 1},\n]}', /a trailing comma before \] at line 2, column 11$/],
    ['\n{"a": [], }', /a trailing comma before \} at line 2, column 9$/],
    ['{"a": 1\n "b": 2}', /expected a comma or \} but found " at line 2, column 2$/],
    ["{'a': 1}", /expected a name in double quotes but found ' at line 1, column 2$/],
    ['{"a": “b”}', /expected a value but found “ at line 1, column 7$/],
    ['{"a": NaN}', /expected a value but found NaN/],
    ['{"a":\u00a01}', /found U\+00A0/],
    ['{ // note\n}', /a comment at line 1, column 3$/],
    ['{"url": "songs\\op.douki"}', /a backslash that starts no escape at line 1, column 15$/],
    ['{"a": "b,\n"c": 1}', /a line break .* inside a string at line 1, column 10$/],
    ['{"a": [1}', /expected a comma or \] but found \}/],
    ['{}{}', /expected nothing more but found \{ at line 1, column 3$/],
  ]) {
    assertRefused(() => readIndex(content), 'invalid-index', message);
  }
  const whole = Buffer.from(String.raw`{"a": [-1.5e+3, true, null, {}], "é歌": "\u00e9\n"}`);
  for (let length = 1; length < whole.length; length++) {
    assertRefused(() => readIndex(whole.subarray(0, length)), 'truncated', /ends early/);
  }
});

test('an index is read in UTF-8 or UTF-16, and refused in a legacy code page', () => {
  const accented = writeIndex([entry('Générique', '1.douki')]);
  const wide = Buffer.from(accented, 'utf16le');
  for (const bytes of [Buffer.from(`\ufeff${accented}`), wide, Buffer.from(wide).swap16()]) {
    assert.deepEqual(names(readIndex(bytes)), ['Générique']);
  }
  assertRefused(
    () => readIndex(Buffer.from(accented, 'latin1')),
    'invalid-index',
    /not in the UTF-8.*line 2, column 11/,
  );
});

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { encode, ExtData } from '@msgpack/msgpack';
import fc from 'fast-check';
import { Fingerprinter } from '../../../plugin/core/fingerprint/fingerprinter.ts';
import { readDouki } from '../../../plugin/core/format/douki-reader.ts';
import { writeDouki } from '../../../plugin/core/format/douki-writer.ts';
import { music } from '../../support/music.js';
import { assertRefused, checksumOf, fileOf, payloadOf, sampleSection, takeApart } from './samples.js';

const text = fc.oneof(
  fc.string({ unit: 'binary' }),
  fc.string({ minLength: 300, maxLength: 320 }).map((rest) => `\ufeff${rest}`),
);
const number = fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0);
const uint32 = fc.integer({ min: 0, max: 2 ** 32 - 1 });
const extra = fc.dictionary(fc.constantFrom('x-a', 'x-b'), fc.jsonValue(), { minKeys: 1 }).map((map) => encode(map));
const record = (required, optional = {}) =>
  fc.record({ ...required, ...optional, extra }, { requiredKeys: Object.keys(required), noNullPrototype: true });

const anySection = record(
  {
    name: text.filter(Boolean),
    duration: fc.double({ min: 0.001, max: 86400, noNaN: true }),
    fingerprint: record({
      name: text.filter(Boolean),
      parameters: fc.dictionary(fc.string({ minLength: 1 }), number, { noNullPrototype: true }),
      codes: fc
        .array(fc.tuple(uint32, uint32))
        .map((pairs) => Uint32Array.from(pairs.sort((a, b) => a[0] - b[0]).flat())),
    }),
    tracks: fc.array(record({ language: text, script: text }, { label: text }), { maxLength: 20 }),
    fonts: fc.array(record({ name: text, data: fc.uint8Array() }), { maxLength: 3 }),
  },
  { source: record({ file: text, start: number }) },
);

test('writing and then reading gives the same section', () => {
  fc.assert(
    fc.property(anySection, (section) => assert.deepEqual(readDouki(writeDouki(section)), section)),
    { seed: 1, numRuns: 40 },
  );
});

test('a reader written from the documentation reads what we write', () => {
  const { fingerprint, ...content } = sampleSection();
  const { metadata, codes } = takeApart(writeDouki(sampleSection()));
  assert.deepEqual(codes, [...fingerprint.codes]);
  assert.deepEqual(metadata, {
    version: 1,
    ...content,
    fingerprinter: { name: fingerprint.name, parameters: fingerprint.parameters },
    checksum: checksumOf(metadata, codes),
  });
});

test('keys in another order, numbers as floats and nil for an absent key are read', () => {
  const { metadata, codes } = takeApart(writeDouki(sampleSection()));
  metadata.tracks[1].label = null;
  const reordered = Object.fromEntries(Object.entries(metadata).reverse());
  const file = fileOf(payloadOf(encode(reordered, { forceIntegerToFloat: true }), codes));
  assert.deepEqual(readDouki(file), sampleSection());
});

test('unknown keys survive an edit, at every level', () => {
  const { metadata, codes } = takeApart(writeDouki(sampleSection()));
  metadata.credits = {
    timing: ['a', 'b'],
    logo: Uint8Array.of(1, 2),
    when: new Date(5),
    own: new ExtData(7, Uint8Array.of(9)),
  };
  metadata.source.disc = 2;
  metadata.fingerprinter.build = 'nightly';
  metadata.tracks[1].forced = true;
  metadata.fonts[0].licence = null;

  const section = readDouki(fileOf(payloadOf(metadata, codes)));
  section.tracks[1].script = metadata.tracks[1].script = 'edited';
  const rewritten = takeApart(writeDouki(structuredClone(section))).metadata;
  assert.deepEqual(rewritten, { ...metadata, checksum: checksumOf(metadata, codes) });
});

test('an unknown value that JavaScript cannot hold is kept to the byte', () => {
  // { 7: 2⁶⁴ - 1, "f": 1.0 as a 32-bit float }
  const entries = Buffer.from('07cfffffffffffffffff' + 'a166ca3f800000', 'hex');
  const file = writeDouki({ ...sampleSection(), extra: Buffer.concat([Buffer.of(0x82), entries]) });
  assert.ok(takeApart(writeDouki(readDouki(file))).payload.includes(entries));
});

test('extra keys cannot stand in for known ones', () => {
  const file = writeDouki({ ...sampleSection(), extra: encode({ name: 'other', version: 9 }) });
  assert.deepEqual(readDouki(file), sampleSection());
});

test('half a surrogate pair is written as the replacement character', () => {
  assert.equal(readDouki(writeDouki(sampleSection('a\ud83d'))).name, 'a\ufffd');
});

test('a file without metadata is a section of landmarks, named after the file', () => {
  const file = fileOf(payloadOf(undefined, [861, 7, 30, 9]));
  const section = readDouki(file, { name: 'https://example.com/a/my%20song.douki?v=1/2' });
  assert.deepEqual(section, {
    name: 'my song',
    duration: ((861 + 25) * 256) / 22050,
    fingerprint: { name: 'landmarks', parameters: {}, codes: Uint32Array.of(30, 9, 861, 7) },
    tracks: [],
    fonts: [],
  });
  assert.equal(readDouki(file, { name: 'C:\\songs\\100% #1.DOUKI' }).name, '100% #1');
  assert.deepEqual(readDouki(writeDouki(section)), section);
});

test('a section that could not be read back is not written', () => {
  const { fingerprint } = sampleSection();
  for (const [change, message] of [
    [{ name: '' }, /no name/],
    [{ duration: NaN }, /duration/],
    [{ source: { file: 'a' } }, /source/],
    [{ fingerprint: { ...fingerprint, codes: Uint32Array.of(1) } }, /pairs/],
    [{ fingerprint: { ...fingerprint, codes: Uint32Array.of(2, 0, 1, 0) } }, /order of time/],
    [{ fingerprint: { ...fingerprint, parameters: { hop: '128' } } }, /parameters/],
    [{ tracks: [{ language: 'en' }] }, /tracks/],
    [{ fonts: [{ name: 'a', data: 'text' }] }, /fonts/],
    [{ extra: Uint8Array.of(0x81) }, /extra/],
  ]) {
    assertRefused(() => writeDouki({ ...sampleSection(), ...change }), 'invalid-argument', message);
  }
  const fonts = [{ name: 'huge.ttf', data: new Uint8Array(2 ** 26) }];
  assertRefused(() => writeDouki({ ...sampleSection(), fonts }), 'too-large', /64 MiB/);
});

test('a 90-second song with plain lyrics takes under 10 KB', () => {
  const fingerprinter = new Fingerprinter();
  fingerprinter.push({ channels: [music(3, 90, 8000)], sampleRate: 8000, time: 0 });
  const lines = Array.from(
    { length: 30 },
    (_, i) => `Dialogue: 0,${3 * i},${3 * i + 2},OP,,0,0,0,,${(7 ** (i + 9)).toString(36)} ${Math.sin(i).toString(36)}`,
  );
  const tracks = [{ language: 'en', script: lines.join('\n') }];
  const section = { name: 'song', ...fingerprinter.finish(), tracks, fonts: [] };
  assert.ok(section.fingerprint.codes.length / 2 > 1500);
  assert.ok(writeDouki(section).length < 10_000);
});

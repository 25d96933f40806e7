import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { readDouki } from '../../../plugin/core/format/douki-reader.ts';
import { writeDouki } from '../../../plugin/core/format/douki-writer.ts';
import { readLibraryFile } from '../../../plugin/core/format/library.ts';
import {
  assertRefused,
  checksumOf,
  fileOf,
  fixturePath,
  payloadOf,
  sampleSection,
  takeApart,
  withMagic,
} from './samples.js';

const good = writeDouki(sampleSection());
const refuses = (bytes, code, message) => assertRefused(() => readLibraryFile(bytes), code, message);

function edited(edit) {
  const { metadata, codes } = takeApart(good);
  edit(metadata, codes);
  return fileOf(payloadOf(metadata, codes));
}

test('an error names the file', () => {
  const name = 'https://example.com/op.douki';
  assert.throws(() => readDouki(good.subarray(0, 40), { name }), {
    url: name,
    message: /^https:.*op\.douki: .*truncated/,
  });
});

test('a file cut at any length is truncated, whether or not its header gives the size', () => {
  for (const file of [good, edited(() => {})]) {
    for (let length = 0; length < file.length; length++)
      refuses(file.subarray(0, length), 'truncated', /empty|truncated/);
  }
});

test('a flipped bit is noticed anywhere but in the dictionary size, which changes nothing', () => {
  for (let at = 0; at < good.length; at++) {
    const altered = good.slice();
    altered[at] ^= 1 << (at % 8);
    if (at >= 6 && at < 10) assert.deepEqual(readDouki(altered), sampleSection());
    else assert.throws(() => readDouki(altered), { name: 'DoukiError' }, `byte ${at}`);
  }
});

test('bytes after the end are noticed', () => refuses(Buffer.concat([good, Buffer.of(0)]), 'corrupt', /altered/));

test('content that was changed and compressed again fails the checksum', () => {
  for (const edit of [
    (metadata) => (metadata.name = 'other'),
    (metadata) => (metadata.duration += 1),
    (metadata) => delete metadata.source,
    (metadata) => (metadata.fingerprinter.parameters.hop = 64),
    (metadata) => (metadata.tracks[0].script += ' '),
    (metadata) => metadata.tracks.reverse(),
    (metadata) => (metadata.fonts[0].data[0] ^= 1),
    (_, codes) => (codes[5] ^= 1),
    (_, codes) => codes.splice(-2),
  ]) {
    refuses(edited(edit), 'corrupt', /checksum/);
  }
});

test('a newer version is named as such, whatever else has changed', () => {
  refuses(
    edited((metadata) => (metadata.version = 2)),
    'unsupported-version',
    /version 2.*update/,
  );
  refuses(fileOf(Buffer.concat([payloadOf({ version: 3 }), Buffer.of(1)])), 'unsupported-version', /version 3/);
});

test('malformed metadata is refused with the key at fault', () => {
  refuses(
    edited((metadata) => delete metadata.checksum),
    'corrupt',
    /no "checksum"/,
  );
  refuses(
    edited((metadata) => (metadata.version = 0)),
    'corrupt',
    /not a format version/,
  );
  refuses(
    edited((metadata) => (metadata.tracks = {})),
    'corrupt',
    /"tracks" is not an array/,
  );
  refuses(
    edited((metadata) => (metadata.tracks[0].script = 5)),
    'corrupt',
    /"script" .* not a string/,
  );
  refuses(
    edited((metadata) => (metadata.fonts[0].data = 'a')),
    'corrupt',
    /"data" .* not binary/,
  );
  refuses(fileOf(payloadOf([1])), 'corrupt', /not a map/);
  refuses(fileOf(payloadOf(Uint8Array.of(0x81, 0xa1, 0x61, 0xdd, 255, 255, 255, 255))), 'corrupt', /not MessagePack/);
  refuses(fileOf(Buffer.of(9, 0, 0, 0, 1)), 'corrupt', /longer than the file/);
  refuses(fileOf(Buffer.of(0, 0, 0, 0, 1, 2, 3, 4)), 'corrupt', /middle of a code/);
  refuses(fileOf(payloadOf()), 'corrupt', /no landmarks/);
  refuses(fileOf(payloadOf(undefined, [2 ** 31, 1])), 'corrupt', /over a day/);
});

test('a right checksum does not excuse an impossible section', () => {
  const file = edited((metadata, codes) => {
    metadata.duration = 1e9;
    metadata.checksum = checksumOf(metadata, codes);
  });
  refuses(file, 'corrupt', /duration/);
});

test('what comes in place of a file is named', () => {
  for (const [content, message] of [
    ['\ufeff\n <!DOCTYPE html><title>404</title>', /HTML page/],
    ['<?xml version="1.0"?><Error><Code>NoSuchKey</Code></Error>', /XML document/],
    ['version https://git-lfs.github.com/spec/v1\n', /Git LFS pointer/],
    ['[Script Info]\n', /subtitle file/],
    ['[[1,2],[3,4]]', /douki import/],
    ['Not Found', /not a \.douki file/],
  ]) {
    refuses(Buffer.from(content), 'not-douki', message);
    assertRefused(() => readDouki(Buffer.from(content)), 'not-douki', message);
  }
  assertRefused(() => readDouki('DOUKI'), 'invalid-argument', /Uint8Array/);
});

test('a header that claims over 64 MiB is refused before any data is read', () => {
  for (const size of [2n ** 26n + 1n, 2n ** 32n + 5n, 2n ** 63n]) {
    const header = Buffer.from(good.subarray(0, 18));
    header.writeBigUInt64LE(size, 10);
    refuses(header, 'too-large', /64 MiB/);
  }
});

test('a file that unpacks past 64 MiB without saying so is stopped there', () => {
  // 65 MiB of zeros, through `xz --format=lzma`.
  const bomb = withMagic(readFileSync(fixturePath('zeros.lzma')));
  refuses(bomb, 'too-large', /64 MiB/);
  bomb.writeBigUInt64LE(1000n, 10);
  refuses(bomb, 'corrupt', /altered/);
});

test('metadata of millions of nested arrays is refused without building them', () => {
  // The size, a map with one key, and 8 MiB of one-item arrays around a nil, through `xz --format=lzma`.
  refuses(withMagic(readFileSync(fixturePath('nested.lzma'))), 'too-large', /too many values/);
});

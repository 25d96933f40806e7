import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import fc from 'fast-check';
import lzma from 'lzma-web/dist/lzma_worker.js';
import { decodeLzma } from '../../../plugin/core/format/lzma-decoder.ts';
import { encodeLzma } from '../../../plugin/core/format/douki-writer.ts';
import { seededRandom } from '../../support/music.js';
import { findProgram } from '../../support/programs.js';
import { assertRefused, fixturePath } from './samples.js';

const LIMIT = 2 ** 26;
const needsXz = { skip: !findProgram('xz') && 'xz is not installed' };
const xz = (args, input) => execFileSync('xz', ['--format=lzma', ...args], { input, maxBuffer: LIMIT });

/** Noise with copies of every length, from near and far, so that every kind of packet occurs. */
function patchwork(length) {
  const random = seededRandom(length);
  const bytes = Buffer.alloc(length);
  for (let at = 0; at < length;) {
    const distance = random() < 0.5 ? 1 + 7 * Math.floor(random() * 4) : Math.ceil(at ** random());
    const end = Math.min(length, at + Math.ceil(400 ** random()));
    for (; at < end; at++) bytes[at] = distance > at || random() < 0.05 ? random() * 256 : bytes[at - distance];
  }
  return bytes;
}

test('what lzma-web packs is unpacked, with or without the size in the header', () => {
  const repetitive = fc.array(fc.constantFrom('a', 'ab', 'abc', '\0', 'é'), { maxLength: 400, size: 'max' });
  const input = fc.oneof(
    fc.uint8Array({ maxLength: 300 }),
    repetitive.map((parts) => new TextEncoder().encode(parts.join(''))),
  );
  fc.assert(
    fc.property(input, (bytes) => {
      assert.deepEqual(decodeLzma(Uint8Array.from(lzma.compress(bytes, 1)), LIMIT), bytes);
      assert.deepEqual(decodeLzma(encodeLzma(bytes), LIMIT), bytes);
    }),
    { seed: 2, numRuns: 25 },
  );
});

test('a stream with a size and no end marker, as the LZMA SDK writes, is unpacked', () => {
  const stream = readFileSync(fixturePath('no-marker.lzma'));
  assert.equal(Buffer.from(decodeLzma(stream, LIMIT)).toString(), 'la la la, '.repeat(20));
  assertRefused(() => decodeLzma(stream.subarray(0, -1), LIMIT), 'truncated', /ends early/);
});

test('the limit itself is allowed, and one byte more is not', () => {
  const stream = encodeLzma(patchwork(5000));
  assert.equal(decodeLzma(stream, 5000).length, 5000);
  assertRefused(() => decodeLzma(stream, 4999), 'too-large', /too large/);
});

test('xz unpacks what we pack', needsXz, () => {
  const bytes = patchwork(30_000);
  assert.ok(xz(['-d'], encodeLzma(bytes)).equals(bytes));
});

test('we unpack what xz packs, at any setting', needsXz, () => {
  const bytes = patchwork(400_000);
  for (const setting of [
    '-0',
    '-6e',
    '--lzma1=lc=0,lp=4,pb=4,dict=4KiB',
    '--lzma1=lc=4,lp=0,pb=0',
    '--lzma1=lc=1,lp=2,pb=3',
  ]) {
    assert.ok(bytes.equals(decodeLzma(xz([setting], bytes), LIMIT)), setting);
  }
});

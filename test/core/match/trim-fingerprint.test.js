import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { readDouki } from '../../../plugin/core/format/douki-reader.ts';
import { writeDouki } from '../../../plugin/core/format/douki-writer.ts';
import { createMatcher } from '../../../plugin/core/match/create-matcher.ts';
import { trimFingerprint, trimmedRange } from '../../../plugin/core/match/trim-fingerprint.ts';
import { music } from '../../support/music.js';
import { fixturePath, GOLDEN } from '../format/samples.js';

const read = (name) => readDouki(readFileSync(fixturePath(name)), { name });

for (const [name, tolerance] of [
  ['golden.douki', 0.003],
  ['no-metadata.douki', 0.012],
]) {
  test(`${name}, trimmed and saved, matches that part of its music`, async () => {
    const whole = read(name);
    const range = trimmedRange(whole.fingerprint, { start: 2.01, end: 10.5 });
    const fingerprint = trimFingerprint(whole.fingerprint, range);
    const saved = readDouki(writeDouki({ ...whole, fingerprint, duration: range.end - range.start }));
    const matcher = await createMatcher([saved]);
    matcher.push({ channels: [music(GOLDEN.seed, GOLDEN.seconds, 44100)], sampleRate: 44100, time: 100 });
    matcher.flush();
    const [match, ...others] = matcher.matches();
    assert.deepEqual(others, []);
    assert.ok(Math.abs(match.start - match.sectionStart - 100 - range.start) < tolerance, JSON.stringify(match));
    assert.ok(Math.abs(match.end - 110.5) < 0.5, JSON.stringify(match));
  });
}

test('a fingerprint is not trimmed to almost nothing, nor one of an unknown kind', () => {
  const { fingerprint } = read('golden.douki');
  assert.throws(() => trimFingerprint(fingerprint, { start: 1, end: 1.2 }), /too little sound/);
  assert.throws(() => trimFingerprint({ ...fingerprint, name: 'other' }, { start: 0, end: 9 }), /"other" cannot be/);
});

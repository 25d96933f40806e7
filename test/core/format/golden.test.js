// The fixtures stand for released files. If one of these tests fails, the code is at fault: do not make them again.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { readDouki } from '../../../plugin/core/format/douki-reader.ts';
import { writeDouki } from '../../../plugin/core/format/douki-writer.ts';
import { indexEntryOf, readIndex } from '../../../plugin/core/format/library-index.ts';
import { createMatcher } from '../../../plugin/core/match/create-matcher.ts';
import { music } from '../../support/music.js';
import { fixturePath, GOLDEN, takeApart } from './samples.js';

const bytes = readFileSync(fixturePath('golden.douki'));

test('the golden file reads as it always has', () => {
  const { fingerprint, ...content } = readDouki(bytes);
  assert.deepEqual(content, { ...GOLDEN.content, duration: GOLDEN.seconds });
  assert.equal(fingerprint.name, 'douki-peaks');
  assert.deepEqual([...fingerprint.codes], takeApart(bytes).codes);
});

test('rewriting the golden file gives the same bytes', () => assert.ok(bytes.equals(writeDouki(readDouki(bytes)))));

test('the golden index lists the golden file', () => {
  const { entries } = readIndex(readFileSync(fixturePath('golden.json')));
  assert.deepEqual(entries, [indexEntryOf(readDouki(bytes), 'golden.douki')]);
});

for (const [name, tolerance] of [
  ['golden.douki', 0.002],
  ['no-metadata.douki', 0.01],
]) {
  test(`${name} still matches its music`, async () => {
    const matcher = await createMatcher([readDouki(readFileSync(fixturePath(name)), { name })]);
    matcher.push({ channels: [music(5, 4, 44100)], sampleRate: 44100, time: 96 });
    matcher.push({ channels: [music(GOLDEN.seed, GOLDEN.seconds, 44100)], sampleRate: 44100, time: 100 });
    matcher.flush();
    const [match, ...others] = matcher.matches();
    assert.deepEqual(others, []);
    assert.ok(Math.abs(match.start - match.sectionStart - 100) < tolerance, JSON.stringify(match));
    assert.ok(match.end - match.start > GOLDEN.seconds - 0.5, JSON.stringify(match));
  });
}

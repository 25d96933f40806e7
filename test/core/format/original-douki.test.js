import assert from 'node:assert/strict';
import { test } from 'node:test';
import { readDouki } from '../../../plugin/core/format/douki-reader.ts';
import { writeDouki } from '../../../plugin/core/format/douki-writer.ts';
import { importOriginalSection } from '../../../plugin/core/format/original-douki.ts';
import { assertRefused } from './samples.js';

test("a project's files become a section that can be written", () => {
  const fonts = [{ name: 'a.ttf', data: Uint8Array.of(1) }];
  const landmarks = Buffer.from('\ufeff[[4,65793],[4,9],[100,7]]\n');
  const section = importOriginalSection({ name: 'opening', landmarks, script: '[Events]', fonts });
  assert.deepEqual(section.fingerprint, {
    name: 'landmarks',
    parameters: {},
    codes: Uint32Array.of(4, 65793, 4, 9, 100, 7),
  });
  assert.deepEqual(section.tracks, [{ language: 'und', script: '[Events]' }]);
  assert.deepEqual(section.fonts, fonts);
  assert.deepEqual(readDouki(writeDouki(section)), section);
});

test('other JSON is refused, by name', () => {
  for (const [landmarks, code, message] of [
    ['{"name":"a package"}', 'not-douki', /^op\.json: .*pairs/],
    ['[[1,2,3]]', 'not-douki', /pairs/],
    ['[[1,-2]]', 'not-douki', /pairs/],
    ['[[1,2],[3', 'corrupt', /not valid JSON/],
    ['[]', 'corrupt', /no landmarks/],
  ]) {
    assertRefused(() => importOriginalSection({ name: 'op', landmarks }), code, message);
  }
});

// Usage: node --import tsx test/format/make-fixtures.js
// Writes any golden file that is missing. One that exists stands for files in the wild, so it is never written again.
import { existsSync, writeFileSync } from 'node:fs';
import { Fingerprinter } from '../../../plugin/core/fingerprint/fingerprinter.ts';
import { writeDouki } from '../../../plugin/core/format/douki-writer.ts';
import { indexEntryOf, writeIndex } from '../../../plugin/core/format/library-index.ts';
import { music } from '../support/music.js';
import { fileOf, fixturePath, GOLDEN, originalLandmarks, payloadOf } from './samples.js';

const fingerprinter = new Fingerprinter();
fingerprinter.push({ channels: [music(GOLDEN.seed, GOLDEN.seconds)], sampleRate: 48000, time: 0 });
const section = { ...GOLDEN.content, ...fingerprinter.finish() };

const files = {
  'golden.douki': writeDouki(section),
  'golden.json': writeIndex([indexEntryOf(section, 'golden.douki')]),
  'no-metadata.douki': fileOf(payloadOf(undefined, originalLandmarks(GOLDEN.seed, GOLDEN.seconds).flat())),
};
for (const [name, content] of Object.entries(files)) {
  if (!existsSync(fixturePath(name))) writeFileSync(fixturePath(name), content);
}

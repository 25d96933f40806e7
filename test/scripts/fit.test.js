import assert from 'node:assert/strict';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { test } from 'node:test';
import { STEP_SECONDS } from '../../plugin/core/speech/observations.ts';
import { FIRST_LAG } from '../../plugin/core/speech/timing-model.ts';
import { fitStyles } from '../bench/speech/fit.js';
import { readPairs } from '../bench/speech/pairs.js';
import { moved, script } from '../core/speech/dialogue.js';
import { toSrt } from '../support/speech.js';

test('a style is counted from a folder of pairs, and learns how far its cues are from the reference', (t) => {
  const folder = mkdtempSync(join(tmpdir(), 'douki-fit-'));
  t.after(() => rmSync(folder, { recursive: true }));
  mkdirSync(join(folder, 'track'));
  const cues = script(1, 30);
  writeFileSync(join(folder, 'track/one.srt'), toSrt(cues));
  writeFileSync(
    join(folder, 'track/one.reference.srt'),
    toSrt(cues.map((cue, i) => moved([cue], i % 2 ? 0.32 : 0)[0])),
  );
  const [{ name, startLags }] = fitStyles(readPairs(folder), () => {}, /translation/);
  const chanceOf = (seconds) => startLags[Math.round(seconds / STEP_SECONDS) - FIRST_LAG.start];
  assert.equal(name, 'translation');
  assert.ok(Math.min(chanceOf(0), chanceOf(0.32)) > 3 * chanceOf(0.16), startLags.join(' '));

  writeFileSync(join(folder, 'track/alone.srt'), toSrt(cues));
  assert.throws(() => readPairs(folder), /alone\.srt has no recording and no reference/);
});

import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { splitByCoverage } from '../../../plugin/core/subtitles/fonts/split-by-coverage.ts';
import { plainCues } from '../../../plugin/core/subtitles/plain-cues.ts';
import { scriptOf } from '../../browser/player/stage.js';

const scriptWith = (...texts) => scriptOf(...texts.map((text, i) => [i, i + 1, text]));
const textsOf = (split) => [split.covered, split.uncovered].map((script) => plainCues(script).map(({ text }) => text));

describe('Splitting a script by glyph coverage', () => {
  it('parts the lines with any missing glyph, letter or not, from the rest', () => {
    const split = splitByCoverage(scriptWith('Night', '夜', 'Star ☆'), []);
    assert.deepEqual(textsOf(split), [['Night'], ['夜', 'Star ☆']]);
    assert.deepEqual(split.missing, ['夜', '☆']);
  });

  it('leaves a script as it is where what is missing is never drawn', () => {
    const script = scriptWith('{注}Night\u3000song\u200d');
    assert.deepEqual(splitByCoverage(script, []), { covered: script });
  });

  it('keeps the events of a karaoke template together', () => {
    const script = scriptWith('Night', 'la', '夜').replace(/,,(la|夜)/g, ',fx,$1');
    assert.deepEqual(textsOf(splitByCoverage(script, [])), [['Night'], ['la', '夜']]);
  });

  it('trusts a font that it cannot read', () => {
    const script = scriptWith('夜');
    assert.deepEqual(splitByCoverage(script, [{ name: 'a.woff2', data: Buffer.from('wOF2') }]), { covered: script });
  });
});

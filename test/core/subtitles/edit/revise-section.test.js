import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { describe, it } from 'node:test';
import { parseScript } from '../../../../plugin/core/subtitles/ass/parse.ts';
import { renewFonts, withReadableFonts } from '../../../../plugin/core/subtitles/edit/revise-section.ts';
import { codePointsOf } from '../../../../plugin/core/subtitles/fonts/font-usage.ts';
import { readFaces } from '../../../../plugin/core/subtitles/fonts/font-file.ts';
import { createSubsetter } from '../../../../plugin/core/subtitles/fonts/subsetter.ts';

const read = (path) => readFileSync(new URL(import.meta.resolve(path)));
const subsetter = await createSubsetter(read('harfbuzzjs/dist/harfbuzz-subset.wasm'));
const whole = { name: 'whole.ttf', data: read('dejavu-fonts-ttf/ttf/DejaVuSerif.ttf') };
const own = { name: 'own.ttf', data: subsetter.subset(whole.data, codePointsOf('abc')), extra: Uint8Array.of(0x80) };
const script = (text) => `[Events]\r\nComment: 0,0:0:0,0:0:0,,,0,0,0,,x\r\nDialogue:0,0:0:1,0:0:2,,,0,0,0,,${text}\r\n`;

function renew(text, fonts) {
  const warnings = [];
  const scripts = [parseScript(script(`{\\fnDejaVu Serif}${text}`))];
  return { fonts: renewFonts(scripts, fonts, subsetter, (message) => warnings.push(message)), warnings };
}

describe('the fonts of an edited section', () => {
  it('stay as they are while they serve, used or not', () => {
    assert.deepEqual(renew('a b', { own: [own], supplied: [whole] }), { fonts: [own], warnings: [] });
    assert.deepEqual(renew('', { own: [own], supplied: [] }).fonts, [own]);
  });

  it('give a warning for a new letter', () => {
    const { fonts, warnings } = renew('az', { own: [own], supplied: [] });
    assert.deepEqual(fonts, [own]);
    assert.match(warnings.join(), /"DejaVu Serif" lacks "z"/);
  });

  it('are subset again from the whole font, under their own name and keys', () => {
    const { fonts, warnings } = renew('az', { own: [own], supplied: [whole] });
    assert.deepEqual([fonts.length, fonts[0].name, fonts[0].extra, warnings], [1, own.name, own.extra, []]);
    assert.deepEqual(codePointsOf('azq').map(readFaces(fonts[0])[0].has), [true, true, false]);
  });

  it('gain a font that was lacking', () => {
    assert.deepEqual(
      renew('az', { own: [], supplied: [whole] }).fonts.map(({ name }) => name),
      ['whole.ttf'],
    );
  });

  it('are named in a line that only they can draw, and nowhere else', () => {
    assert.equal(
      withReadableFonts(script('ა'), readFaces(whole), () => {}),
      script('{\\fnDejaVu Serif}ა'),
    );
  });
});

import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import fc from 'fast-check';
import { parseScript } from '../../../plugin/core/subtitles/ass/parse.ts';
import { formatScript } from '../../../plugin/core/subtitles/ass/write.ts';
import { embeddedFonts, withFonts } from '../../../plugin/core/subtitles/fonts/embedded-fonts.ts';
import { readFaces } from '../../../plugin/core/subtitles/fonts/font-file.ts';
import { createSubsetter } from '../../../plugin/core/subtitles/fonts/subsetter.ts';
import { sectionSubtitles } from '../../../plugin/core/subtitles/section-subtitles.ts';
import { assertSamePicture, dejaVu, line, linesOf, render, script, style } from './support.js';

const subsetter = await createSubsetter(
  readFileSync(new URL(import.meta.resolve('harfbuzzjs/dist/harfbuzz-subset.wasm'))),
);
const FAMILY = ['Sans', 'Sans-Bold', 'Sans-Oblique', 'Sans-BoldOblique', 'Serif', 'Serif-Bold', 'SansMono'].map(dejaVu);
const make = (text, fonts, options) =>
  sectionSubtitles([{ language: 'en', script: text }], { fonts, subsetter, ...options });
const embed = (text, fonts) => formatScript(withFonts(parseScript(text), fonts));
const messages = ({ warnings }) => warnings.map(({ message }) => message);

/** Joins fonts into a collection. Tables are found by their offset in the whole file, so those move. */
function collection(fonts) {
  const header = Buffer.alloc(12 + 4 * fonts.length);
  header.write('ttcf\0\x01\0\0', 'latin1');
  header.writeUInt32BE(fonts.length, 8);
  let offset = header.length;
  const bodies = fonts.map(({ data }, index) => {
    const body = Buffer.from(data);
    for (let i = 0; i < body.readUInt16BE(4); i++)
      body.writeUInt32BE(body.readUInt32BE(20 + 16 * i) + offset, 20 + 16 * i);
    header.writeUInt32BE(offset, 12 + 4 * index);
    offset += body.length;
    return body;
  });
  return { name: 'both.ttc', data: Buffer.concat([header, ...bodies]) };
}

test('subset fonts draw exactly what the whole fonts draw', () => {
  const texts = [
    String.raw`AVATAR office\hfluff {\b1}bold{\b0\i1} slanted`,
    String.raw`{\fnDejaVu Serif}serif {\fn}back {\rLoud}loud {\fn@dejavu serif\b0}up`,
    'مرحبا بالعالم (שלום) e\u0301 a\u0323\u0302',
  ];
  const styles = [
    style('Default'),
    style('Loud', { Fontname: 'DejaVu Serif', Bold: -1 }),
    style('Unused', { Fontname: 'DejaVu Sans Mono' }),
  ];
  const text = script(
    texts.map((one, i) => line(i, i + 1, one)),
    { styles, info: { Kerning: 'yes' } },
  );
  const { fonts, warnings } = make(text, FAMILY);

  assert.deepEqual(warnings, []);
  assert.deepEqual(fonts.map(({ name }) => name.slice(6, -4)).sort(), [
    'Sans',
    'Sans-Bold',
    'Sans-Oblique',
    'Serif',
    'Serif-Bold',
  ]);
  assert.ok(
    fonts.every(({ data }) => data.length < 50_000),
    'each is a small part of the whole font',
  );
  const [actual, expected] = [fonts, FAMILY].map((set) => render(text, [0.5, 1.5, 2.5], set));
  for (const n of texts.keys()) assertSamePicture(actual[n], expected[n], texts[n], 0);
});

test('two sections with different subsets of one font both find their glyphs', () => {
  const subsets = ['abc', 'xyz'].map((text) => ({
    ...make(script([line(0, 1, text)]), FAMILY).fonts[0],
    name: `${text}.ttf`,
  }));
  const text = script([line(0, 1, 'abc'), line(1, 2, 'xyz')]);
  const [actual, expected] = [subsets, FAMILY].map((set) => render(text, [0.5, 1.5], set));
  for (const n of [0, 1]) assertSamePicture(actual[n], expected[n], `section ${n}`, 0);
});

test('the face that is used is taken out of a collection', () => {
  const text = script([line(0, 1, '{\\fnDejaVu Serif}second')]);
  const { fonts } = make(text, [collection([dejaVu('Sans'), dejaVu('Serif')])]);
  assert.deepEqual(
    fonts.map((font) => [font.name, ...readFaces(font).map(({ families }) => families[0])]),
    [['both.ttf', 'DejaVu Serif']],
  );
  assertSamePicture(render(text, [0.5], fonts)[0], render(text, [0.5], FAMILY)[0], 'collection', 0);
});

test('a font is found by its full name, but not by a name that libass would not know it by', () => {
  const chosen = (name) => make(script([line(0, 1, `{\\fn${name}}a`)]), FAMILY).fonts.map((font) => font.name);
  assert.deepEqual([chosen('DejaVu Serif Bold'), chosen('DejaVuSerif-Bold')], [['DejaVuSerif-Bold.ttf'], []]);
});

test('text that no viewer could read is set in a supplied font that has it', () => {
  const section = make(
    script([line(0, 1, 'Hello{\\k9}مرحبا')], { styles: [style('Default', { Fontname: 'Arial' })] }),
    FAMILY,
  );
  assert.deepEqual(linesOf(section.tracks[0].script), [line(0, 1, 'Hello{\\k9}{\\fnDejaVu Sans}مرحبا')]);
  assert.deepEqual(
    section.fonts.map((font) => font.name),
    ['DejaVuSans.ttf'],
  );
  assert.deepEqual(messages(section), ['text that the font "Arial" cannot draw was set in "DejaVu Sans"']);
});

test('only what is drawn inside the range, in any language, is kept', () => {
  const tracks = [
    { language: 'en', label: 'English', script: script([line(11, 12, 'a{hidden}{\\p1}m 0 0'), line(30, 31, 'z')]) },
    { language: 'ru', script: script([line(11, 12, 'я'), line(11, 12, 'q', { kind: 'Comment' })]) },
  ];
  const section = sectionSubtitles(tracks, { range: { start: 10, end: 20 }, fonts: FAMILY, subsetter });
  const [{ has }] = readFaces(section.fonts[0]);
  assert.deepEqual(
    [...'aяhmzq'].filter((letter) => has(letter.codePointAt(0))),
    ['a', 'я'],
  );
  assert.deepEqual([section.tracks[0].label, linesOf(section.tracks[1].script)], ['English', [line(1, 2, 'я')]]);
});

test("a song's styles filter the tracks that have them, and no other", () => {
  const tracks = [script([line(0, 1, 'talk'), line(0, 1, 'la', { style: 'OP' })]), script([line(0, 1, 'from SRT')])];
  const section = sectionSubtitles(
    tracks.map((text) => ({ language: 'und', script: text })),
    { styles: ['OP'] },
  );
  assert.deepEqual(
    section.tracks.map((track) => linesOf(track.script)),
    [[line(0, 1, 'la', { style: 'OP' })], [line(0, 1, 'from SRT')]],
  );
});

test('fonts in [Fonts] move out of the script', () => {
  const { tracks, fonts, warnings } = make(embed(script([line(0, 1, '{\\fnDejaVu Serif}a')]), [dejaVu('Serif')]), []);
  assert.deepEqual([fonts.length, warnings, tracks[0].script.includes('[Fonts]')], [1, [], false]);
});

test('any bytes survive [Fonts]', () => {
  const survives = (data) => assert.deepEqual(embeddedFonts(embed('', [{ name: 'a.ttf', data }]))[0].data, data);
  fc.assert(fc.property(fc.uint8Array({ maxLength: 200, size: 'max' }), survives), { seed: 1 });
  // These encode as `[AB]`, which looks like a heading.
  survives(Uint8Array.of(0xea, 0x08, 0x7c));
});

test('each font and character that the viewer would lack is named', () => {
  const section = make(
    script([line(0, 1, 'ok 歌{\\fnGone}fine 曲{\\fnArial}plain\\\u2060{\\fnDejaVu Serif}א')]),
    FAMILY,
  );
  assert.deepEqual(messages(section), [
    'the font "DejaVu Sans" and Liberation Sans both lack "歌", which viewers will not be able to read',
    'the font "Gone" was not supplied, so viewers will see Liberation Sans',
    'Liberation Sans, which stands in for the font "Gone", lacks "曲", which viewers will not be able to read',
    'the font "DejaVu Serif" lacks "א", which viewers will see in Liberation Sans',
  ]);
});

test('a damaged font is left out with a warning, and the rest are used', () => {
  const broken = [
    { name: 'page.ttf', data: Buffer.from('<html>') },
    { name: 'short.ttf', data: FAMILY[0].data.subarray(0, 5000) },
  ];
  const section = make(script([line(0, 1, 'a')]), [...broken, FAMILY[0]]);
  assert.deepEqual(messages(section), [
    'left out the font file "page.ttf": it is not TrueType or OpenType',
    'left out the font file "short.ttf": it is cut short or damaged',
  ]);
  assert.equal(section.fonts.length, 1);
});

test('altered fonts never throw', () => {
  const [small] = make(script([line(0, 1, 'abc')]), FAMILY).fonts;
  const changes = fc.array(fc.tuple(fc.nat(1500), fc.nat(255)), { minLength: 1, maxLength: 20 });
  const property = fc.property(changes, (list) => {
    const data = small.data.slice();
    for (const [at, byte] of list) data[at] = byte;
    const { fonts, warnings } = make(script([line(0, 1, 'abc')]), [{ name: 'a.ttf', data }]);
    assert.ok(fonts.length + warnings.length > 0);
  });
  fc.assert(property, { seed: 2, numRuns: 40 });
});

test('something that is not the subsetter is refused', async () => {
  await assert.rejects(createSubsetter(Buffer.from('<html>')), { code: 'invalid-argument' });
});

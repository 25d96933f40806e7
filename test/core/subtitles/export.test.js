import assert from 'node:assert/strict';
import { test } from 'node:test';
import { parse } from 'ass-compiler';
import { exportFonts, exportScript } from '../../../plugin/core/subtitles/export-script.ts';
import { pickTrack } from '../../../plugin/core/subtitles/language.ts';
import { cutScript, retimeScript } from '../../../plugin/core/subtitles/retime.ts';
import { assertSamePicture, dejaVu, difference, line, linesOf, render, script, style } from './support.js';

const section = (name, text, rest) => ({ name, tracks: [{ language: 'und', script: text }], fonts: [], ...rest });
const match = (name, start, end, sectionStart = 0, rate = 1) => ({ section: name, start, end, sectionStart, rate });

const ANIMATIONS = {
  'karaoke sweep': String.raw`{\kf100}one {\K150}three {\kf50}a {\kf300}long ending`,
  'stepped karaoke': String.raw`lead {\k70}one {\k}two {\ko130}three {\k110}four {\k100}five {\k90}six`,
  'absolute karaoke': String.raw`{\kt300\kf200}late {\kt50\kf300}early`,
  'timed transform': String.raw`{\t(500,5000,2,\fscx200\c&H00FF00&)\t(0,1000,\frz5)}growing`,
  'whole-line transform': String.raw`{\t(\fscx220)\t(0.5,\frz10)\t(1000,0,\3c&HFF0000&)}turning`,
  'transform that ends at a cut': String.raw`{\t(0,2000,\fscx200)}done`,
  'moving clip': String.raw`{\clip(0,0,270,360)\t(\clip(0,0,400,360))}a wipe across the line`,
  'whole-line move': String.raw`{\move(200,100,260,130)}gliding`,
  'timed move': String.raw`{\move(200,100,260,130,4500,1000)}gliding`,
  'finished move': String.raw`{\move(200,100,260,130,0,1500)}arrived`,
  'unclosed move': String.raw`{\move(200,100,260,130\t(0,900,\fscx30)}careless`,
  'short fade': String.raw`{\fad(3000,2500)}fading`,
  'long fade': String.raw`{\fade(200,0,220,500,2800,3200,5500)}fading`,
};
const animated = script(Object.values(ANIMATIONS).map((text, i) => line(10 * i + 1, 10 * i + 7, text)));
const names = Object.keys(ANIMATIONS);

for (const [label, rate, from, to] of [
  ['cut at both ends', 1, 3, 6],
  ['at PAL speed', 25 / 23.976, 0, 9],
  ['slowed down and cut', 0.9, 2.337, 5.9],
]) {
  test(`the export draws what the section draws, ${label}`, () => {
    const matches = names.map((_, i) =>
      match('op', 100.004 + 20 * i, 100.004 + 20 * i + (to - from) / rate, 10 * i + from, rate),
    );
    const moments = matches.flatMap((one, i) =>
      [3.15, 4.35, 5.75].map((at) => ({ one, name: names[i], time: 10 * i + at })),
    );
    const expected = render(
      animated,
      moments.map(({ time }) => time),
    );
    const actual = render(
      exportScript(matches, [section('op', animated)]),
      moments.map(({ one, time }) => one.start + (time - one.sectionStart) / rate),
    );
    for (const [n, { name, time }] of moments.entries())
      assertSamePicture(actual[n], expected[n], `${name} at ${time}`);
    assert.ok(difference(expected[0], expected[2]) > 300, 'the karaoke has to move for this to mean anything');
  });
}

test('cues are clipped to their matches, and repeat with them', () => {
  const text = script([line(0, 2, 'gone'), line(4, 8, 'split'), line(20, 22, 'later')]);
  assert.deepEqual(
    linesOf(retimeScript(text, [match('op', 60, 63, 3), match('op', 90, 95, 6), match('op', 200, 206, 3)])),
    [line(61, 63, 'split'), line(90, 92, 'split'), line(201, 205, 'split')],
  );
});

test('tags are scaled with the rate, and nothing else in the line changes', () => {
  const before = String.raw`{\k100\odd(1)\c}a{note}{\fad(200,400)\move(1,2,3,4,100,300)\t(20,40,0.5,\t(\fs9))\clip(1,2,3)}b, c`;
  const after = String.raw`{\k50\odd(1)\c}a{note}{\fad(100,200)\move(1,2,3,4,50,150)\t(10,20,0.5,\t(\fs9))\clip(1,2,3)}b, c`;
  const retimed = retimeScript(script([line(2, 4, before, { effect: 'Banner;20;0' })]), [match('op', 0, 9, 0, 2)]);
  assert.deepEqual(linesOf(retimed), [line(1, 2, after, { effect: 'Banner;10;0' })]);
});

test('rounding does not add up along a line of karaoke', () => {
  const retimed = retimeScript(script([line(0, 20, '{\\k10}a'.repeat(200))]), [match('op', 0, 30, 0, 1.04)]);
  const total = [...retimed.matchAll(/\\k(\d+)/g)].reduce((sum, [, length]) => sum + Number(length), 0);
  assert.equal(total, Math.round(2000 / 1.04));
});

test("cutting keeps a song's lines and styles, and drops the editor's file paths", () => {
  const styles = ['Default', 'Song', 'Song-overlap', 'Echo'].map((name) => style(name));
  const events = [
    line(61, 63, 'talk'),
    line(59, 62, '{\\k300}la{\\rEcho}la', { style: 'Song' }),
    line(95, 99, 'x', { style: 'Song' }),
  ];
  const cut = cutScript(
    script(events, { styles, info: { 'Video File': 'C:\\me\\a.mkv' } }),
    { start: 60, end: 90 },
    { styles: ['Song'] },
  );
  assert.deepEqual(linesOf(cut), [line(0, 2, '{\\k-100\\k300}la{\\rEcho}la', { style: 'Song' })]);
  assert.deepEqual(linesOf(cut, 'Style'), styles.slice(1));
  assert.doesNotMatch(cut, /a\.mkv/);
  assert.throws(() => cutScript(cut, { start: 5, end: 5 }), { code: 'invalid-argument' });
});

const TYPESET = [
  String.raw`plain {\fs40\fsp6}wide {\bord5\shad3}bold {\bord}back {\rOther}other`,
  String.raw`{\pos(120,100)\org(100,200)\frz20\blur2}turned`,
  String.raw`{\an7\move(40,40,200,120)\clip(60,0,180,110)}moving and clipped`,
  String.raw`{\an7\pos(100,60)\iclip(2,m 240 160 l 320 160 320 240)\p1}m 0 0 l 100 0 b 120 40 120 60 100 100 l 0 100`,
  String.raw`{\t(\fs60\bord6\clip(0,0,200,300))}easing`,
  'a line that is long enough to be wrapped by the renderer at its margins',
];

for (const [label, info] of [
  ['another size', { PlayResX: 1920, PlayResY: 1440 }],
  ['another shape and wrap style', { PlayResX: 1920, PlayResY: 1080, WrapStyle: 1 }],
]) {
  test(`sections with clashing styles look the same in a script of ${label}`, () => {
    const small = script(
      TYPESET.map((text, i) => line(i, i + 1, text)),
      {
        info: { PlayResX: 400, PlayResY: 300 },
        styles: [
          style('Default', { Shadow: 2, MarginV: 40 }),
          style('Other', { PrimaryColour: '&H0000FF00', Outline: 4 }),
        ],
      },
    );
    const large = script([line(0, 1, 'large {\\rOther}too')], {
      info,
      styles: [style('Default', { Fontsize: 120 }), style('Other', { Fontsize: 200 })],
    });
    const exported = exportScript(
      [match('large', 5, 6), match('small', 10, 20)],
      [section('small', small), section('large', large)],
    );
    const times = TYPESET.map((_, i) => i + 0.5);
    const actual = render(exported, [5.5, ...times.map((time) => time + 10)]);
    const expected = [...render(large, [0.5]), ...render(small, times)];
    for (const n of actual.keys()) assertSamePicture(actual[n], expected[n], TYPESET[n - 1] ?? 'large');
    assert.deepEqual(
      parse(exported).styles.style.map(({ Name }) => Name),
      ['Default', 'Other', 'Default-2', 'Other-2'],
    );
  });
}

test('comments say which section went where and from which file, whatever is in the names', () => {
  const name = 'op\nPlayResX: 1';
  const exported = exportScript(
    [match(name, 70, 80, 2, 1.0427)],
    [section(name, script([line(3, 4, 'la')]), { source: { file: 'ep 01.mkv', start: 16.8 } })],
  );
  const comment =
    '; 0:01:10.00 to 0:01:20.00: section "op PlayResX: 1" (0:00:02.00 to 0:00:12.43 at 1.0427x), from ep 01.mkv at 0:00:16.80';
  assert.ok(exported.split('\n').includes(comment), exported);
});

test('each section gives the nearest language that it has', () => {
  const tracks = ['ja', 'pt', 'zh-Hans', 'zh-Hant', 'und'].map((language) => ({
    language,
    script: script([line(0, 1, language)]),
  }));
  const picks = ['pt-BR', 'por', 'zh-TW', ['de', 'PT'], 'en', 'not a tag', undefined].map(
    (one) => pickTrack(tracks, one).language,
  );
  assert.deepEqual(picks, ['pt', 'pt', 'zh-Hant', 'pt', 'ja', 'ja', 'ja']);
  const exported = exportScript([match('op', 1, 5)], [{ name: 'op', tracks, fonts: [] }], { language: 'pt-PT' });
  assert.deepEqual(linesOf(exported), [line(1, 2, 'pt')]);
});

test('no match gives an empty script, and a match without its section is an error', () => {
  assert.deepEqual(parse(exportScript([], [])).events.dialogue, []);
  assert.throws(() => exportScript([match('op', 0, 1)], []), { code: 'invalid-argument', message: /"op"/ });
});

test('embedded fonts are all that libass needs', () => {
  const text = script([line(0, 1, 'embedded')], { styles: [style('Default', { Fontname: 'DejaVu Serif' })] });
  const fonts = [dejaVu('Serif')];
  const exported = exportScript([match('op', 0, 1)], [section('op', text, { fonts })], { embedFonts: true });
  assertSamePicture(render(exported, [0.5], [])[0], render(text, [0.5], fonts)[0], 'embedded', 0);
});

test('exported fonts come once, under unique and harmless names', () => {
  const font = (name, byte) => ({ name, data: Uint8Array.of(byte) });
  const sections = [
    section('a', '', { fonts: [font('../../x.ttf', 1), font('..', 2)] }),
    section('b', '', { fonts: [font('X.TTF', 3), font('again.ttf', 1), font('-a\n:b.otf', 4)] }),
    section('unmatched', '', { fonts: [font('no.ttf', 5)] }),
  ];
  const exported = exportFonts([match('a', 0, 1), match('b', 1, 2)], sections);
  assert.deepEqual(
    exported.map(({ name }) => name),
    ['x.ttf', '_.ttf', 'X-2.TTF', '_a__b.otf'],
  );
});

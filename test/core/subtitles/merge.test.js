import assert from 'node:assert/strict';
import { test } from 'node:test';
import { exportScript } from '../../../plugin/core/subtitles/export-script.ts';
import { embeddedFonts } from '../../../plugin/core/subtitles/fonts/embedded-fonts.ts';
import { mergeScripts } from '../../../plugin/core/subtitles/merge/merge-scripts.ts';
import { plainCues } from '../../../plugin/core/subtitles/plain-cues.ts';
import { assertSamePicture, extent, line, linesOf, render, script, style } from './support.js';

const [WHITE, GREEN] = [
  [255, 255, 255],
  [0, 255, 0],
];
const green = (name, fields) => style(name, { PrimaryColour: '&H0000FF00', Fontsize: 56, MarginV: 40, ...fields });
/** Our scripts are twice the size of theirs, and on a layer of their own, where libass would not move them itself. */
const song = (events, styles = [green('Default')]) =>
  script(events, { styles, info: { PlayResX: 1280, PlayResY: 720 } });
const sung = (start, end, text) => line(start, end, text, { layer: 1 });

test('move puts our line clear of theirs, and leaves theirs where it was', () => {
  const cases = [
    ['one line', 'Talking here', [' Singing here']],
    ['two lines', 'Talking\\Nhere', ['Singing here']],
    ['wrapped', 'A line of dialogue that goes on for so long that it has to wrap on to a second row', ['Singing']],
    ['large', '{\\fs70}Shouting', ['Singing']],
    ['lyric and translation', 'Talking here', ['Singing here', '{\\pos(640,620)}Cantando']],
    [
      'syllables',
      'Talking here',
      ['{\\an5\\pos(600,650)\\clip(0,600,1280,700)}la', '{\\an5\\move(700,650,690,650)}li'],
    ],
    ['middle', '{\\an5}Talking', ['{\\an5}Singing']],
    ['top', '{\\an8}Talking', ['{\\an8}Singing']],
  ];
  const theirs = script(cases.map(([, text], i) => line(i, i + 1, text)));
  const ours = song(cases.flatMap(([, , texts], i) => texts.map((text) => sung(i, i + 1, text))));
  const times = cases.map((_, i) => i + 0.5);
  const [merged, alone, oursAlone] = [mergeScripts(theirs, ours).script, theirs, ours].map((text) =>
    render(text, times),
  );

  for (const [n, [label]] of cases.entries()) {
    const [talk, lyric] = [extent(merged[n], WHITE), extent(merged[n], GREEN)];
    assert.deepEqual(talk, extent(alone[n], WHITE), label);
    assert.ok(lyric.count > 0.9 * extent(oursAlone[n], GREEN).count, `${label}: the lyric is hidden`);
    const gap = label === 'top' ? lyric.top - talk.bottom : talk.top - lyric.bottom;
    assert.ok(gap > 2 && gap < 45, `${label}: a gap of ${gap}`);
  }
});

test('move clears two of their lines that the renderer stacks', () => {
  const merged = mergeScripts(
    script([line(0, 3, 'First'), line(1, 3, 'Second')]),
    song([sung(0, 3, 'Singing')]),
  ).script;
  const [frame] = render(merged, [2]);
  assert.ok(extent(frame, GREEN).bottom < extent(frame, WHITE).top);
});

test('move still sees the dialogue beside a sign of many frames', () => {
  const sign = Array.from({ length: 400 }, (_, i) => line(i / 100, (i + 1) / 100, '{\\pos(50,50)}Shop'));
  const merged = mergeScripts(script([...sign, line(4, 5, 'Talk')]), script([line(0, 5, 'Singing')])).script;
  assert.ok(Number(linesOf(merged).at(-1).split(',')[7]) > 20 + 28, 'its margin is over their margin and line');
});

test('lines that share a time but not a place, or a place but not a time, do not collide', () => {
  const ours = script([line(0, 2, '{\\an8}Top'), line(2, 4, 'After')]);
  for (const mode of ['move', 'style', 'keep-first']) {
    const { script: merged, warnings } = mergeScripts(script([line(0, 2, 'Talk')]), ours, { mode });
    assert.deepEqual(linesOf(merged).slice(1), linesOf(ours), mode);
    assert.deepEqual(warnings, []);
  }
});

test('layer draws ours behind theirs', () => {
  const theirs = script([line(0, 1, 'WWWWWW')]);
  const merged = mergeScripts(theirs, song([line(0, 1, 'MMMMMMMM', { layer: 5 })]), { mode: 'layer' }).script;
  const [[frame], [alone]] = [render(merged, [0.5]), render(theirs, [0.5])];
  assert.ok(extent(frame, WHITE).count >= extent(alone, WHITE).count);
  assert.equal(extent(frame, GREEN).bottom, extent(frame, WHITE).bottom);
});

test('style gives a colliding line its overlap style, or drops it and says so', () => {
  const styles = [green('Default'), green('Default-overlap', { Alignment: 8 }), green('Bare')];
  const ours = song([line(0, 1, 'up'), line(1, 2, 'lost', { style: 'Bare' }), line(5, 6, 'free')], styles);
  const { script: merged, warnings } = mergeScripts(script([line(0, 2, 'Talk')]), ours, { mode: 'style' });
  assert.deepEqual(linesOf(merged).slice(1), [
    line(0, 1, 'up', { style: 'Default-overlap' }),
    line(5, 6, 'free', { style: 'Default-2' }),
  ]);
  assert.match(warnings[0].message, /dropped a colliding line .* no style "Bare-overlap"/);
});

test('keep-first drops our colliding lines', () => {
  const merged = mergeScripts(script([line(0, 2, 'Talk')]), song([sung(1, 3, 'lost'), sung(3, 4, 'kept')]), {
    mode: 'keep-first',
  });
  assert.deepEqual(
    plainCues(merged.script).map(({ text }) => text),
    ['Talk', 'kept'],
  );
  assert.equal(merged.warnings.length, 1);
});

test('pair joins two languages within the tolerance, each in its own style', () => {
  const theirs = script([line(1, 3, '{\\i1}Hello'), line(4, 6, 'Bye')]);
  const ours = song([line(1.2, 2.7, '{\\an2}Olá'), line(4.8, 6, 'Tchau')]);
  const cuesAt = (tolerance) =>
    plainCues(mergeScripts(theirs, ours, { mode: 'pair', tolerance }).script).map(({ start, text }) => [start, text]);
  assert.deepEqual(cuesAt(), [
    [1, 'Hello\nOlá'],
    [4, 'Bye'],
    [4.8, 'Tchau'],
  ]);
  assert.deepEqual(cuesAt(0.8), [
    [1, 'Hello\nOlá'],
    [4, 'Bye\nTchau'],
  ]);
  const [frame] = render(mergeScripts(theirs, ours, { mode: 'pair' }).script, [1.1]);
  assert.ok(extent(frame, WHITE).bottom < extent(frame, GREEN).top && extent(frame, GREEN).count > 50);
});

test("a paired translation does not wait for the first language's karaoke", () => {
  const merged = mergeScripts(script([line(0, 4, '{\\k100}la{\\k300}la')]), song([line(0, 4, 'Olá')]), {
    mode: 'pair',
  });
  assert.ok(extent(render(merged.script, [0.5])[0], GREEN).count > 50);
});

test('our karaoke keeps its time when its line takes theirs', () => {
  const merged = mergeScripts(script([line(1, 4, 'Hello')]), script([line(1.3, 4, '{\\k270}la')]), { mode: 'pair' });
  assert.deepEqual(linesOf(merged.script), [line(1, 4, 'Hello\\N{\\rDefault}{\\k30\\k270}la')]);
});

test('clashing styles are renamed, in \\r too, and equal ones are shared', () => {
  const theirs = script([line(0, 1, 'a{\\rGhost}b')], {
    styles: ['Default', 'A', 'a-2', 'Same', 'Theirs'].map((name) => style(name)),
  });
  const styles = [green('A'), style('Same'), green('Ghost')];
  const ours = script(
    [line(5, 6, '{\\rA}x{\\rSame}y{\\rTheirs}z{\\rGhost}\\rA', { style: 'A' }), line(7, 8, 'b', { style: 'Nowhere' })],
    { styles },
  );
  const { script: merged } = mergeScripts(theirs, ours);
  assert.deepEqual(linesOf(merged), [
    line(0, 1, 'a{\\rGhost}b'),
    line(5, 6, '{\\rA-3}x{\\rSame}y{\\r}z{\\rGhost-2}\\rA', { style: 'A-3' }),
    line(7, 8, 'b', { style: 'Default-2' }),
  ]);
  assert.equal(linesOf(merged, 'Style').length, 8);
});

test('ours looks the same in a script whose borders are not scaled', () => {
  const theirs = script([line(5, 6, 'Talk')], { info: { PlayResX: 320, PlayResY: 180, ScaledBorderAndShadow: 'no' } });
  const ours = script([line(0, 1, '{\\pos(300,200)}Singing')], { styles: [green('Default', { Outline: 6 })] });
  assertSamePicture(render(mergeScripts(theirs, ours).script, [0.5])[0], render(ours, [0.5])[0], 'borders');
});

test("their comments and unknown parts survive, and so do our fonts and the export's comments", () => {
  const theirs = `${script(['; a note', line(0, 1, 'x', { kind: 'Comment' }), line(0, 1, 'Talk')])}\n[Extra]\nkey: value\n`;
  const fonts = [{ name: 'a.ttf', data: Uint8Array.of(1, 2, 3, 4) }];
  const sections = [{ name: 'op', tracks: [{ language: 'und', script: song([sung(0, 1, 'la')]) }], fonts }];
  const ours = exportScript([{ section: 'op', start: 9, end: 10, sectionStart: 0, rate: 1 }], sections, {
    embedFonts: true,
  });
  const { script: merged } = mergeScripts(theirs, ours);
  assert.deepEqual(
    theirs.split('\n').filter((one) => !merged.split('\n').includes(one)),
    [],
  );
  assert.match(merged, /^; 0:00:09.00 to 0:00:10.00: section "op"/m);
  assert.deepEqual(embeddedFonts(merged), fonts);
});

test('an unknown mode or a negative tolerance is refused', () => {
  assert.throws(() => mergeScripts('', '', { mode: 'above' }), { code: 'invalid-argument', message: /keep-first/ });
  assert.throws(() => mergeScripts('', '', { tolerance: -1 }), { code: 'invalid-argument' });
});

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { leftOutLines } from '../../../plugin/core/sync/places.ts';
import { plotSyncs } from '../../../plugin/core/sync/plot/plot.ts';

const every = (step, length, from, to) =>
  Array.from({ length: Math.floor((to - from) / step) }, (_, i) => ({
    start: from + i * step,
    end: from + i * step + length,
    text: `Line ${i}`,
  }));
const match = (start, end, sectionStart, confidence = 1, rate = 1) => ({ start, end, sectionStart, rate, confidence });

function report({ verdict = 'fits', matches = [], lines = every(4, 2, 0, 100), ...rest }) {
  const leftOut = leftOutLines(lines, { verdict, matches }, 100);
  return { name: 'a.srt', method: 'speech', duration: 100, unreadable: 0, verdict, matches, lines, leftOut, ...rest };
}

const all = (svg, pattern) => [...svg.matchAll(pattern)].map((found) => found.slice(1));
const texts = (svg) => all(svg, /<text [^>]*>([^<]*)</g).flat();
/** Each stretch of the offset, as x1, y1, x2, y2 and whether it is dashed. */
const strokes = (svg) =>
  all(svg, /<path d="M([\d.]+) ([\d.]+)L([\d.]+) ([\d.]+)" stroke-width="3.5"([^>]*)>/g).map((parts) => [
    ...parts.slice(0, 4).map(Number),
    parts[4].includes('dasharray'),
  ]);
/** The height of the grid line with this label. */
const levelOf = (svg, label) =>
  Number(all(svg, /y="([\d.]+)"[^>]*>([^<]*)</g).find((each) => each[1] === label)[0]) - 4;

test('each match is drawn at its offset and time, with the breaks, the confidence and the lines left out', () => {
  const matches = [match(0, 30, 10), match(50, 70, 40, 0.3), match(70, 100, 70, 0.9)];
  const svg = plotSyncs([report({ matches, lines: every(4, 2, 0, 112), heard: every(3, 1, 0, 100) })]);
  const [first, second, third] = strokes(svg);
  for (const [stroke, label] of [
    [first, '−10 s'],
    [second, '+10 s'],
    [third, '0 s'],
  ]) {
    assert.ok(Math.abs(stroke[1] - levelOf(svg, label)) < 0.2 && stroke[1] === stroke[3], label);
  }
  const share = (x) => Math.round((100 * (x - first[0])) / (third[2] - first[0]));
  assert.deepEqual([first[2], second[0], second[2], third[0]].map(share), [30, 50, 70, 70]);
  assert.deepEqual([first[4], second[4], third[4]], [false, true, false]);
  for (const words of ['Put in time', 'break +20.0 s', 'cut −10.0 s', '100%', '30%', '90%', 'Speech']) {
    assert.ok(texts(svg).includes(words), words);
  }
  assert.equal(
    /<desc>(.*)<\/desc>/.exec(svg)[1],
    'a.srt: Put in time, by the speech, offset −10.00 s, 1 break, 1 cut, 19 of 28 lines placed. ' +
      'At 0:30, a break +20.0 s. At 1:10, a cut −10.0 s. ' +
      'Left out: 3 before the video starts, 3 in a scene that the video lacks, 3 after the video ends. ' +
      'Confidence is 30% at its lowest.',
  );
});

test('a guess is dashed and said to be one, and a refusal has lanes and no offset', () => {
  const unsure = plotSyncs([report({ verdict: 'unsure', guess: match(0, Infinity, 7) })]);
  assert.deepEqual(
    strokes(unsure).map((stroke) => stroke[4]),
    [true],
  );
  assert.match(texts(unsure).join('|'), /Not sure\|.*best guess −7\.00 s · 25 lines, none moved.*not applied/);

  const refused = plotSyncs([report({ verdict: 'does-not-fit', method: 'track', heard: [], duration: 50 })]);
  assert.deepEqual(strokes(refused), []);
  assert.match(texts(refused).join('|'), /Does not fit.*The reference’s lines.*12 outside the video/);
});

test('an offset that was given is not shown as a confident one', () => {
  const svg = plotSyncs([report({ method: 'hand', matches: [match(0, 100, 0)] })]);
  assert.match(svg, /Timed by hand.*not checked/);
  assert.doesNotMatch(svg, /Confidence/);
});

test('names and lines stay text, and hold nothing that XML forbids', () => {
  const hostile = '</text><script>a&b"</script>\0\ud800\uffff';
  const lines = [{ start: 0, end: 1, text: hostile }, ...every(4, 2, 10, 100)];
  const svg = plotSyncs([report({ name: hostile, lines, matches: [match(0, 100, 5)] })]);
  const elements = new Set(all(svg, /<(\w+)/g).flat());
  assert.deepEqual([...elements].sort(), ['desc', 'g', 'path', 'rect', 'style', 'svg', 'text', 'title']);
  assert.doesNotMatch(svg, /[\p{Cc}\p{Cs}\uffff]|&(?!#\d+;)|href|url\(/u);
  assert.ok(texts(svg)[0].startsWith('&#60;/text&#62;&#60;script&#62;a&#38;b&#34;'));
});

test('a two-hour film is small, and no input gives a number that is not one', () => {
  const matches = Array.from({ length: 10 }, (_, i) => match(720 * i, 720 * i + 700, 36_000 + 730 * i, 0.9, 1.04));
  const film = report({
    matches,
    duration: 7200,
    lines: every(3.3, 2, 36_000, 43_300),
    heard: every(0.7, 0.4, 0, 7200),
  });
  assert.ok(plotSyncs([film]).length < 16_000);
  const empty = report({ verdict: 'no-speech', lines: [], duration: undefined });
  const endless = report({ matches: [match(0, Infinity, 0)], duration: Infinity });
  for (const width of [280, 960]) {
    assert.doesNotMatch(plotSyncs([film, empty, endless], width), /NaN|Infinity|undefined|(width|height)="-/);
  }
});

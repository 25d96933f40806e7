import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { styledCues } from '../../../plugin/core/subtitles/styled-cues.ts';
import { scriptOf } from '../../browser/player/stage.js';

describe('Styled cues', () => {
  it('time each syllable from the start of its line, swept or at once', () => {
    const [{ runs }] = styledCues(scriptOf([2, 9, String.raw`{\k50}{\kf100}a{\k25}b{\kt300\K50}c{\i1}d`]));
    assert.deepEqual(
      runs.map(({ text, sung }) => [text, ...sung]),
      [
        ['a', 2.5, 3.5],
        ['b', 3.5, 3.5],
        ['c', 5, 5.5],
        ['d', 5.5, 5.5],
      ],
    );
  });

  it('take the look of the layer that is sung, not of its glow', () => {
    const layers = [String.raw`{\1a&HFF&\bord8\k9}Line`, String.raw`{\c&H0000FF&\kf90\fad(100,200)}Line`, 'Line'];
    const cues = styledCues(scriptOf(...layers.map((text) => [0, 1, text])));
    assert.equal(cues.length, 1);
    const [{ runs, fade }] = cues;
    assert.deepEqual([runs[0].color, runs[0].unsungColor, fade], ['#ff0000', '#00ff00', [0.1, 0.2]]);
  });

  it('go back to the style at a reset or a bare tag', () => {
    const [{ runs }] = styledCues(scriptOf([0, 1, String.raw`{\fs90\c&HFF0000&}a{\c}b{\r}c`]));
    assert.deepEqual(
      runs.map(({ color, size }) => [color, Math.round(size * 360)]),
      [
        ['#0000ff', 90],
        ['#ffff00', 90],
        ['#ffff00', 40],
      ],
    );
  });

  it('put letter-by-letter karaoke back together, around its centre', () => {
    const letters = [...'HHH'].map((letter, i) => [0, 1, String.raw`{\an5\pos(${294 + 26 * i},90)}${letter}`]);
    const [{ runs, anchor, positioned }] = styledCues(scriptOf(...letters));
    assert.deepEqual([runs.map(({ text }) => text), anchor, positioned], [['HHH'], { x: 0.5, y: 0.25 }, true]);
  });
});

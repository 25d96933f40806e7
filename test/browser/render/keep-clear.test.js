import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { LinePlacer } from '../../../plugin/browser/render/keep-clear.ts';

const box = (y, height, x = 100, width = 400) => ({ x, y, width, height });
const layoutWith = (...obstacles) => ({ width: 640, height: 400, picture: box(0, 400, 0, 640), obstacles });
const tops = (sprites) => sprites.map(({ y }) => y).sort((a, b) => a - b);
const place = (layers, ...obstacles) => tops(new LinePlacer().place(layers, layoutWith(...obstacles)));

describe('Keeping lines clear', () => {
  it('moves only the line that is in the way, towards the middle', () => {
    const lines = [box(10, 30), box(180, 30), box(350, 30)];
    assert.deepEqual(place([lines], box(340, 60)), [10, 180, 306]);
    assert.deepEqual(place([lines], box(0, 50)), [54, 180, 350]);
    assert.deepEqual(place([lines], box(340, 60, 520, 100)), [10, 180, 350]);
  });

  it('moves a line with its furigana, and then the line that they would cover', () => {
    assert.deepEqual(place([[box(280, 30), box(335, 10), box(350, 30)]], box(340, 60)), [257, 291, 306]);
  });

  it('leaves a backdrop alone, and a line that has nowhere to go', () => {
    assert.deepEqual(place([[box(0, 400)]], box(340, 60)), [0]);
    assert.deepEqual(place([[box(350, 30)]], box(0, 400)), [350]);
  });

  it('holds a moved line still while an effect changes its size', () => {
    const placer = new LinePlacer();
    const layout = layoutWith(box(340, 60));
    const frames = [40, 30, 36, 30].map((height) => placer.place([[box(350, height)]], layout)[0].y);
    assert.deepEqual(frames, [296, 296, 296, 296]);
  });
});

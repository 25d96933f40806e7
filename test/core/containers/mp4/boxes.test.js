import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { concat, textBytes, uintBytes } from '../../../../plugin/core/util/bytes.ts';
import { findBoxes } from '../../../../plugin/core/containers/mp4/boxes.ts';
import { readEditList } from '../../../../plugin/core/containers/mp4/track.ts';

const words = (...values) => concat(values.map((value) => uintBytes(value, 4)));
const box = (type, ...parts) => concat([words(8 + concat(parts).length), textBytes(type), ...parts]);
const contents = (path, ...parts) => findBoxes(concat(parts), path).map((content) => [...content]);

describe('the MP4 box walker', () => {
  it('finds every box at a path', () => {
    const trak = (byte) => box('trak', box('free'), box('tkhd', [byte]));
    assert.deepEqual(contents('trak/tkhd', trak(1), box('tkhd', [9]), trak(2)), [[1], [2]]);
  });

  it('reads a 64-bit size, and a size of 0 as the rest', () => {
    const long = [words(1), textBytes('trak'), words(0, 17), [1]];
    assert.deepEqual(contents('trak', ...long, words(0), textBytes('trak'), [2, 3]), [[1], [2, 3]]);
  });

  it('stops at a box that is smaller than its header', () => {
    assert.deepEqual(contents('trak', box('trak', [1]), words(4), box('trak', [2])), [[1]]);
  });
});

describe('an edit list', () => {
  it('delays a track in the ticks of the movie, and skips its start in its own', () => {
    const moov = box('mvhd', words(0, 0, 0, 1000));
    const mdia = box('mdia', box('mdhd', words(0, 0, 0, 48000)));
    const edts = box('edts', box('elst', words(0, 2, 2000, -1, 0x10000, 9000, 24000, 0x10000)));
    assert.deepEqual(readEditList(moov, concat([mdia, edts])), { shift: 1.5, hasEmptyEdit: true });
  });
});

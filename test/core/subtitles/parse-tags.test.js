import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { parseTags } from '../../../plugin/core/subtitles/ass/parse-tags.ts';
import { splitText } from '../../../plugin/core/subtitles/ass/tags.ts';

const parsed = (text) => parseTags(splitText(text)).map(({ tags, run }) => [tags, run?.text]);
const tagsOf = (text) => parsed(text).flatMap(([tags]) => tags);

describe('parsing tags with ass-compiler', () => {
  it('gives each run of text the tags before it', () => {
    assert.deepEqual(parsed('a{\\pos(1, 2.5)}{\\kf20\\1c&HFF&}b{\\rAlt}'), [
      [[], 'a'],
      [[{ pos: [1, 2.5] }, { kf: 20 }, { c1: '0000FF' }], 'b'],
      [[{ r: 'Alt' }], undefined],
    ]);
  });

  it('keeps bare resets', () => {
    assert.deepEqual(tagsOf('{\\b\\c\\fn\\r}a'), [{ b: -1 }, { c1: '' }, { fn: '' }, { r: '' }]);
  });

  it('leaves an escaped brace in the text', () => {
    assert.deepEqual(parsed('a\\{\\i1}b')[0], [[], 'a\\{\\i1}b']);
  });

  it('reads on past malformed tags', () => {
    assert.deepEqual(tagsOf('{\\clip(1,2,3)\\pos(1,2)x\\ i1junk}a'), [{ pos: [1, 2] }, { i: 1 }]);
    assert.deepEqual(
      tagsOf('{\\fn(a(b)\\u1}a{\\fnc\u2028d}b{\\i1}c').filter(({ fn }) => !fn),
      [{ u: 1 }, { i: 1 }],
    );
  });
});

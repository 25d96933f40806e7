import assert from 'node:assert/strict';
import { it } from 'node:test';
import { fileNameOf, safeName, stemOf } from '../../../plugin/core/util/file-names.ts';

it('makes any text into a file name that is legal everywhere', () => {
  const texts = ['../a:b', 'NUL.txt', ' . ', 'one\u2028two\ud800', 'Ça va'];
  assert.deepEqual(
    texts.map((text) => safeName(text)),
    ['_a_b', '_NUL.txt', 'unnamed', 'one_two_', 'Ça va'],
  );
});

it('cuts a long name to 200 bytes, between characters', () => {
  assert.equal(safeName(`a${'🎵'.repeat(90)}`), `a${'🎵'.repeat(49)}`);
});

it('takes one extension off a name', () => {
  assert.deepEqual(['a.en.ass', '.hidden', 'plain', 'AC\\DC.mkv'].map(stemOf), ['a.en', '.hidden', 'plain', 'AC\\DC']);
});

it('finds the name in a URL or a path', () => {
  const locations = [
    'https://library.test/a/b%20c.douki?v=1/2',
    'https://library.test/100%.douki',
    'C:\\a\\b%20.douki',
  ];
  assert.deepEqual(locations.map(fileNameOf), ['b c.douki', '100%.douki', 'b%20.douki']);
});

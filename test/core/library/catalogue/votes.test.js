import assert from 'node:assert/strict';
import { test } from 'node:test';
import { leaderOf } from '../../../../plugin/core/library/catalogue/votes.ts';

/** A look-up at `second` that hits each of `records` 100 s further in. Records from 100 on are songs. */
const answer = (second, records, into = 100) => ({
  query: { frame: 62.5 * second, speed: 1 },
  hits: records.map((record) => ({ record, song: record >= 100, time: Math.floor((62.5 * (second + into)) / 32) })),
});
const answers = (count, records) => Array.from({ length: count }, (_, i) => answer(2 * i, records));
const leader = (list, inVain = 0) => leaderOf(list, inVain)?.record;

test('two hits name a section only if they are in step, and are not one sound', () => {
  assert.equal(leader([answer(0, [1]), answer(5, [1])]), 1);
  assert.equal(leader([answer(0, [1]), answer(5, [1], 103)]), undefined);
  assert.equal(leader([answer(0, [1]), answer(0.2, [1])]), undefined);
});

test('audio that episodes share names their song first, and else takes more hits', () => {
  assert.equal(leader(answers(4, [1, 2, 100])), 100);
  assert.equal(leader(answers(3, [1, 2])), undefined);
  assert.equal(leader([...answers(3, [1, 2]), answer(9, [2])]), 2);
});

test('each episode that was downloaded in vain doubles what the next must earn, but not a song', () => {
  assert.deepEqual([leader(answers(7, [1]), 2), leader(answers(8, [1]), 2)], [undefined, 1]);
  assert.equal(leader(answers(2, [100]), 2), 100);
});

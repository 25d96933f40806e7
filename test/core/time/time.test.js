import assert from 'node:assert/strict';
import { test } from 'node:test';
import { overlaps, rangeAt, RangeSet, sharedLength } from '../../../plugin/core/time/ranges.ts';
import { mediaRangeOf, mediaTimeAt, sectionRangeOf, sectionTimeAt } from '../../../plugin/core/time/time-map.ts';

const range = (start, end) => ({ start, end });

test('a match maps media time to section time and back, beyond its edges too', () => {
  const match = { start: 100, end: 140, sectionStart: 10, rate: 1.25 };
  assert.deepEqual(sectionRangeOf(match), range(10, 60));
  assert.deepEqual(mediaRangeOf(match, range(0, 85)), range(92, 160));
  assert.equal(sectionTimeAt(match, mediaTimeAt(match, 35)), 35);
});

test('a range holds its start and not its end', () => {
  const ranges = [range(0, 2), range(5, 8)];
  const found = [-1, 0, 2, 5, 8].map((time) => ranges.indexOf(rangeAt(ranges, time)));
  assert.deepEqual(found, [-1, 0, -1, 1, -1]);
  assert.equal(rangeAt(ranges, 4.5, 0.5), ranges[1]);
  assert.equal(overlaps(range(2, 5), ranges[1]), false);
  assert.equal(sharedLength(range(1, 7), ranges), 3);
});

test('a set joins ranges within its slack, and splits them where a part is removed', () => {
  const set = new RangeSet(0.1);
  set.add(5, 8);
  set.add(0, 2);
  set.add(2.05, 4);
  set.remove(6, 7);
  assert.deepEqual(set.ranges, [range(0, 4), range(5, 6), range(7, 8)]);
  assert.deepEqual(set.missing(3, 10), [range(4, 5), range(6, 7), range(8, 10)]);
});

import assert from 'node:assert/strict';
import { probe } from './media.js';

export function assertNear(actual, expected, tolerance, what = 'the time') {
  assert.ok(Math.abs(actual - expected) <= tolerance, `${what} is ${actual}, not within ${tolerance} of ${expected}`);
}

export function assertCues(actual, expected, tolerance) {
  const sorted = expected.toSorted((a, b) => a.start - b.start);
  assert.deepEqual(
    actual.map(({ text }) => text),
    sorted.map(({ text }) => text),
  );
  for (const [i, { start, end, text }] of sorted.entries()) {
    assertNear(actual[i].start, start, tolerance, `the start of "${text}"`);
    assertNear(actual[i].end, end, tolerance, `the end of "${text}"`);
  }
}

/** Every video and audio packet of `original` is in `copy`, with the same bytes, key flag and time from the picture's start. */
export async function assertUntouched(original, copy) {
  const [before, after] = [await probe(original), await probe(copy)];
  const [start, copyStart] = [before, after].map(({ streams }) => Number(streams[0].start_time));
  const shift = copyStart - start;
  for (const type of ['video', 'audio']) {
    assert.equal(after.streamsOf(type).length, before.streamsOf(type).length);
    for (const [i, stream] of before.streamsOf(type).entries()) {
      const copied = after.streamsOf(type)[i];
      assert.deepEqual([copied.codec_name, copied.extradata_hash], [stream.codec_name, stream.extradata_hash]);
      const [from, to] = [before.packetsOf(stream), after.packetsOf(copied)];
      const summary = (packet) => `${packet.flags[0]} ${packet.data_hash}`;
      assert.ok(from.length > 100);
      assert.deepEqual(to.map(summary), from.map(summary));
      // Matroska counts in milliseconds.
      from.forEach(({ pts_time }, n) => assertNear(to[n].pts_time - shift, +pts_time, 0.0011, `${type} packet ${n}`));
    }
  }
}

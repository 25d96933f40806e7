import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { concat } from '../../../../plugin/core/util/bytes.ts';
import { encodeBlock, KEYFRAME } from '../../../../plugin/core/containers/matroska/block.ts';
import { WebmDemuxer } from '../../../../plugin/core/containers/matroska/demuxer.ts';
import { element, header, uint } from '../../../../plugin/core/containers/matroska/ebml-writer.ts';
import { readHeader } from '../../../../plugin/core/containers/matroska/ebml.ts';
import { MatroskaFile } from '../../../../plugin/core/containers/matroska/file.ts';
import { ID, TRACK_TYPE } from '../../../../plugin/core/containers/matroska/schema.ts';
import { addTextTracks } from '../../../../plugin/core/containers/matroska/writer.ts';
import { bytesOfSplice, sourceOf } from '../../../support/byte-source.js';

const WIDTHS = [1, 2, 3, 4, 5, 6, 7, 8];
const unknown = (id, width = 1) => concat([uint(id), [0xff >> (width - 1)], Array(width - 1).fill(0xff)]);
/** 0xfc starts an Opus packet of 20 ms. */
const opus = (size) => Buffer.alloc(size, 0xfc);
const block = (time, track = 1) => element(ID.SimpleBlock, encodeBlock(track, time, KEYFRAME, opus(20)));
const timestamp = (time) => element(ID.Timestamp, time);
const cluster = (time, ...children) => element(ID.Cluster, [timestamp(time), ...children]);
const rewritten = async (source) =>
  addTextTracks(await MatroskaFile.open(source), { tracks: [], attachments: [], chapters: [] });
const tracks = (number = 1) =>
  element(
    ID.Tracks,
    element(ID.TrackEntry, [
      element(ID.TrackNumber, number),
      element(ID.TrackType, TRACK_TYPE.audio),
      element(ID.CodecID, 'A_OPUS'),
    ]),
  );
const EBML = element(ID.EBML, []);
const live = (...children) => concat([EBML, unknown(ID.Segment), tracks(), ...children]);

/** Both readers give the blocks' times in milliseconds. The stream gets its bytes one by one. */
function streamed(bytes) {
  const demuxer = new WebmDemuxer();
  return [...bytes].flatMap((byte) => demuxer.push(Uint8Array.of(byte))).map(({ time }) => Math.round(time * 1000));
}
async function fromFile(bytes) {
  const times = [];
  for await (const { children } of (await MatroskaFile.open(sourceOf(bytes))).clusters()) {
    for (const { block } of children) if (block) times.push(block.time);
  }
  return times;
}
const assertTimes = async (bytes, times) => assert.deepEqual([streamed(bytes), await fromFile(bytes)], [times, times]);

describe('an element size', () => {
  it('is unknown when every bit is set, in any width, and only then', () => {
    for (const width of WIDTHS) {
      const bytes = unknown(ID.Cluster, width);
      assert.deepEqual(readHeader(bytes), { id: ID.Cluster, size: Infinity, length: 4 + width });
      assert.equal(readHeader(bytes.with(-1, 0xfe)).size, 2 ** (7 * width) - 2);
    }
  });

  it('is never written as unknown', () => {
    for (const size of [126, 127, 128, 16383, 2 ** 21 - 1, 2 ** 28 - 1, 2 ** 49 - 1]) {
      assert.equal(readHeader(header(ID.Void, size)).size, size);
    }
  });
});

describe('a cluster of unknown size', () => {
  it('ends at the next cluster or with the file', async () => {
    for (const width of WIDTHS) {
      const start = unknown(ID.Cluster, width);
      await assertTimes(live(start, timestamp(0), block(0), block(20), start, timestamp(100), block(-5)), [0, 20, 95]);
    }
  });

  it('goes on past padding and past an element that the schema does not have', async () => {
    const others = [element(ID.Void, opus(3)), element(0x1abcdef0, opus(3))];
    await assertTimes(live(unknown(ID.Cluster), timestamp(50), block(0), ...others, block(20)), [50, 70]);
  });

  it('ends at any other child of the segment, which is then found', async () => {
    const file = await MatroskaFile.open(
      sourceOf(live(unknown(ID.Cluster), timestamp(0), block(0), element(ID.Tags, []))),
    );
    for await (const { children } of file.clusters()) assert.equal(children.length, 2);
    assert.ok(file.spans.has(ID.Tags));
  });

  it('ends with a segment of known size', async () => {
    const segment = element(ID.Segment, [tracks(), unknown(ID.Cluster), timestamp(0), block(0)]);
    assert.deepEqual(await fromFile(concat([EBML, segment, block(20)])), [0]);
  });

  it('keeps its whole blocks when the file is cut short', async () => {
    await assertTimes(live(unknown(ID.Cluster), timestamp(0), block(0), block(20)).subarray(0, -3), [0]);
  });

  it('is given a size by the writer', async () => {
    const source = sourceOf(live(unknown(ID.Cluster), timestamp(0), block(0), block(20)));
    const written = await bytesOfSplice(await rewritten(source), source);
    assert.ok(written.includes(cluster(0, block(0), block(20))));
  });
});

describe('an unknown size on an element that may not have one', () => {
  const bytes = live(cluster(0, block(0)), unknown(ID.Tags), cluster(100, block(0)));

  it('makes the stream resynchronise at the next cluster', () => assert.deepEqual(streamed(bytes), [0, 100]));
  it('is damage in a file, not its end', () => assert.rejects(fromFile(bytes), /damaged at byte/));
});

describe('a second EBML document', () => {
  const second = live(cluster(500, block(0)));
  for (const [size, first] of [
    ['unknown', live(unknown(ID.Cluster), timestamp(0), block(0))],
    ['known', concat([EBML, element(ID.Segment, [tracks(), cluster(0, block(0))])])],
  ]) {
    it(`after a segment of ${size} size goes on in a stream, and is not dropped from a file in silence`, async () => {
      const bytes = concat([first, second]);
      assert.deepEqual(streamed(bytes), [0, 500]);
      await assert.rejects(rewritten(sourceOf(bytes)), new RegExp(`joined on at byte ${first.length};`));
    });
  }
});

describe('a block', () => {
  it('may belong to a track whose number takes two bytes', async () => {
    await assertTimes(concat([EBML, unknown(ID.Segment), tracks(300), cluster(0, block(7, 300))]), [7]);
  });

  it('takes a track number with every bit set for that number', async () => {
    const bytes = concat([
      EBML,
      unknown(ID.Segment),
      tracks(127),
      cluster(0, element(ID.SimpleBlock, concat([[0xff, 0, 7, 0], opus(9)]))),
    ]);
    assert.deepEqual(streamed(bytes), [7]);
    const { value } = await (await MatroskaFile.open(sourceOf(bytes))).clusters().next();
    assert.equal(value.children[1].block.track, 127);
  });

  for (const [lacing, flags, sizes, expected] of [
    ['Xiph', 2, [255, 45, 2], [300, 2, 598]],
    ['fixed', 4, [], [300, 300, 300]],
    ['EBML', 6, [0x41, 0x2c, 0xbd], [300, 298, 302]],
  ]) {
    it(`is split by ${lacing} lacing`, () => {
      const laced = element(ID.SimpleBlock, encodeBlock(1, 100, flags, concat([[2], sizes, opus(900)])));
      const bytes = live(cluster(0, laced));
      assert.deepEqual(
        new WebmDemuxer().push(bytes).map(({ data }) => data.length),
        expected,
      );
      assert.deepEqual(streamed(bytes), [100, 120, 140]);
    });
  }
});

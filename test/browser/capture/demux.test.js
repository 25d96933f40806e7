import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import fc from 'fast-check';
import { Batcher } from '../../../plugin/browser/capture/decode/batcher.ts';
import { AppendStream } from '../../../plugin/browser/capture/demux/append-stream.ts';
import { ID, writeElement as element } from '../../../plugin/browser/capture/demux/ebml.ts';
import { DoukiError } from '../../../plugin/core/errors.ts';
import { mediaFolder } from './media.js';

const ANYWHERE = { timestampOffset: 0, windowStart: -Infinity, windowEnd: Infinity };
const pathOf = async (file) => join(await mediaFolder(file.split('/')[0]), file.split('/')[1]);
const demux = (bytes, placement) => new AppendStream().append(bytes, { ...ANYWHERE, ...placement });
const md5 = (bytes) => createHash('md5').update(bytes).digest('hex');

function probe(path) {
  const args = '-v error -select_streams a -show_data_hash md5 -show_entries packet=pts_time,data_hash -of json';
  return JSON.parse(execFileSync('ffprobe', [...args.split(' '), path])).packets;
}

const FILES = ['codecs/opus.mp4', 'codecs/flac.mp4', 'codecs/surround.mp4', 'webm/opus.webm', 'webm/vorbis.webm'];
const BARE = ['files/audio.aac', 'mp3-file/a.mp3'];

for (const file of [...FILES, ...BARE]) {
  describe(`the demuxer, on ${file}`, async () => {
    const path = await pathOf(file);
    const bytes = new Uint8Array(readFileSync(path));

    it('finds the packets that ffprobe does', () => {
      const [frames, packets] = [demux(bytes), probe(path)];
      // ffprobe keeps ADTS headers and hides an MP3's Xing frame.
      if (BARE.includes(file)) return assert.equal(frames.length, packets.length + Number(file.endsWith('mp3')));
      assert.deepEqual(
        frames.map(({ data }) => `MD5:${md5(data)}`),
        packets.map(({ data_hash }) => data_hash),
      );
      for (const [i, { time }] of frames.entries())
        assert.ok(Math.abs(time - packets[i].pts_time) < 0.002, `packet ${i}`);
    });

    const start = bytes.subarray(0, 40_000);

    it('gives the same frames wherever the bytes are cut', () => {
      const sizes = fc.array(fc.oneof(fc.integer({ min: 1, max: 12 }), fc.integer({ min: 1, max: 5000 })), {
        minLength: 1,
      });
      const whole = demux(start).map(({ data }) => data);
      assert.ok(whole.length > 0);
      const property = fc.property(sizes, (sizes) => {
        const stream = new AppendStream();
        const frames = [];
        for (let at = 0, i = 0; at < start.length; i++) {
          frames.push(...stream.append(start.subarray(at, (at += sizes[i % sizes.length])), ANYWHERE));
        }
        assert.deepEqual(
          frames.map(({ data }) => data),
          whole,
        );
      });
      fc.assert(property, { seed: 1, numRuns: 20 });
    });

    it('gives frames or a DoukiError when bytes are damaged', () => {
      const damage = fc.array(fc.tuple(fc.nat(3000), fc.constantFrom(0, 1, 0x7f, 0x80, 0xff)), { maxLength: 12 });
      const property = fc.property(damage, (changes) => {
        const damaged = start.slice();
        for (const [at, value] of changes) damaged[at] = value;
        try {
          for (const { time } of demux(damaged)) assert.ok(Number.isFinite(time));
        } catch (error) {
          if (!(error instanceof DoukiError)) throw error;
        }
      });
      fc.assert(property, { seed: 1, numRuns: 200 });
    });
  });
}

describe('an append stream', async () => {
  const folder = await mediaFolder('dash');
  const [init, ...segments] = ['init-stream1', 'chunk-stream1-00002', 'chunk-stream1-00009'].map(
    (name) => new Uint8Array(readFileSync(join(folder, `${name}.m4s`))),
  );
  const times = (...parts) => demux(Buffer.concat([init, ...parts])).map(({ time }) => time);

  it('finds its place again after joining in the middle of a segment', () => {
    const stream = new AppendStream();
    stream.append(init, ANYWHERE);
    stream.abort();
    const frames = stream.append(Buffer.concat([segments[0].subarray(2000), segments[1]]), ANYWHERE);
    assert.deepEqual(
      frames.map(({ time }) => time),
      times(segments[1]),
    );
  });

  it('closes a gap within one append in sequence mode, as the browser does', () => {
    const frames = demux(Buffer.concat([init, ...segments]), { offsetAfter: 5 });
    assert.equal(frames.at(-1).time, times(segments[1]).at(-1) + 5);
    assert.ok(Math.abs(frames.at(-1).time - frames[0].time - ((frames.length - 1) * 1024) / 48000) < 1e-6);
  });

  it('refuses a fragment that claims billions of samples', () => {
    const segment = Buffer.from(segments[0]);
    segment.writeUInt32BE(0xffffffff, segment.indexOf('trun') + 8);
    assert.throws(() => times(segment), { code: 'too-large' });
  });

  it('gives nothing of encrypted MP4 or WebM', async () => {
    const mp4 = Buffer.concat([init, segments[0]]);
    mp4.write('enca', mp4.indexOf('mp4a'));
    for (const bytes of [mp4, readFileSync(await pathOf('encrypted/audio.webm'))]) {
      const stream = new AppendStream();
      assert.deepEqual([stream.append(bytes, ANYWHERE), stream.encrypted], [[], true]);
    }
  });

  for (const [lacing, flags, sizes, expected] of [
    ['Xiph', 2, [255, 45, 2], [300, 2, 598]],
    ['fixed', 4, [], [300, 300, 300]],
    ['EBML', 6, [0x41, 0x2c, 0xbd], [300, 298, 302]],
  ]) {
    it(`splits a WebM block with ${lacing} lacing`, () => {
      const codec = element(ID.codecId, Buffer.from('A_OPUS'));
      const track = element(ID.trackEntry, element(ID.trackNumber, [1]), element(ID.trackType, [2]), codec);
      // 0xfc starts an Opus packet of 20 ms.
      const block = element(ID.simpleBlock, [0x81, 0, 100, flags, 2], sizes, Buffer.alloc(900, 0xfc));
      const frames = demux(Buffer.concat([element(ID.header), element(ID.tracks, track), element(ID.cluster, block)]));
      assert.deepEqual(
        frames.map(({ data }) => data.length),
        expected,
      );
      assert.deepEqual(
        frames.map(({ time }) => Math.round(time * 1000)),
        [100, 120, 140],
      );
    });
  }

  it('is batched with pre-roll where frames follow on, and without it after a gap', () => {
    const batcher = new Batcher();
    const frames = demux(Buffer.concat([init, ...segments]));
    const batches = [frames.slice(0, 50), frames.slice(50)].flatMap((part) => batcher.add(part));
    const preRoll = batches.map(({ start, frames }) => frames.filter(({ time }) => time < start).length);
    assert.deepEqual(preRoll, [0, 4, 0]);
    assert.ok(Math.abs(batches[0].end - batches[1].start) < 1e-9);
  });
});

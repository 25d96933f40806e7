import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import fc from 'fast-check';
import { createDemuxer } from '../../../plugin/core/containers/create-demuxer.ts';
import { DoukiError } from '../../../plugin/core/errors.ts';
import { mediaFolder } from '../../browser/capture/media.js';

const pathOf = async (file) => join(await mediaFolder(file.split('/')[0]), file.split('/')[1]);
const demuxerFor = (bytes) => createDemuxer(bytes, { ignoresEmptyEdits: false });
const demux = (bytes) => demuxerFor(bytes)?.push(bytes) ?? [];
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
        const demuxer = demuxerFor(start);
        const frames = [];
        for (let at = 0, i = 0; at < start.length; i++) {
          frames.push(...demuxer.push(start.subarray(at, (at += sizes[i % sizes.length]))));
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

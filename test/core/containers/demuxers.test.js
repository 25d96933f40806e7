import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import fc from 'fast-check';
import { createDemuxer } from '../../../plugin/core/containers/create-demuxer.ts';
import { DoukiError } from '../../../plugin/core/util/errors.ts';
import { mediaFolder } from '../../browser/capture/media.js';
import { masters } from '../../support/episode.js';

const { aac } = await masters();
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
const BROADCAST = ['broadcast/aac.ts', 'broadcast/mp3.ts', 'broadcast/wrap.ts'];

for (const file of [...FILES, ...BARE, ...BROADCAST]) {
  describe(`the demuxer, on ${file}`, async () => {
    const path = await pathOf(file);
    const bytes = new Uint8Array(readFileSync(path));

    it('finds the packets that ffprobe does', () => {
      const [frames, packets] = [demux(bytes), probe(path)];
      // ffprobe keeps ADTS headers and hides an MP3's Xing frame.
      if (BARE.includes(file)) return assert.equal(frames.length, packets.length + Number(file.endsWith('mp3')));
      // The AAC in MPEG-TS has them too, so it is held to the MP4 that it was copied from.
      const isAdts = BROADCAST.includes(file) && !file.includes('mp3');
      assert.deepEqual(
        frames.map(({ data }) => `MD5:${md5(data)}`),
        (isAdts ? probe(aac) : packets).map(({ data_hash }) => data_hash),
      );
      // ffprobe counts back from the wrap, and browsers count on through it.
      const wrap = file.includes('wrap') ? 2 ** 33 / 90000 : 0;
      for (const [i, { time }] of frames.entries())
        assert.ok(Math.abs(time - wrap - packets[i].pts_time) < 0.002, `packet ${i}`);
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

describe('the MPEG-TS demuxer', async () => {
  const bytes = new Uint8Array(readFileSync(await pathOf('broadcast/aac.ts')));
  const whole = new Map(demux(bytes).map(({ time, data }) => [md5(data), time]));
  const packets = Array.from({ length: bytes.length / 188 }, (_, i) => bytes.subarray(188 * i, 188 * (i + 1)));
  const assertMostAreRight = (frames) => {
    assert.ok(frames.length > 0.8 * whole.size, `${frames.length} frames of ${whole.size}`);
    for (const { time, data } of frames) assert.ok(Math.abs(time - whole.get(md5(data))) < 1e-4, `at ${time}`);
  };

  it('gives no spliced or misplaced frame when packets are lost', () => {
    assertMostAreRight(demux(Buffer.concat(packets.filter((_, i) => i % 301 !== 300))));
  });

  it('finds its place again after joining in the middle of a packet', () => {
    const demuxer = demuxerFor(bytes);
    demuxer.push(bytes.subarray(0, 5000));
    demuxer.abort();
    assertMostAreRight(demuxer.push(bytes.subarray(20_001)));
  });

  it('gives nothing of SAMPLE-AES audio, and says so', () => {
    const encrypted = Buffer.from(bytes.subarray(0, 188 * 40));
    const entry = Buffer.of(0x0f, 0xe1, 0x01);
    for (let at; (at = encrypted.indexOf(entry)) >= 0;) encrypted[at] = 0xcf;
    const demuxer = demuxerFor(encrypted);
    assert.deepEqual([demuxer.push(encrypted), demuxer.encrypted], [[], true]);
  });
});

describe('the MP4 demuxer', () => {
  it("reads xHE-AAC's object type, which is behind an escape, and the fields after it", async () => {
    const bytes = readFileSync(await pathOf('codecs/surround.mp4'));
    // ffmpeg cannot encode it, so the five bytes of an AAC-LC config are written over: type 42, 48 kHz, stereo.
    bytes.set([0xf9, 0x46, 0x43], bytes.indexOf(Buffer.of(5, 0x80, 0x80, 0x80, 5)) + 5);
    const { codec, sampleRate, numberOfChannels } = demux(bytes)[0].config;
    assert.deepEqual([codec, sampleRate, numberOfChannels], ['mp4a.40.42', 48000, 2]);
  });
});

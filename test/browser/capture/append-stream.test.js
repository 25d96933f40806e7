import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { Batcher } from '../../../plugin/browser/capture/decode/batcher.ts';
import { AppendStream } from '../../../plugin/browser/capture/append-stream.ts';
import { mediaFolder } from './media.js';

const ANYWHERE = { timestampOffset: 0, windowStart: -Infinity, windowEnd: Infinity };
const demux = (bytes, settings) => new AppendStream().append(bytes, { ...ANYWHERE, ...settings });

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
    for (const bytes of [mp4, readFileSync(join(await mediaFolder('encrypted'), 'audio.webm'))]) {
      const stream = new AppendStream();
      assert.deepEqual([stream.append(bytes, ANYWHERE), stream.encrypted], [[], true]);
    }
  });

  it('gives clear audio that lies beside encrypted video, in MP4 or WebM', async () => {
    const mp4 = readFileSync(join(await mediaFolder('codecs'), 'surround.mp4'));
    mp4.write('encv', mp4.indexOf('avc1', mp4.indexOf('stsd')));
    for (const bytes of [mp4, readFileSync(join(await mediaFolder('encrypted'), 'clear-audio.webm'))]) {
      const stream = new AppendStream();
      assert.ok(stream.append(bytes, ANYWHERE).at(-1)?.time > 27);
      assert.equal(stream.encrypted, false);
    }
  });

  it('is batched with pre-roll where frames follow on, and without it after a gap', () => {
    const batcher = new Batcher();
    const frames = demux(Buffer.concat([init, ...segments]));
    const batches = [frames.slice(0, 50), frames.slice(50)].flatMap((part) => batcher.add(part));
    const preRoll = batches.map(({ start, frames }) => frames.filter(({ time }) => time < start).length);
    assert.deepEqual(preRoll, [0, 4, 0]);
    assert.ok(Math.abs(batches[0].end - batches[1].start) < 1e-9);
  });
});

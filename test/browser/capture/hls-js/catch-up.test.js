import assert from 'node:assert/strict';
import { EventEmitter } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { CatchUp } from '../../../../plugin/browser/capture/hls-js/catch-up.ts';
import { createDemuxer } from '../../../../plugin/core/containers/create-demuxer.ts';
import { mediaFolder } from '../media.js';
import { CLEAR_KEY } from '../page/facts.js';

describe('catching up with hls.js', async () => {
  const folder = await mediaFolder('aes');
  const iv = Buffer.from(/IV=0x(\w+)/.exec(readFileSync(join(folder, 'index.m3u8'), 'utf8'))[1], 'hex');
  const fragment = (i) => ({
    url: `index${i}.ts`,
    elementaryStreams: { audio: { startPTS: 2 * i, endPTS: 2 * i + 2 } },
    decryptdata: { method: 'AES-128', key: CLEAR_KEY, iv },
  });

  /** The player has buffered the first `count` segments, and its loader answers with `status`. */
  function attach(count, currentTime, status = 200) {
    const seen = { downloads: [], messages: [], errors: [] };
    class Loader {
      load({ url }, _, { onSuccess, onError }) {
        seen.downloads.push(url);
        const data = new Uint8Array(readFileSync(join(folder, url))).buffer;
        setImmediate(() => (status === 200 ? onSuccess({ data }) : onError({ code: status, text: 'Forbidden' })));
      }
      destroy() {}
    }
    const hls = Object.assign(new EventEmitter(), {
      levels: [{ details: { fragments: Array.from({ length: count }, (_, i) => fragment(i)) } }],
      audioTracks: [],
      config: { loader: Loader, fragLoadPolicy: { default: {} } },
    });
    const media = { currentTime, playbackRate: 1, buffered: { length: 1, start: () => 0, end: () => 2 * count } };
    const catchUp = new CatchUp(media, hls, {
      link: { heard: [], send: (message) => seen.messages.push(message) },
      isTapped: () => false,
      onChange: () => catchUp.follow(),
      onError: ({ message }) => seen.errors.push(message),
    });
    const append = (i) => hls.emit('hlsBufferAppending', '', { type: 'audio', frag: fragment(i), data: [i] });
    const settle = async () => {
      for (catchUp.follow(); catchUp.busy;) await new Promise(setImmediate);
    };
    return { ...seen, hls, catchUp, append, settle };
  }

  it('reads and decrypts the buffered segments from the playhead to 20 s ahead', async () => {
    const { downloads, messages, settle } = attach(14, 3);
    await settle();
    assert.deepEqual([downloads[0], downloads.at(-1), downloads.length], ['index1.ts', 'index11.ts', 11]);
    for (const { bytes } of messages) assert.ok(createDemuxer(bytes, {}).push(bytes).length > 85);
  });

  it('downloads only the first of the later segments, and holds their appends until its codec is known', async () => {
    const { downloads, messages, append, settle } = attach(0, 0);
    [0, 1, 2].forEach(append);
    await settle();
    append(3);
    assert.deepEqual(downloads, ['index0.ts']);
    assert.equal(messages[0].primes, messages[1].buffer);
    assert.deepEqual(
      messages.slice(1).map(({ bytes }) => bytes[0]),
      [0, 1, 2, 3],
    );
  });

  it('reports a refusal once, downloads no more, and leaves no listener', async () => {
    const { downloads, errors, hls, catchUp, append, settle } = attach(5, 0, 403);
    await settle();
    append(5);
    await settle();
    catchUp.dispose();
    assert.deepEqual([downloads.length, errors.length, hls.eventNames()], [1, 1, []]);
    assert.match(errors[0], /403/);
  });
});

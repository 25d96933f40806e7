import assert from 'node:assert/strict';
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { before, it } from 'node:test';
import { EPISODE } from '../../support/episode-facts.js';
import { send } from '../../support/server.js';
import { mediaFolder } from './media.js';
import { inEachBrowser } from './play-streams.js';

const MP4 = '/media/episode/episode.mp4';

inEachBrowser('Capture over time', (runInPage, context) => {
  const run = (name, row) => runInPage('lifecycle.js', name, { player: 'hls.js', ...row });
  before(() => Promise.all(['episode', 'tracks', 'ads', 'qualities', 'dash', 'heavy'].map(mediaFolder)));

  for (const attach of ['before', 'just after']) {
    it(`keeps players apart when douki() comes ${attach} their sources`, async () => {
      assert.deepEqual(await run('severalPlayers', { attach }), [[8], [2]]);
    });
  }

  it('clears the matches for each new source, whichever way it is heard', async () => {
    const sources = ['/media/tracks/index.m3u8', MP4, '/media/episode/ts/index.m3u8'];
    const seen = await run('newSource', { player: 'video.js', sources });
    assert.deepEqual(seen, ['mse 2', 'cleared', 'file 8', 'cleared', 'mse 8']);
  });

  it('goes from WebAudio to the tap once a player that was already playing appends a header', async () => {
    assert.equal(await run('takeOver'), 'Line 3');
  });

  it('leaves no patch, listener or AudioContext after twenty cycles', async () => {
    const expected = { patched: 20, restored: true, hadContexts: true, listeners: [], playing: true };
    assert.deepEqual(await run('cycles'), expected);
  });

  it('says that WebAudio is suspended, and starts it at the next click', async () => {
    assert.deepEqual(await run('suspended', { page: 'no-codec' }), ['suspended', 'webaudio']);
  });

  it('forgets what has left a live window', async () => {
    const held = await run('longLive');
    assert.ok(held > 200 && held < 600, `${held} s were held`);
  });

  for (const preload of ['none', 'metadata']) {
    it(`with preload=${preload}, reads nothing until play, and then just the audio at the playhead`, async () => {
      const seen = await run('readAhead', { src: '/media/heavy/heavy.mp4', preload });
      const bytesPerSecond = statSync(join(await mediaFolder('heavy'), 'heavy.mp4')).size / EPISODE.duration;
      assert.deepEqual([seen.requestsBeforePlay, seen.errors], [0, []]);
      assert.ok(seen.heardFrom > 23, `it read from ${seen.heardFrom} s`);
      assert.ok(seen.bytes < 0.15 * 4 * bytesPerSecond, `four seconds took ${seen.bytes} bytes`);
    });
  }

  for (const [status, outcome] of [
    [503, { starts: [8], errors: 0 }],
    [403, { starts: [], errors: 1 }],
  ]) {
    it(`${outcome.errors ? 'reports' : 'retries'} a ${status} while reading ahead`, async () => {
      const file = join(await mediaFolder('episode'), 'episode.mp4');
      let ours = 0;
      context.site.routes['/flaky.mp4'] = (request, response) =>
        request.headers['sec-fetch-dest'] === 'empty' && ++ours === 2
          ? response.writeHead(status).end()
          : send(request, response, { file });
      const { starts, errors } = await run('songOfFile', { src: '/flaky.mp4' });
      assert.deepEqual({ starts, errors: errors.length }, outcome);
      for (const error of errors) assert.match(error, /flaky\.mp4: .*403/);
    });
  }

  for (const [fault, outcome, errors] of [
    ['copying an append', 'webaudio', 0],
    ['decoding', 'webaudio', 1],
    ['reading decoded audio', 'webaudio', 1],
    ['decoding, and then WebAudio', 'unsupported', 1],
    ['patching, as the prototypes are frozen', 'webaudio', 0],
  ]) {
    it(`plays on after a failure in ${fault}`, async () => {
      const seen = await run('fault', { fault, page: 'strict' });
      assert.deepEqual(seen, { outcome, errors: Array(errors).fill('injected') });
    });
  }
});

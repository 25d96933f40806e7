import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { request } from 'node:http';
import { resolve } from 'node:path';
import { after, test } from 'node:test';
import { decodeAudio } from '../../../plugin/node/ffmpeg/audio.ts';
import { ffmpeg, ffprobe, picture, X264 } from '../cli/media.js';
import { enterWorkspace, list, near, until, write } from '../cli/run.js';
import { assertError, startServe } from './harness.js';

enterWorkspace();
const server = await startServe('songs');
after(() => server.stop());

const lend = (body, query = '') => server.ask(`api/audio${query}`, { method: 'POST', body });
const beepAt = (time) => ['-f', 'lavfi', '-i', `aevalsrc='gte(t,${time})*sin(6000*t)/2':s=48000:d=2`];

/** When the beep starts, on the clock of `douki match`. */
async function beepTime(path, audioTrack) {
  for await (const { channels, sampleRate, time } of await decodeAudio(path, { audioTrack })) {
    const index = channels[0].findIndex((sample) => Math.abs(sample) > 0.05);
    if (index >= 0) return time + index / sampleRate;
  }
}

for (const [file, codec] of [
  ['late.mkv', 'ac3'],
  ['late.ts', 'ac3'],
  ['late.mp4', 'eac3'],
]) {
  test(`the chosen track of ${file} comes back as FLAC, on the command line's clock`, async () => {
    ffmpeg(
      picture(3),
      beepAt(0.2),
      '-itsoffset 0.5',
      beepAt(1),
      `-map 0 -map 1 -map 2 ${X264} -c:a ${codec} -ac 6`,
      file,
    );
    const answer = await lend(readFileSync(file), '?track=1');
    assert.equal(answer.status, 200);
    const { streams } = ffprobe('-show_streams', write('lent.mka', answer.bytes));
    assert.deepEqual(
      streams.map((each) => [each.codec_name, each.channels, Number(each.start_time)]),
      [['flac', 1, 0]],
    );
    const time = await beepTime('lent.mka');
    near(time, await beepTime(file, 1), 0.002);
    near(time, 1.5, 0.03);
  });
}

test('media that cannot be used is refused with the reason, and no path', async () => {
  ffmpeg(picture(1), X264, 'mute.mkv');
  assertError(await lend(readFileSync('mute.mkv')), 400, 'no-audio');
  assertError(await lend(readFileSync('late.mkv'), '?track=2'), 400, 'invalid-argument', /no audio track 2/);
  assertError(await lend('', '?track=-1'), 400, 'invalid-argument', /whole number/);
  assertError(await lend('not media'), 400, 'invalid-media', /^[^/]*$/);
});

test('a playlist is refused, since it would have ffmpeg read other files', async () => {
  const playlist = `#EXTM3U\n#EXT-X-TARGETDURATION:3\n#EXTINF:3,\n${resolve('late.ts')}\n#EXT-X-ENDLIST\n`;
  assertError(await lend(playlist), 400, 'invalid-media');
  assertError(await lend('ffconcat version 1.0\nfile late.ts\n'), 400, 'invalid-media', /whitelist/);
});

test('a cancelled upload leaves no file behind', async () => {
  const uploads = () => list('.tmp').filter((path) => path.endsWith('upload'));
  await until(() => uploads().length === 0);
  const upload = request(`${server.url}api/audio`, { method: 'POST' }).on('error', () => undefined);
  upload.write(readFileSync('late.mkv'));
  await until(() => uploads().length === 1);
  upload.destroy();
  await until(() => uploads().length === 0);
  assert.equal((await server.ask('server.json')).status, 200);
  assert.equal(server.output.stderr, '');
});

test('without ffmpeg it says so, and how to install it', async (t) => {
  const bare = await startServe('songs', [], { env: { PATH: resolve('songs') } });
  t.after(() => bare.stop());
  assert.equal((await bare.ask('server.json')).json().ffmpeg, false);
  assertError(await bare.ask('api/audio', { method: 'POST', body: 'x' }), 501, 'ffmpeg-missing', /install/);
});

test('with channels=2, a side that is inverted does not cancel the other', async () => {
  ffmpeg(beepAt(1), '-af pan=stereo|c0=c0|c1=-1*c0 inverted.wav');
  near(await beepTime(write('lent.mka', (await lend(readFileSync('inverted.wav'), '?channels=2')).bytes)), 1, 0.01);
  assertError(await lend('x', '?channels=3'), 400, 'invalid-argument');
});

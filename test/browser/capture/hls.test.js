import assert from 'node:assert/strict';
import { after, before, describe, it } from 'node:test';
import { openPlaylist } from '../../../plugin/browser/capture/hls/playlist-audio.ts';
import { choosePlaylists, parsePlaylist } from '../../../plugin/browser/capture/hls/playlist.ts';
import { cached, copyOfMasters, ffmpeg, HLS, masters } from '../../support/episode.js';
import { serve } from '../../support/server.js';
import { mediaFolder } from './media.js';

const NO_TRACK = { index: -1, count: 0 };
const variant = (name, bandwidth, more) => [`#EXT-X-STREAM-INF:BANDWIDTH=${bandwidth},${more}`, name];
const rendition = (name, more) => `#EXT-X-MEDIA:TYPE=AUDIO,GROUP-ID="a",NAME="${name}",${more}`;
const playlist = (...lines) => ['#EXTM3U', ...lines.flat()].join('\r\n');

describe('choosing an HLS playlist to read', () => {
  const AV = 'CODECS="avc1.4d400b,mp4a.40.2"';
  const choose = (text, playing = NO_TRACK) =>
    Object.values(choosePlaylists(parsePlaylist(text, 'http://localhost/'), playing)).map((url) => url.slice(17));
  const dubbed = playlist(
    rendition('Muxed', 'LANGUAGE="fr"'),
    rendition('English', 'LANGUAGE="en",DEFAULT=YES,URI="en"'),
    rendition('Japanese', 'LANGUAGE="ja",URI="ja"'),
    variant('low', 100, `${AV},AUDIO="a"`),
  );

  it('takes the smallest variant', () => {
    assert.deepEqual(choose(playlist(variant('high', 900, AV), variant('low', 100, AV))), ['low', 'low']);
  });

  it('takes an audio-only variant, and the clock from one with a picture', () => {
    const text = playlist(variant('low', 100, AV), variant('sound', 50, 'CODECS="mp4a.40.2"'));
    assert.deepEqual(choose(text), ['sound', 'low']);
  });

  for (const [how, playing, expected] of [
    ['the default, if the element lists none', NO_TRACK, 'en'],
    ['the playing one by its name', { index: 0, count: 3, label: 'Japanese' }, 'ja'],
    ['the playing one by its language', { index: 0, count: 3, language: 'ja' }, 'ja'],
    ['the playing one by its place', { index: 2, count: 3, label: '', language: '' }, 'ja'],
    ['the variant, if the playing one is inside it', { index: 0, count: 3, label: 'Muxed' }, 'low'],
  ]) {
    it(`of the renditions, takes ${how}`, () => assert.equal(choose(dubbed, playing)[0], expected));
  }
});

describe('reading HLS ahead', () => {
  const routes = {};
  let site;
  before(async () => {
    for (const name of ['episode', 'separate-ts', 'aes', 'qualities']) routes[`/${name}/`] = await mediaFolder(name);
    routes['/odd/'] = await cached('hls-odd', async (folder) => {
      await ffmpeg(folder, await copyOfMasters(), HLS, '-hls_segment_type fmp4 -hls_flags single_file ranges.m3u8');
      await ffmpeg(folder, await copyOfMasters(), '-output_ts_offset 95432', HLS, 'wrap.m3u8');
      await ffmpeg(folder, ['-i', (await masters()).video], '-c copy', HLS, 'silent.m3u8');
    });
    site = await serve(routes);
  });
  after(() => site.close());

  async function open(path, text) {
    if (text) routes[path] = text;
    site.requests.length = 0;
    const get = (url, headers) => fetch(url, { headers });
    return openPlaylist(await get(site.url + path), site.url + path, get, new AbortController().signal, NO_TRACK);
  }
  const read = async (path, start, end, text) => (await open(path, text)).read(start, end);
  const fetched = (pattern) =>
    site.requests.map(({ path }) => path.split('/').at(-1)).filter((name) => pattern.test(name));
  const summary = ({ frames }) => frames.map(({ time, data }) => `${time.toFixed(2)} ${data.length}`);
  const vod = (...lines) => playlist(...lines, '#EXT-X-ENDLIST');
  const segment = (path) => ['#EXTINF:2,', path];

  for (const [name, path] of Object.entries({
    'fragmented MP4': '/episode/fmp4/index.m3u8',
    'byte ranges of one file': '/odd/ranges.m3u8',
    'AES-128': '/aes/index.m3u8',
    'timestamps that wrap': '/odd/wrap.m3u8',
    'separate audio': '/separate-ts/index.m3u8',
  })) {
    it(`finds the same frames at the same times in ${name} as in MPEG-TS`, async () => {
      const [expected, { frames }] = [await read('/episode/ts/index.m3u8', 9, 13), await read(path, 9, 13)];
      assert.equal(expected.frames.length, 188);
      assert.deepEqual(
        frames.map(({ data }) => data),
        expected.frames.map(({ data }) => data),
      );
      assert.ok(
        frames.every(({ time }, i) => Math.abs(time - expected.frames[i].time) < 0.002),
        `${frames[0].time} ${expected.frames[0].time}`,
      );
    });
  }

  it('gives each frame once in reads that follow on, and says where the audio ends', async () => {
    const file = await open('/episode/ts/index.m3u8');
    const [first, second] = [await file.read(22, 25), await file.read(25, 29)];
    assert.deepEqual([first.last, second.last], [false, true]);
    assert.deepEqual([first, second].flatMap(summary), summary(await file.read(22, 29)));
  });

  it('downloads only the audio around a seek, and one segment of video for the clock', async () => {
    await read('/separate-ts/index.m3u8', 21.5, 23.5);
    assert.deepEqual(fetched(/\.ts$/), ['audio0.ts', 'video0.ts', 'audio10.ts', 'audio11.ts']);
  });

  it('follows a change of sample rate at a discontinuity', async () => {
    const text = vod(segment('/qualities/high0.ts'), '#EXT-X-DISCONTINUITY', segment('/qualities/low5.ts'));
    const { frames } = await read('/rates.m3u8', 0, 4, text);
    assert.deepEqual(
      [1, 3].map((at) => frames.find(({ time }) => time > at).config.sampleRate),
      [48000, 32000],
    );
  });

  it('says that a stream has no audio', async () => assert.equal(await open('/odd/silent.m3u8'), 'no-audio'));

  for (const [name, text, message] of [
    ['is live', playlist(segment('a.ts')), /live stream/],
    ['has encrypted samples', vod('#EXT-X-KEY:METHOD=SAMPLE-AES,URI="k"', segment('a.ts')), /encrypted samples/],
    ['names a missing segment', vod(segment('gone.ts')), /404/],
    ['names a segment that is no media', vod(segment('/aes/index.m3u8')), /not MPEG-TS/],
    ['is a web page', '<!doctype html>', /#EXTM3U/],
  ]) {
    it(`says why, if the playlist ${name}`, () => assert.rejects(read('/bad.m3u8', 0, 2, text), message));
  }
});

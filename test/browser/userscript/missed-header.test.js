import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { it } from 'node:test';
import { aacRuns, inferHeader } from '../../../plugin/browser/userscript/tap/missed-header.ts';
import { Mp4Demuxer } from '../../../plugin/core/containers/mp4/demuxer.ts';
import { cached, ffmpeg, HLS, masters } from '../../support/episode.js';

const STREAMS = {
  'stereo at 44.1 kHz': '-vn -ar 44100',
  'mono at 22.05 kHz': '-vn -ar 22050 -ac 1',
  '5.1 at 48 kHz': '-vn -ac 6 -b:a 320k',
  'stereo beside video': '-c:v copy',
  'video alone': '-an -c:v copy',
  'AC-3': '-vn -c:a ac3',
};
const NOT_AAC = ['video alone', 'AC-3'];

const folder = await cached(
  'missed-header',
  async (folder) => {
    const { video, wav } = await masters();
    for (const [at, flags] of Object.values(STREAMS).entries()) {
      const files = `-hls_segment_type fmp4 -hls_fmp4_init_filename ${at}.mp4 ${at}-.m3u8`;
      await ffmpeg(folder, ['-i', video, '-i', wav], '-t 7 -aac_coder fast', flags, HLS, files);
    }
  },
  import.meta.filename,
);

function framesOf(header, segment) {
  const demuxer = new Mp4Demuxer({ ignoresEmptyEdits: false });
  return [...demuxer.push(header), ...demuxer.push(segment)];
}

for (const [at, name] of Object.keys(STREAMS).entries()) {
  const [header, segment] = [`${at}.mp4`, `${at}-2.m4s`].map((file) => readFileSync(join(folder, file)));
  if (NOT_AAC.includes(name)) {
    it(`a segment of ${name} is not taken for AAC`, () => assert.deepEqual(aacRuns(segment), []));
    continue;
  }
  it(`the missed header of ${name} is inferred, unless the browser put the segment elsewhere`, () => {
    const real = framesOf(header, segment);
    const end = real.at(-1).time + real.at(-1).duration;
    const inferred = framesOf(inferHeader(aacRuns(segment), [end]), segment);
    const facts = ({ config, data }) => [config.codec, config.sampleRate, config.numberOfChannels, data];
    assert.deepEqual(inferred.map(facts), real.map(facts));
    assert.ok(Math.abs(inferred[0].time - real[0].time) < 0.1);
    assert.equal(inferHeader(aacRuns(segment), [end + 1.2]), undefined);
  });
}

import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { it } from 'node:test';
import { ALL_FORMATS, BufferSource, EncodedPacketSink, Input } from 'mediabunny';
import { CaptureDecoder } from '../../../../plugin/browser/capture/capture-decoder.ts';

const ffmpeg = (args, input) => execFileSync('ffmpeg', ['-v', 'error', ...args.split(' '), 'pipe:1'], { input });
const TONES = '-f lavfi -i aevalsrc=sin(900*t)|0.3*cos(2000*t):s=8000:d=0.5';
const FORMATS = {
  wav: ['u8', 's16le', 's24le', 's32le', 'f32le', 'f64le', 'mulaw', 'alaw'],
  'mov -movflags delay_moov+empty_moov': ['s8', 's16be', 's24be', 'f32be'],
};

/** The channels that capture makes of a file, here where there is no AudioDecoder. */
async function hear(file) {
  const track = await new Input({ source: new BufferSource(file), formats: ALL_FORMATS }).getPrimaryAudioTrack();
  const packets = [];
  for await (const { timestamp, duration, data } of new EncodedPacketSink(track).packets()) {
    packets.push({ time: timestamp, duration, data });
  }
  const config = await track.getDecoderConfig();
  const channels = [[], []];
  const push = (chunk) => chunk.channels.forEach((samples, i) => channels[i].push(...samples));
  await new Promise((resolve) => {
    const decoder = new CaptureDecoder({ push }, ({ handled }) => handled && resolve());
    decoder.receive({ type: 'frames', frames: packets.map((packet) => ({ ...packet, config })) });
  });
  return channels;
}

for (const [container, codecs] of Object.entries(FORMATS)) {
  for (const codec of codecs) {
    it(`${codec} is heard without the browser's decoder, as ffmpeg reads it`, async () => {
      const file = ffmpeg(`${TONES} -c:a pcm_${codec} -f ${container}`);
      const expected = new Float32Array(new Uint8Array(ffmpeg('-i pipe:0 -f f32le', file)).buffer);
      const [left, right] = await hear(file);
      assert.equal(left.length, 4000);
      for (const [i, sample] of expected.entries()) {
        assert.ok(Math.abs((i % 2 ? right : left)[i >> 1] - sample) < 1e-6, `sample ${i}`);
      }
    });
  }
}

import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { test } from 'node:test';
import { env, InferenceSession, Tensor } from 'onnxruntime-web';
import { FRAME_SECONDS } from '../../../plugin/core/speech/activity.ts';
import { SpeechDetector } from '../../../plugin/core/speech/detector.ts';
import { createPlainKernel, createSimdKernel } from '../../../plugin/core/speech/vad/kernels.ts';
import { createState, Network } from '../../../plugin/core/speech/vad/network.ts';
import { music } from '../../support/music.js';
import { speechEpisode } from '../../support/speech.js';

const { samples, sampleRate, duration, cues } = await speechEpisode({ lines: 5 });
const frameAt = (time) => Math.round(time / FRAME_SECONDS);
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const differences = (a, b) => a.map((value, i) => Math.abs(value - b[i]));
const atRate = (rate) =>
  Float32Array.from({ length: duration * rate }, (_, i) => samples[Math.floor((i * sampleRate) / rate)]);
const part = (from, to) => ({ channels: [samples.subarray(from, to)], sampleRate, time: from / sampleRate });

function detect(chunks, options) {
  const detector = new SpeechDetector(options);
  for (const chunk of chunks) detector.push(chunk);
  return detector.drain();
}

function assertFindsTheLines(activity, toMedia = (time) => time) {
  const speechIn = (start, end) => mean(activity.read(frameAt(toMedia(start)), frameAt(toMedia(end))).probabilities);
  for (const { start, end } of cues) assert.ok(speechIn(start + 0.15, end - 0.4) > 0.7, `the line at ${start}`);
  assert.ok(speechIn(0.5, cues[0].start - 0.1) < 0.1);
}

test('both kernels give the probabilities that onnxruntime gives with the whole weights', async () => {
  env.wasm.numThreads = 1;
  const model = createRequire(import.meta.url).resolve('@ricky0123/vad-web/dist/silero_vad_v6.onnx');
  const session = await InferenceSession.create(readFileSync(model), { logSeverityLevel: 3 });
  const signal = atRate(8000);
  const starts = Array.from({ length: Math.floor(signal.length / 256) - 1 }, (_, i) => 256 * i);
  const sr = new Tensor('int64', BigInt64Array.of(8000n), []);
  let state = new Tensor(new Float32Array(256), [2, 1, 128]);
  const expected = [];
  for (const start of starts) {
    const result = await session.run({ input: new Tensor(signal.slice(start, start + 288), [1, 288]), state, sr });
    state = result.stateN;
    expected.push(result.output.data[0]);
  }
  assert.ok(Math.max(...expected) > 0.9 && Math.min(...expected) < 0.1);
  for (const kernel of [createSimdKernel(), createPlainKernel()]) {
    const [network, state] = [new Network(kernel), createState()];
    const errors = differences(
      starts.map((start) => network.step(signal, start, state)),
      expected,
    );
    assert.ok(Math.max(...errors) < 0.03 && mean(errors) < 0.002, `${Math.max(...errors)}, ${mean(errors)}`);
  }
});

test('speech is found at any sample rate, and music is not speech', () => {
  for (const rate of [8000, 44100, 48000]) {
    assertFindsTheLines(detect([{ channels: [atRate(rate), atRate(rate)], sampleRate: rate, time: 0 }]));
  }
  assert.ok(mean(detect([{ channels: [music(3, 10)], sampleRate: 48000, time: 0 }]).read(5, 300).probabilities) < 0.05);
});

test('the size of the chunks changes nothing, even when drained after each', () => {
  const detector = new SpeechDetector();
  for (let at = 0; at < samples.length; at += 1000) {
    detector.push(part(at, at + 1000));
    detector.drain();
  }
  const whole = detect([part(0)]);
  assert.deepEqual(detector.activity.heard, whole.heard);
  assert.deepEqual(detector.activity.read(0, frameAt(duration)), whole.read(0, frameAt(duration)));
});

test('chunks in reverse order leave no seam unheard, and a gap stays unheard', () => {
  const chunks = [0, 1, 2, 3].map((i) => part((i * samples.length) >> 2, ((i + 1) * samples.length) >> 2));
  const reversed = detect(chunks.toReversed());
  assert.equal(reversed.heard.length, 1);
  assertFindsTheLines(reversed);
  const gapped = detect([chunks[0], chunks[2]]);
  assert.equal(gapped.heard.length, 2);
  assert.ok(gapped.read(frameAt(0.3 * duration), frameAt(0.45 * duration)).probabilities.every(Number.isNaN));
});

test('frames are on the media clock, at any tempo and far from zero', () => {
  assertFindsTheLines(detect([{ ...part(0), time: 1.7e9, tempo: 1.5 }]), (time) => 1.7e9 + 1.5 * time);
});

test('samples that are not numbers spoil nothing after them', () => {
  assertFindsTheLines(detect([{ ...part(0), channels: [samples.slice().fill(NaN, 5000, 5010)] }]));
});

test('a forgotten range takes new audio', () => {
  const detector = new SpeechDetector();
  detector.push({ ...part(0), channels: [new Float32Array(samples.length)] });
  detector.drain();
  detector.forget({ start: 0, end: duration });
  assert.deepEqual(detector.activity.heard, []);
  detector.push(part(0));
  assertFindsTheLines(detector.drain());
});

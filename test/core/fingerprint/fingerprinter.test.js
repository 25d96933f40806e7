import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import fc from 'fast-check';
import { kernelFor } from '../../../plugin/core/fingerprint/load-kernel.ts';
import { Fingerprinter } from '../../../plugin/core/fingerprint/fingerprinter.ts';
import { designLowPass } from '../../../plugin/core/fingerprint/low-pass.ts';
import { chunk, shuffle, silence, song, split } from '../match/audio.js';
import { music } from '../../support/music.js';

function fingerprint(chunks, options) {
  const fingerprinter = new Fingerprinter(options);
  for (const each of [chunks].flat()) fingerprinter.push(each);
  return fingerprinter.finish();
}

describe('the fingerprinter', () => {
  it('runs on the SIMD kernel here', () => assert.notEqual(kernelFor(true), kernelFor(false)));

  for (const sampleRate of [8000, 44100, 48000]) {
    it(`stores a beep at ${sampleRate} Hz as its frame and its frequency in half bins`, () => {
      const beeps = Array.from({ length: 40 }, (_, i) => [25 * (i + 1), 21 + 11 * i]);
      const samples = new Float32Array(17 * sampleRate).map((_, n) => {
        const time = n / sampleRate;
        const [tcode, hcode] = beeps[Math.round(time / 0.4) - 1] ?? [0, 0];
        return 0.5 * Math.exp(-(((time - tcode * 0.016) / 0.03) ** 2)) * Math.sin(2 * Math.PI * hcode * 7.8125 * time);
      });
      const { codes } = fingerprint(chunk(samples, 0, sampleRate)).fingerprint;
      const peaks = Array.from({ length: codes.length / 2 }, (_, i) => [codes[2 * i], codes[2 * i + 1]]);
      for (const [tcode, hcode] of beeps) {
        assert.deepEqual(
          peaks.filter(([t, h]) => Math.abs(t - tcode) < 8 && Math.abs(h - hcode) < 8),
          [[tcode, hcode]],
        );
      }
    });
  }

  for (const wasm of [true, false]) {
    it(`decimates by three as the general resampler does, ${wasm ? 'with' : 'without'} SIMD`, () => {
      const kernel = kernelFor(wasm);
      const { input, filter, signal } = kernel.workspace;
      const { weights, taps, phases, isThirdBand } = designLowPass(24000);
      assert.ok(isThirdBand);
      input.set(music(3, 1, 24000));
      filter.set(weights);
      kernel.resample(0, 2000, 0, 3, 0, taps, phases);
      const general = signal.slice(0, 2000);
      signal.fill(0);
      kernel.decimateByThree(0, 2000);
      assert.ok(general.some((sample) => Math.abs(sample) > 0.01));
      assert.ok(general.every((sample, i) => Math.abs(sample - signal[i]) < 1e-6));
    });
  }

  it('gives the same fingerprint whatever the chunk sizes and order', () => {
    const samples = music(3, 8, 44100);
    const whole = fingerprint(chunk(samples, 0, 44100));
    assert.equal(whole.duration, 8);
    const lengths = fc.array(fc.integer({ min: 300, max: 300000 }), { minLength: 1, maxLength: 5 });
    const property = fc.property(lengths, fc.nat(), (sizes, seed) => {
      assert.deepEqual(fingerprint(shuffle(split(samples, sizes, 44100), seed)), whole);
    });
    fc.assert(property, { seed: 1, numRuns: 25 });
  });

  it('obeys its options and records them', () => {
    const usual = fingerprint(chunk(song)).fingerprint;
    const dense = fingerprint(chunk(song), { timeRadius: 4, binRadius: 6 }).fingerprint;
    const narrow = fingerprint(chunk(song), { minFrequency: 500, maxFrequency: 1000 }).fingerprint;
    assert.ok(dense.codes.length > 1.2 * usual.codes.length);
    assert.deepEqual(dense.parameters, { ...usual.parameters, timeRadius: 4, binRadius: 6 });
    assert.ok(narrow.codes.every((code, i) => i % 2 === 0 || (code >= 64 && code <= 128)));
  });

  it('names an option that it cannot take', () => {
    for (const options of [{ timeRadius: 2 }, { binRadius: 6.5 }, { hop: 64 }, { minFrequency: 3900 }]) {
      const message = new RegExp(Object.keys(options)[0]);
      assert.throws(() => new Fingerprinter(options), { code: 'invalid-argument', message });
    }
  });

  it('refuses silence and a section that is too short', () => {
    assert.throws(() => fingerprint(chunk(silence(30))), { code: 'unusable-audio', message: /silent/ });
    assert.throws(() => fingerprint(chunk(song.subarray(0, 8000))), { code: 'unusable-audio', message: /too short/ });
    assert.throws(() => fingerprint([]), { code: 'unusable-audio' });
  });
});

import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { describe, it } from 'node:test';
import { Matcher } from '../../../plugin/core/match/matcher.ts';
import { music } from '../../support/music.js';
import {
  assertMatches,
  chunk,
  hear,
  join,
  library,
  mix,
  noise,
  part,
  RATE,
  scene,
  sectionOf,
  silence,
  song,
} from './audio.js';

const PAL = 25 / (24000 / 1001);
const framed = (...parts) => chunk(join(scene(1, 7.3), ...parts, scene(2, 6)));

function stretched(samples, tempo) {
  const raw = ['-f', 'f32le', '-ar', `${RATE}`, '-ac', '1'];
  const input = Buffer.from(samples.buffer);
  const output = execFileSync('ffmpeg', ['-v', 'error', ...raw, '-i', '-', '-af', `atempo=${tempo}`, ...raw, '-'], {
    input,
    maxBuffer: 2 ** 26,
  });
  return new Float32Array(new Uint8Array(output).buffer);
}

describe('the matcher places a song', () => {
  it('from its first sample to its last', () => {
    const matches = hear(framed(song));
    assertMatches(matches, [[7.3, 47.3, 0]], { edge: 0.002 });
    assert.equal(matches[0].rate, 1);
    assert.ok(matches[0].confidence > 0.95 && matches[0].confidence <= 1);
  });

  for (const sampleRate of [11025, 16000, 22050, 44100, 48000, 96000]) {
    it(`at ${sampleRate} Hz`, () => {
      assertMatches(hear(chunk(music(1, 10, sampleRate), 3, sampleRate)), [[3, 13, 0]]);
    });
  }

  it('in the centre channel alone of 5.1', () => {
    const channels = Array.from({ length: 6 }, (_, i) => (i === 2 ? song : silence(40)));
    assertMatches(hear({ channels, sampleRate: RATE, time: 0 }), [[0, 40, 0]]);
  });

  it('50 dB quieter', () => assertMatches(hear(chunk(song.map((x) => x / 316))), [[0, 40, 0]]));

  it('under louder sound', () => {
    assertMatches(hear(framed(mix(mix(song, scene(3, 40), 1.5), noise(1, 40, 0.05)))), [[7.3, 47.3, 0]]);
  });

  it('with a cut', () => {
    const matches = hear(framed(part(song, 0, 15), part(song, 22.5, 40)));
    assertMatches(matches, [
      [7.3, 22.3, 0],
      [22.3, 39.8, 22.5],
    ]);
    assert.equal(matches[0].end, matches[1].start);
  });

  it('with two video frames cut out', () => {
    assertMatches(hear(framed(part(song, 0, 20), part(song, 20.083, 40))), [
      [7.3, 27.3, 0],
      [27.3, 47.217, 20.083],
    ]);
  });

  it('around an ad break', () => {
    assertMatches(hear(framed(part(song, 0, 18), scene(3, 9), part(song, 18, 40))), [
      [7.3, 25.3, 0],
      [34.3, 56.3, 18],
    ]);
  });

  it('twice in a row', () =>
    assertMatches(hear(framed(song, song)), [
      [7.3, 47.3, 0],
      [47.3, 87.3, 0],
    ]));

  it('from the middle', () => assertMatches(hear(chunk(join(part(song, 25, 40), scene(1, 5)))), [[0, 15, 25]]));

  it('from three seconds of it', () => assertMatches(hear(framed(part(song, 20, 23))), [[7.3, 10.3, 20]]));

  it('by its verses, when its choruses are the same recording', () => {
    const chorus = part(song, 0, 10);
    const whole = join(chorus, part(song, 10, 18), chorus, part(song, 18, 26), chorus);
    assertMatches(hear(framed(part(whole, 12, 46)), [sectionOf('song', whole)]), [[7.3, 41.3, 12]]);
  });

  it('but not the bars after it that repeat its backing', () => {
    const sung = mix(song, scene(4, 40), 1.5);
    assertMatches(hear(framed(sung, part(song, 10, 20)), [sectionOf('song', sung)]), [[7.3, 47.3, 0]]);
  });

  it('and a true reprise of a part of it', () => {
    assertMatches(hear(framed(song, part(song, 10, 20))), [
      [7.3, 47.3, 0],
      [47.3, 57.3, 10],
    ]);
  });

  it('across a pause in it, and from the start of a silent lead-in', () => {
    const whole = join(silence(3), part(song, 0, 10), silence(6), part(song, 10, 20));
    assertMatches(hear(framed(whole), [sectionOf('song', whole)]), [[7.3, 36.3, 0]]);
  });

  for (const time of [-5, 5 * 3600 + 0.123, 1.8e9]) {
    it(`at media time ${time}`, () => assertMatches(hear(chunk(song, time)), [[time, time + 40, 0]]));
  }

  for (const rate of [1.001, PAL, 1 / PAL, 0.903, 1.017, 1.096]) {
    it(`resampled to ${rate.toFixed(4)} times its speed`, () => {
      assertMatches(hear(chunk(music(1, 40, RATE / rate), 9)), [[9, 9 + 40 / rate, 0, rate]]);
    });
  }

  for (const rate of [PAL, 0.92]) {
    it(`at ${rate.toFixed(4)} times its speed and its own pitch`, () => {
      assertMatches(hear(framed(stretched(song, rate))), [[7.3, 7.3 + 40 / rate, 0, rate]], { place: 0.021 });
    });
  }

  for (const tempo of [0.5, 2]) {
    it(`heard from a player at speed ${tempo}`, () => {
      assertMatches(hear({ ...chunk(stretched(song, tempo), 5), tempo }), [[5, 45, 0]], { place: 0.042 });
    });
  }

  for (const options of [
    { timeRadius: 4, binRadius: 6 },
    { timeRadius: 12, binRadius: 24, maxFrequency: 2000 },
  ]) {
    it(`fingerprinted with ${JSON.stringify(options)}`, () => {
      assertMatches(hear(framed(song), [sectionOf('song', song, options)]), [[7.3, 47.3, 0]]);
    });
  }

  it('and also a longer section that holds it', () => {
    const episode = framed(song);
    const matches = hear(episode, [...library, sectionOf('film', episode.channels[0])]);
    assertMatches(matches.slice(0, 1), [[0, 53.3, 0]], { section: 'film' });
    assertMatches(matches.slice(1), [[7.3, 47.3, 0]]);
  });

  it('the same with and without WebAssembly', () => {
    const left = music(1, 30, 44100 / PAL);
    const audio = [
      { channels: [left, music(7, 30, 44100).subarray(0, left.length)], sampleRate: 44100, time: 2 },
      chunk(music(2, 20, 48000), 40, 48000),
    ];
    const matches = hear(audio);
    assert.deepEqual(
      matches.map(({ section }) => section),
      ['song', 'other'],
    );
    assert.deepEqual(hear(audio, library, { wasm: false }), matches);
  });
});

describe('the matcher finds nothing', () => {
  it('in other music', () => assert.deepEqual(hear(chunk(join(...[1, 2, 3, 4].map((n) => scene(n, 40))))), []));
  it('in noise', () => assert.deepEqual(hear(chunk(noise(1, 60, 0.3))), []));
  it('in samples that are not numbers', () => assert.deepEqual(hear(chunk(silence(10).fill(NaN))), []));

  it('in silence, though a section has silence in it', () => {
    const section = sectionOf('song', join(silence(20), part(song, 0, 5)));
    assert.deepEqual(hear(chunk(silence(60)), [section]), []);
  });

  it('in dither, though a section has the very same dither in it', () => {
    const dither = noise(1, 20, 2 ** -17);
    assert.deepEqual(hear(chunk(dither), [sectionOf('song', join(dither, part(song, 0, 5)))]), []);
  });
});

describe('the matcher refuses', () => {
  const altered = (change) => () =>
    new Matcher([{ ...library[0], fingerprint: { ...library[0].fingerprint, ...change } }]);

  it('a fingerprint of another kind or grid', () => {
    assert.throws(altered({ name: 'chroma' }), { code: 'unsupported-version', message: /"song".*"chroma"/ });
    const parameters = { ...library[0].fingerprint.parameters, hop: 256 };
    assert.throws(altered({ parameters }), { code: 'unsupported-version', message: /hop 256/ });
  });

  it('peaks that no audio could give', () => {
    for (const codes of [[5, 9, 4, 9], [1, 512], [2 ** 31, 9], [1], Array(1000).fill(7)]) {
      assert.throws(altered({ codes: Uint32Array.from(codes) }), { code: 'corrupt' });
    }
  });

  it('a malformed chunk, by the field at fault', () => {
    const faults = [{ channels: [] }, { channels: [song, silence(1)] }, { sampleRate: 0 }, { time: NaN }, { tempo: 9 }];
    for (const fault of faults) {
      const message = new RegExp(Object.keys(fault)[0]);
      assert.throws(() => hear({ ...chunk(song), ...fault }), { code: 'invalid-argument', message });
    }
  });
});

import assert from 'node:assert/strict';
import { Fingerprinter } from '../../../plugin/core/fingerprint/fingerprinter.ts';
import { Matcher } from '../../../plugin/core/match/matcher.ts';
import { music, seededRandom } from '../../support/music.js';

export const RATE = 8000;

export const chunk = (samples, time = 0, sampleRate = RATE) => ({ channels: [samples], sampleRate, time });
export const part = (samples, from, to) => samples.subarray(Math.round(from * RATE), Math.round(to * RATE));
export const silence = (seconds) => new Float32Array(Math.round(seconds * RATE));
export const mix = (a, b, gain = 1) => a.map((sample, i) => sample + gain * b[i]);

export function noise(seed, seconds, level) {
  const random = seededRandom(seed);
  return silence(seconds).map(() => level * (2 * random() - 1));
}

export function join(...parts) {
  const all = new Float32Array(parts.reduce((sum, { length }) => sum + length, 0));
  parts.reduce((at, samples) => (all.set(samples, at), at + samples.length), 0);
  return all;
}

/** Splits audio into chunks whose lengths go round the given ones. */
export function split(samples, lengths, sampleRate = RATE) {
  const chunks = [];
  for (let at = 0; at < samples.length; at += chunks.at(-1).channels[0].length) {
    chunks.push(chunk(samples.subarray(at, at + lengths[chunks.length % lengths.length]), at / sampleRate, sampleRate));
  }
  return chunks;
}

export function shuffle(list, seed) {
  const random = seededRandom(seed);
  const keyed = list.map((item) => ({ item, key: random() }));
  return keyed.sort((a, b) => a.key - b.key).map(({ item }) => item);
}

export function sectionOf(name, samples, options) {
  const fingerprinter = new Fingerprinter(options);
  fingerprinter.push(chunk(samples));
  return { name, ...fingerprinter.finish() };
}

export const song = music(1, 40, RATE);
export const scene = (seed, seconds) => music(100 + seed, seconds, RATE);
export const library = [sectionOf('song', song), sectionOf('other', music(2, 30, RATE))];

export function hear(chunks, sections = library, options = {}) {
  const matcher = new Matcher(sections, options);
  for (const each of [chunks].flat()) matcher.push(each);
  return matcher.matches();
}

/** Each expected match is [start, end, sectionStart, rate]. */
export function assertMatches(matches, expected, { edge = 0.3, place = 0.002, section = 'song' } = {}) {
  const message = `found ${JSON.stringify(matches)}`;
  assert.equal(matches.length, expected.length, message);
  matches.forEach((match, i) => {
    const [start, end, sectionStart, rate = 1] = expected[i];
    assert.equal(match.section, section, message);
    assert.ok(Math.abs(match.start - start) <= edge && Math.abs(match.end - end) <= edge, message);
    for (const time of [start, end]) {
      const error = match.sectionStart + (time - match.start) * match.rate - (sectionStart + (time - start) * rate);
      assert.ok(Math.abs(error) <= place, `${error} s off at ${time} s; ${message}`);
    }
  });
}

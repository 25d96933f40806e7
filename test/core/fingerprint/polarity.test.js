import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Fingerprinter } from '../../../plugin/core/fingerprint/fingerprinter.ts';
import { Polarity } from '../../../plugin/core/fingerprint/polarity.ts';
import { music } from '../../support/music.js';

const RATE = 8000;
const [song, other] = [music(1, 12, RATE), music(2, 12, RATE)];
const mixed = (gain, otherGain = 0) => song.map((sample, i) => gain * sample + otherGain * other[i]);
const silence = mixed(0);

function codesOf(channels) {
  const fingerprinter = new Fingerprinter();
  fingerprinter.push({ channels, sampleRate: RATE, time: 0 });
  return fingerprinter.finish().fingerprint.codes;
}

/** Each second's sign for the last channel, when the audio comes in chunks of this size. */
function signsOf(channels, size) {
  const polarity = new Polarity();
  const signs = [];
  for (let at = 0; at < song.length; at += size) {
    const chunk = channels.map((samples) => samples.subarray(at, at + size));
    const turned = polarity.align(chunk, RATE).at(-1) !== chunk.at(-1);
    signs[Math.floor(at / RATE)] = turned ? '-' : '+';
  }
  return signs.join('');
}

test('an inverted channel gives the fingerprint of the sound as it should be, in stereo and in 5.1', () => {
  assert.deepEqual(codesOf([song, mixed(-1)]), codesOf([song, song]));
  const rest = [other, silence, silence, silence];
  assert.deepEqual(codesOf([song, mixed(-1), ...rest]), codesOf([song, song, ...rest]));
});

test('ordinary audio is left alone: wide, one-sided, or with quiet surrounds out of phase', () => {
  for (const channels of [
    [song, other],
    [mixed(1, 1), mixed(1, -1)],
    [song, silence],
    [song, song, mixed(-0.3)],
  ]) {
    for (const size of [128, 4096]) assert.equal(signsOf(channels, size), '++++++++++++');
  }
});

test('real stereo with one side inverted is turned round within seconds', () => {
  assert.match(signsOf([mixed(1, 0.3), mixed(-1, 0.3)], 1024), /^\+{0,2}-+$/);
});

test('only the stretch that is inverted is turned round', () => {
  const partly = song.map((sample, i) => (i >= 4 * RATE && i < 8 * RATE ? -sample : sample));
  assert.equal(signsOf([song, partly], 1000), '++++----++++');
});

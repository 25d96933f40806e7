import assert from 'node:assert/strict';
import { test } from 'node:test';
import { tryAudioTracks } from '../../../plugin/core/season/audio-tracks.ts';
import { DoukiError } from '../../../plugin/core/util/errors.ts';

/** Tries tracks that each give their outcome, or throw it. */
async function trial(outcomes, forSpeech) {
  const passedOver = [];
  const { track, results } = await tryAudioTracks([...outcomes.keys()], {
    forSpeech,
    listen: async (number) => (outcomes[number] instanceof Error ? Promise.reject(outcomes[number]) : outcomes[number]),
    isFinal: (outcome) => outcome === 'fits',
    onPassedOver: (number) => passedOver.push(number),
  });
  return { track, heard: results.length, passedOver };
}

const broken = new DoukiError('invalid-media', 'it cannot be decoded');

test('audio tracks are heard until one fits, and the first stands if none does', async () => {
  assert.deepEqual(await trial(['no', 'fits', 'fits']), { track: 1, heard: 2, passedOver: [] });
  assert.deepEqual(await trial(['no', 'no']), { track: 0, heard: 2, passedOver: [] });
});

test('a track that cannot be heard is passed over, unless all are so or the work was cancelled', async () => {
  assert.deepEqual(await trial([broken, 'no', broken]), { track: 1, heard: 1, passedOver: [0, 2] });
  await assert.rejects(trial([broken, new DoukiError('no-audio', 'it is empty')]), broken);
  await assert.rejects(trial([new DoukiError('ffmpeg-missing', 'no ffmpeg'), 'fits']), { code: 'ffmpeg-missing' });
  await assert.rejects(trial(['no', new DOMException('cancelled', 'AbortError'), 'fits']), { name: 'AbortError' });
});

test('a commentary is heard for speech only when it comes first', async () => {
  const [main, commentary] = [undefined, 'Commentary'].map((label) => ({ language: 'en', isDefault: false, label }));
  assert.equal((await trial(['no', 'fits', 'fits'], [main, commentary, main])).track, 2);
  assert.equal((await trial(['fits', 'fits'], [commentary, main])).track, 0);
});

import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { shortfallOf } from '../../../plugin/core/containers/shortfall.ts';
import { sourceOf } from '../../support/byte-source.js';
import { cached, ffmpeg } from '../../support/episode.js';

/** How each is written, and whether zeros in it are surely no sound. The picture lasts twice as long as the sound. */
const FILES = {
  'a.mkv': ['-map 0 -map 1 -c:v mpeg4 -c:a flac', true],
  'a.mp4': ['-map 0 -map 1 -c:v mpeg4 -c:a alac -movflags faststart', true],
  'index-last.mp4': ['-map 0 -c:a alac', true],
  'a.flac': ['-map 0', true],
  'a.avi': ['-map 0 -map 1 -c:v mpeg4 -c:a pcm_s16le'],
  'a.wav': ['-map 0'],
  'a.mp3': ['-map 0'],
};

const folder = await cached(
  'shortfall',
  (folder) =>
    ffmpeg(
      folder,
      '-f lavfi -i anoisesrc=d=10:r=32000 -f lavfi -i color=s=32x32:r=1:d=20',
      ...Object.entries(FILES).map(([name, [args]]) => `${args} ${name}`),
      '-map 0 -seekable 0 piped.wav -map 0 -live 1 -c:a flac live.mka',
    ),
  import.meta.filename,
);

const said = (bytes) => shortfallOf(sourceOf(bytes));

describe('a file that holds less than its header says', () => {
  for (const [name, [, showsBlanks]] of Object.entries(FILES)) {
    it(`is told from a whole ${name}`, async () => {
      const whole = readFileSync(join(folder, name));
      const cut = Math.round(0.55 * whole.length);
      assert.equal(await said(whole), undefined);
      assert.equal(await said(Buffer.concat([whole, Buffer.from('TAG'.padEnd(128))])), undefined);
      assert.match(await said(whole.subarray(0, cut)), /it holds 5\d% of what its header says/);
      if (showsBlanks) assert.match(await said(whole.fill(0, cut)), /it holds 5\d%/);
    });
  }

  it('is not one whose writer could not go back to give a size', async () => {
    for (const name of ['piped.wav', 'live.mka']) assert.equal(await said(readFileSync(join(folder, name))), undefined);
  });
});

import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { test } from 'node:test';
import { createSections, DoukiError, loadLibrary, matchMedia, saveSections, syncMedia } from 'videojs-douki/node';
import { linesOf, lyrics, script, writeWav } from '../cli/media.js';
import { assertPlaced, enterWorkspace, list, read, write } from '../cli/run.js';

enterWorkspace();

async function songLibrary(folder) {
  const subtitles = [{ file: write('lyrics.ass', script(lyrics('OP', 0))), language: 'en' }];
  const sections = await createSections(writeWav('song.wav', [1, 28]), { subtitles });
  assert.deepEqual(await saveSections(sections, folder), [`${folder}/song.douki`]);
  return loadLibrary([folder, 'absent.douki']);
}

test('a program makes a library, matches with it and syncs', async () => {
  const library = await songLibrary('songs');
  assert.deepEqual(
    library.errors.map((error) => [error instanceof DoukiError, error.code, error.url]),
    [[true, 'not-found', 'absent.douki']],
  );
  const episode = writeWav('episode.wav', [11, 7], [1, 28]);
  const fractions = [];
  assertPlaced(await matchMedia(episode, library, { onProgress: (step) => fractions.push(step.fraction) }), 'song', 7);
  assert.ok(fractions[0] < 0.3 && fractions.at(-1) > 0.9);
  assert.deepEqual((await syncMedia(episode, library, 'episode.ass')).files, ['episode.ass']);
  assert.equal(linesOf(read('episode.ass'))[0].start, 9);
});

for (const step of ['Listening', 'Writing']) {
  test(`a job that is aborted while ${step.toLowerCase()} rejects with the reason and leaves nothing`, async () => {
    const library = await songLibrary(step);
    const controller = new AbortController();
    const onProgress = ({ label }) => label.startsWith(step) && controller.abort(new Error('enough'));
    await assert.rejects(syncMedia('song.wav', library, 'a.mkv', { signal: controller.signal, onProgress }), /enough/);
    assert.ok(!existsSync('a.mkv'));
    assert.deepEqual(
      list('.').filter((path) => /douki-/.test(path)),
      [],
    );
    assert.equal(process.listenerCount('SIGTERM'), 0);
  });
}

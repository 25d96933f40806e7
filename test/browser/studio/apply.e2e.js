import assert from 'node:assert/strict';
import { basename, resolve } from 'node:path';
import { after, before, describe, it } from 'node:test';
import { LYRICS, talk, video, enterFolder, writeInput, writeLibrary } from '../../agreement/inputs.js';
import { BROWSERS } from '../../support/browsers.js';
import { startBrowser, staticHost } from './driver.js';
import { cuesOf } from './media.js';

enterFolder();

const french = { lines: talk('Didier'), language: 'fre', isDefault: true };
const SHOW = {
  'Season 1/01.mkv': video(french, { lines: talk('Ann'), language: 'eng', title: 'English' }),
  'Season 1/02.mkv': video(french, { lines: [...talk('Bob'), ...LYRICS], language: 'eng', title: 'Full Subtitles' }),
  'Season 2/01.mkv': video(french),
};

before(async () => {
  await writeLibrary();
  for (const [path, content] of Object.entries(SHOW)) writeInput(`Show/${path}`, content);
});

for (const name of BROWSERS) {
  describe(`Apply to two seasons, in ${name}`, () => {
    let site, session, studio;
    const rows = () => studio.page.$$eval('.episode', (all) => all.map(({ innerText }) => innerText));

    before(async () => {
      [site, session] = await Promise.all([staticHost(), startBrowser(name)]);
      studio = await session.open(site.studio);
      await studio.show('Apply');
      await studio.give('Add files', resolve('songs/opening.douki'));
    });
    after(async () => {
      await Promise.all([session?.close(), site?.close()]);
      assert.deepEqual(studio.errors, []);
    });

    it('takes a folder from the picker, and tells its episodes apart by their folders', async () => {
      // Firefox lets no test pick a folder.
      await (name === 'firefox' ? studio.drop(resolve('Show')) : studio.give('Choose a folder', resolve('Show')));
      await studio.says('3 of 3 ready');
      assert.deepEqual(
        (await rows()).map((row) => row.split('\n')[0]),
        ['Show/Season 1/01.mkv', '02.mkv', 'Show/Season 2/01.mkv'],
      );
    });

    it('merges with English under any title, and warns of the episode that has none', async () => {
      await studio.choose('Merge with', 'English');
      await studio.says('6 lines · merged with English');
      const [, second, last] = await rows();
      assert.match(second, /already in its subtitles · merged with Full Subtitles/);
      assert.match(last, /It has no subtitles like “English”, so it gets the sections alone/);
      const ticked = await studio.page.$$eval('.episode .badge', (all) => all.map((badge) => badge.matches('.done')));
      assert.deepEqual(ticked, [true, true, false]);
    });

    it('downloads each under a name of its own, with the song once', async () => {
      const saved = await studio.downloadAll('Download MKVs', 3);
      assert.deepEqual(
        saved.map((path) => basename(path)),
        ['02.douki.mkv', 'Season 1 - 01.douki.mkv', 'Season 2 - 01.douki.mkv'],
      );
      const added = await Promise.all(saved.map((path, i) => cuesOf(path, i < 2 ? 2 : 1)));
      assert.deepEqual(
        added.map((cues) => [cues[0].text, cues.length]),
        [
          ['Bob speaks at 0.', 9],
          ['Ann speaks at 0.', 9],
          [LYRICS[0][3], 6],
        ],
      );
    });

    it('says "Saved" only of the episodes whose choices have not changed since', async () => {
      const savedAs = async () => (await rows()).map((row) => /Saved as (.*?) ·/.exec(row)?.[1]);
      await studio.says('Saved 3 episodes');
      assert.deepEqual(await savedAs(), ['Season 1 - 01.douki.mkv', '02.douki.mkv', 'Season 2 - 01.douki.mkv']);
      await studio.choose('When lines collide', 'layer');
      await studio.lacks('Saved as 02');
      assert.deepEqual(await savedAs(), [undefined, undefined, 'Season 2 - 01.douki.mkv']);
    });

    it(
      "writes into a folder that is picked, in the seasons' folders, replacing nothing",
      { skip: name !== 'chromium' },
      async () => {
        // Only the dialog is replaced: the folder is a real one, of the origin's own.
        await studio.page.evaluate(async () => {
          const folder = await (await navigator.storage.getDirectory()).getDirectoryHandle('Out', { create: true });
          const season = await folder.getDirectoryHandle('Season 2', { create: true });
          await season.getFileHandle('01.douki.mkv', { create: true });
          window.showDirectoryPicker = async () => folder;
        });
        await studio.click('Remove 02.mkv');
        await studio.click('MKVs to a folder');
        await studio.says('They are in Out.');
        const written = await studio.page.evaluate(async () => {
          const paths = [];
          for await (const [season, folder] of await window.showDirectoryPicker()) {
            for await (const [name, file] of folder) if ((await file.getFile()).size) paths.push(`${season}/${name}`);
          }
          return paths.sort();
        });
        assert.deepEqual(written, ['Season 1/01.douki.mkv', 'Season 2/01_2.douki.mkv']);
      },
    );
  });
}

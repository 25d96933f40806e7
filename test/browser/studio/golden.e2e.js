// The fixture is all that the studio of commit 3828485 had stored in Chromium after work on three files. It stands for
// people's projects: if a test here fails, the code is at fault. Only the font's bytes are replaced, by its name.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { after, before, describe, it } from 'node:test';
import { readDouki } from '../../../plugin/core/format/douki-reader.ts';
import { plainCues } from '../../../plugin/core/subtitles/plain-cues.ts';
import { BROWSERS } from '../../support/browsers.js';
import { assertNear } from './checks.js';
import { douki, startBrowser, staticHost } from './driver.js';
import { episodes, FONT, LYRICS, SONG } from './media.js';
import { dumpStorage, loadStorage } from './stored.js';

const GOLDEN = JSON.parse(readFileSync(new URL('fixtures/golden-storage.json', import.meta.url)), (key, value) =>
  key === 'base64' && value === 'DejaVuSerif.ttf' ? readFileSync(FONT, 'base64') : value,
);

function idOf(fileName) {
  const records = GOLDEN.databases[0].stores.projects;
  return records.find(({ key, value }) => key[1] === 'source' && value.name === fileName).key[0];
}

for (const name of BROWSERS) {
  describe(`the first release's studio projects, in ${name}`, () => {
    let file, site, session, studio;
    before(async () => {
      const routes = { '/empty.html': '<!doctype html><main>Empty</main>' };
      [file, site, session] = await Promise.all([episodes(), staticHost(routes), startBrowser(name)]);
      studio = await session.open(`${site.url}/empty.html`);
      await studio.page.evaluate(loadStorage, GOLDEN);
      await studio.page.goto(site.studio);
    });
    after(async () => {
      await Promise.all([session?.close(), site?.close()]);
      assert.deepEqual(studio.errors, []);
    });

    it('give a finished section, with its tracks, styles and font, without the media', async () => {
      await studio.choose('File to work on', idOf('first.mkv'));
      await studio.says('song.pt-BR.srt');
      const made = await studio.download('Download .douki');
      const { name, duration, source, tracks, fonts } = readDouki(readFileSync(made));
      assert.deepEqual([name, duration, source], ['オープニング <1>', 24, { file: 'first.mkv', start: 6 }]);
      assert.deepEqual(
        tracks.map(({ language, script }) => [language, plainCues(script).map(({ start }) => start)]),
        [
          ['ja-Latn', LYRICS.map(({ start }) => start)],
          ['pt-BR', [4]],
        ],
      );
      assert.match(tracks[1].script, /Canção número dois/);
      assert.equal(fonts.length, 1);
      const [match] = JSON.parse(await douki('match', file('second.mp4'), made, '--json'));
      assertNear(match.start - match.sectionStart, SONG.inSecond, 0.003);
    });

    it('remember a section that was silent, and one that was trimmed after it was fingerprinted', async () => {
      await studio.choose('File to work on', idOf('hush.wav'));
      await studio.says('the section is silent');
      await studio.choose('File to work on', idOf('second.mp4'));
      await studio.says('Open second.mp4 again to finish this section');
      assert.deepEqual([await studio.valueOf('Name'), await studio.valueOf('Start')], ['Trimmed since', '0:15.50']);
    });

    it('are stored as they were after being opened', async () => {
      await studio.idle();
      assert.deepEqual(await studio.page.evaluate(dumpStorage), GOLDEN);
    });
  });
}

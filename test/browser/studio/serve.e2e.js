import assert from 'node:assert/strict';
import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, before, describe, it } from 'node:test';
import { fileURLToPath } from 'node:url';
import { unzipSync } from 'fflate';
import { readDouki } from '../../../plugin/core/format/douki-reader.ts';
import { writeDouki } from '../../../plugin/core/format/douki-writer.ts';
import { until } from '../../node/cli/run.js';
import { BROWSERS } from '../../support/browsers.js';
import { serve } from '../../support/server.js';
import { assertAccessible } from './accessibility.js';
import { assertNear, assertUntouched } from './checks.js';
import { DIST, douki, doukiServe, hasYellow, startBrowser } from './driver.js';
import { cuesOf, episodes, SONG } from './media.js';

const TOKEN = 'a-long-enough-test-token';
const NAME = '<i>Opening</i> #1/2?';
const PLAYER_PAGE = `<!doctype html>
<link rel="stylesheet" href="video.css">
<video class="video-js" width="640" height="360" src="second.mp4" preload="auto" muted></video>
<script src="video.js"></script>
<script src="dist/videojs-douki.js"></script>`;

for (const name of BROWSERS) {
  describe(`the studio under douki serve in ${name}`, () => {
    let file, session, local, community, site, studio;
    const folder = (name) => join(session.folder, name);
    const checkLooks = () => name === 'chromium' && assertAccessible(studio.page);

    before(async () => {
      [file, session] = await Promise.all([episodes(), startBrowser(name)]);
      for (const name of ['local', 'community']) mkdirSync(folder(name));
      [local, community, site] = await Promise.all([
        doukiServe(folder('local')),
        doukiServe(folder('community'), ['--host', '127.0.0.1'], { DOUKI_TOKEN: TOKEN }),
        serve({
          '/index.html': PLAYER_PAGE,
          '/second.mp4': { file: file('second.mp4') },
          '/video.js': { file: fileURLToPath(import.meta.resolve('video.js/dist/video.min.js')) },
          '/video.css': { file: fileURLToPath(import.meta.resolve('video.js/dist/video-js.min.css')) },
          '/dist/': DIST,
        }),
      ]);
    });
    after(() => Promise.all([session, local, community, site].map((part) => part?.close())));

    it('gives a first-time visitor a finished MKV in one click and a download', async () => {
      studio = await session.open(local.url);
      await checkLooks();
      await studio.click('Try it with a sample');
      await studio.control('Download MKV');
      await studio.idle();
      await checkLooks();
      const mkv = await studio.download('Download MKV');
      await assertUntouched(join(DIST, 'site/studio/sample/episode.mp4'), mkv);
      assert.ok((await cuesOf(mkv)).length > 10);
    });

    it('borrows ffmpeg for AC-3, and saves into the folder', async () => {
      await studio.show('Make');
      await studio.openMedia(file('ac3.mkv'));
      await studio.click('Save to folder');
      await studio.says('Saved opening');
      await checkLooks();
      assert.ok(['douki.json', 'opening.douki'].every((saved) => readdirSync(folder('local')).includes(saved)));
      const [match] = JSON.parse(await douki('match', file('second.mp4'), folder('local'), '--json'));
      // AC-3 has 5 ms of priming, which ffmpeg does not always record.
      assertNear(match.start - match.sectionStart, SONG.inSecond, 0.008);
    });

    it('replaces a saved section only when told to', async () => {
      const saved = () => readDouki(readFileSync(join(folder('local'), 'opening.douki'))).duration;
      await studio.type('End', '26');
      await studio.click('Save to folder');
      await studio.says('Replacing deletes the library’s section from ac3.mkv');
      assertNear(saved(), 24, 0.02);
      await studio.click('Replace it');
      // The notice of the first saving may still be showing.
      await until(() => saved() < 23);
      await studio.idle();
      await studio.says('Saved opening');
      assertNear(saved(), 20, 0.02);
    });

    it('keeps a second show’s opening beside the first, when its file is dropped on Share', async () => {
      const first = readFileSync(join(folder('local'), 'opening.douki'));
      const source = { file: '[Group] Night Ferry - 01 [720p].mkv', start: 0 };
      writeFileSync(folder('opening.douki'), writeDouki({ ...readDouki(first), source, tracks: [] }));
      await studio.show('Share');
      await studio.drop(folder('opening.douki'));
      await studio.says('with subtitles that yours lacks');
      await checkLooks();
      assert.equal(await studio.valueOf('New name'), 'Night Ferry opening');
      await studio.page.keyboard.press('Enter');
      await studio.says('Saved Night Ferry opening');
      assert.deepEqual(readFileSync(join(folder('local'), 'opening.douki')), first);
      assert.deepEqual(readDouki(readFileSync(join(folder('local'), 'Night Ferry opening.douki'))).source, source);
      await studio.click('Remove Night Ferry opening');
      await studio.click('Remove for good');
      await studio.says('Removed Night Ferry opening');
    });

    it('removes the section that was chosen, once, and drops rows that others removed', async () => {
      const saved = readDouki(readFileSync(folder('local/opening.douki')));
      const theme = writeDouki({ ...saved, name: 'theme', tracks: [{ ...saved.tracks[0], language: 'en' }] });
      const paths = ['a', 'b', 'c', 'd'].map((show) => folder(`local/${show}/theme.douki`));
      for (const path of paths) {
        mkdirSync(join(path, '..'));
        writeFileSync(path, theme);
      }
      await studio.type('Search the library', 'theme english');
      await studio.says('4 sections');
      await studio.click('Remove theme');
      await studio.doubleClick('Remove for good', () => studio.says('3 sections'));
      await studio.idle();
      assert.deepEqual(paths.map(existsSync), [false, true, true, true]);
      assert.doesNotMatch(await studio.text('.listing'), /Remove for good/);

      rmSync(paths[1]);
      await studio.click('Remove theme');
      await studio.click('Remove for good');
      await studio.says('theme had already been removed');
      await studio.says('2 sections');
      assert.deepEqual(paths.map(existsSync), [false, false, true, true]);

      for (const path of paths.slice(2)) rmSync(path);
      await studio.page.evaluate(() => dispatchEvent(new Event('focus')));
      await studio.says('No section matches');
    });

    it('takes a double click for one click, but on a control that repeats', async () => {
      await studio.show('Make');
      await studio.type('End', '25');
      await studio.doubleClick('Save to folder');
      await studio.says('The library already has');
      await studio.click('Replace it');
      await studio.lacks('The library already has');
      await studio.says('Saved opening');
      await studio.idle();
      assert.equal(await studio.page.$('dialog'), null);

      const rows = () => studio.page.$$eval('[aria-label="Sections"] .row', (all) => all.length);
      const before = await rows();
      await studio.doubleClick('Add section');
      await studio.idle();
      assert.equal(await rows(), before + 1);
      await studio.doubleClick('Remove section');
      await studio.idle();
      assert.equal(await rows(), before);

      await studio.doubleClick('Mute', () => studio.control('Unmute'));
      await studio.control('Mute');
    });

    it('offers the shows’ names for two openings in one library', async () => {
      copyFileSync(file('first.mkv'), folder('Lantern.Days.S01E01.mkv'));
      await studio.show('Make');
      await studio.openMedia(folder('Lantern.Days.S01E01.mkv'));
      await studio.click('Download library');
      await studio.says('Name these after their shows?');
      const files = unzipSync(readFileSync(await studio.download('Rename and go on')));
      assert.deepEqual(Object.keys(files), ['ac3 opening.douki', 'Lantern Days opening.douki', 'douki.json']);
    });

    it('applies the served folder to a video with AC-3', async () => {
      await studio.show('Apply');
      await studio.click('My sections');
      await studio.openMedia(file('ac3.mkv'));
      await assertUntouched(file('ac3.mkv'), await studio.download('Download MKV'));
      await studio.close();
    });

    it('publishes to a community library only with its token', async () => {
      studio = await session.open(community.url);
      await studio.says('This library has no sections yet.');
      await studio.show('Make');
      await studio.openMedia(file('first.mkv'));
      await studio.type('Name', NAME);
      await studio.show('Share');
      await studio.type('Upload token', 'a guess');
      await studio.says('Refused');
      assert.doesNotMatch(await studio.text('[aria-label="My sections"]'), /Publish/);
      await studio.type('Upload token', TOKEN);
      await studio.click('Publish');
      await studio.control(`Copy the sync URL of ${NAME}`);
      await studio.idle();
      await checkLooks();
    });

    it('searches the library and downloads from it', async () => {
      await studio.type('Search the library', 'ending');
      await studio.says('No section matches “ending”.');
      await studio.type('Search the library', 'opening');
      await studio.page.waitForSelector('.listing a');
      assert.equal(readDouki(readFileSync(await studio.download(`Download ${NAME}`))).name, NAME);
    });

    it('copies a sync URL that plays through player.douki() on another origin', async () => {
      await studio.page.evaluate(() => (navigator.clipboard.writeText = async (text) => void (window.copied = text)));
      await studio.click(`Copy the sync URL of ${NAME}`);
      const ofSection = await (await studio.until(() => window.copied)).jsonValue();
      assert.match(ofSection, /\.douki$/);

      const page = await session.browser.newPage();
      for (const syncUrl of [ofSection, await studio.valueOf('Sync URL')]) {
        await page.goto(`http://localhost:${site.port}/`);
        await page.evaluate(
          (syncUrl, time) => {
            const player = window.videojs(document.querySelector('video'));
            window.douki = player.douki({ syncUrl });
            player.ready(() => player.currentTime(time));
          },
          syncUrl,
          SONG.inSecond + 5,
        );
        await page
          .waitForFunction(hasYellow, { polling: 50, timeout: 120_000 }, true)
          .catch(async () =>
            assert.fail(await page.evaluate(() => JSON.stringify([window.douki.state, window.douki.matches]))),
          );
        const [match] = await page.evaluate(() => window.douki.matches);
        assert.equal(match.section, NAME);
        assertNear(match.start - match.sectionStart, SONG.inSecond, 0.021);
      }
      await page.close();
    });

    it('asks for the token again once it is refused, and then sends the file that waited', async () => {
      await studio.page.bringToFront();
      await community.close();
      const args = ['--host', '127.0.0.1', '--port', new URL(community.url).port];
      community = await doukiServe(folder('community'), args, { DOUKI_TOKEN: `new-${TOKEN}` });
      await studio.drop(folder('local/opening.douki'));
      await studio.says('Unlocking publishes opening.douki');
      assert.doesNotMatch(await studio.text(), /You can publish/);
      await studio.type('Upload token', `new-${TOKEN}`);
      await studio.says('Published opening');
      await studio.says('2 sections');
      await studio.click('Remove opening');
      await studio.click('Remove for good');
      await studio.says('1 section');
    });

    it('removes a section after asking', async () => {
      await studio.click(`Remove ${NAME}`);
      await studio.click('Remove for good');
      await studio.says('No section matches');
      assert.deepEqual((await (await fetch(`${community.url}library/douki.json`)).json()).sections, []);
      await studio.close();
    });
  });
}

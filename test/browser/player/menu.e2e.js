/* global axe, douki, player, stage, video, videojs */
import assert from 'node:assert/strict';
import { after, before, describe, it } from 'node:test';
import { BROWSERS, launch } from '../../support/browsers.js';
import { SCRIPT, songDouki } from '../../support/episode.js';
import { openPage, serveSite, STREAM } from './site.js';

const NAME = '<img src=x onerror=alert(1)>';
const tracks = [
  { language: 'en', script: SCRIPT },
  { language: 'ja-Latn', label: '<b>Rōmaji</b>', script: SCRIPT.replaceAll('Line', 'Gyō') },
];

for (const name of BROWSERS) {
  describe(`The video.js controls in ${name}`, () => {
    let browser;
    let site;
    before(async () => {
      browser = await launch(name);
      site = await serveSite({
        '/song.douki': await songDouki({ name: NAME, tracks }),
        '/axe.js': { file: 'node_modules/axe-core/axe.min.js' },
      });
    });
    after(() => Promise.all([browser.close(), site.close()]));

    async function open(context) {
      const page = await openPage(context, browser, site.url);
      await page.evaluate(async (stream) => {
        localStorage.clear();
        globalThis.video = video;
        video.className = 'video-js';
        globalThis.player = videojs(video, { controls: true, inactivityTimeout: 0, userActions: { hotkeys: true } });
        globalThis.douki = player.douki({ syncUrl: '/song.douki', renderer: 'text-track', language: 'en' });
        player.src(stream);
        await player.play();
        player.pause();
        await stage.until(() => douki.matches[0]?.end > 19.9);
        await stage.seek(video, 9);
      }, STREAM);
      return page;
    }

    const focused = (page) =>
      page.evaluate(() => document.activeElement.getAttribute('aria-label') ?? document.activeElement.textContent);
    const press = async (page, ...keys) => {
      for (const key of keys) await page.keyboard.press(key);
    };

    it('can be worked by keyboard alone, and pass axe', async (context) => {
      const page = await open(context);
      const state = () => page.evaluate(() => douki.state);
      await page.focus('.vjs-douki-button');
      await press(page, 'Enter');
      assert.equal(await focused(page), 'Show subtitles');

      await page.addScriptTag({ url: '/axe.js' });
      const { violations, passes } = await page.evaluate(() => axe.run('.vjs-douki, .vjs-douki-marks'));
      assert.deepEqual(violations, []);
      assert.ok(passes.some(({ id }) => id === 'aria-required-children'));

      await press(page, 'ArrowDown', 'ArrowDown');
      assert.equal(await focused(page), '<b>Rōmaji</b>');
      await press(page, 'Enter');
      assert.equal(await focused(page), 'Synced subtitles');
      await page.evaluate(() => stage.until(() => stage.plainLines(video)[0] === 'Gyō 1'));

      await press(page, 'ArrowUp', 'ArrowUp', 'ArrowUp', ' ', ' ');
      assert.equal(await focused(page), 'Later');
      assert.equal((await state()).delay, 0.2);
      assert.equal(await page.$eval('.vjs-douki [aria-live]', (el) => el.textContent), 'Subtitle delay: +0.2 s');
      await press(page, 'ArrowDown', 'Enter', 'Home', 'Enter');
      assert.deepEqual(await state().then(({ delay, enabled }) => [delay, enabled]), [0, false]);

      await press(page, ' ', 'Escape');
      assert.equal(await page.$eval('.vjs-douki-button:focus', (el) => el.ariaExpanded), 'false');
      assert.ok(await page.evaluate(() => player.paused()), 'the player’s own hotkeys saw none of it');
    });

    it('mark the match, are translated, show names as text, and download the synced script', async (context) => {
      const page = await open(context);
      const [from, to] = await page.evaluate(() => {
        const [mark, bar] = ['.vjs-douki-mark', '.vjs-progress-holder'].map((selector) =>
          document.querySelector(selector).getBoundingClientRect(),
        );
        return [mark.left, mark.right].map((x) => ((x - bar.left) / bar.width) * player.duration());
      });
      assert.ok(Math.abs(from - 8) < 0.3 && Math.abs(to - 20) < 0.3, `marked from ${from} to ${to}`);

      await page.evaluate(() => {
        videojs.addLanguage('pt', { 'Download subtitles': 'Baixar legendas', 'Found: {1}': 'Achei: {1}' });
        player.language('pt');
        HTMLAnchorElement.prototype.click = async function () {
          globalThis.saved = { name: this.download, text: await (await fetch(this.href)).text() };
        };
      });
      await page.click('.vjs-douki-button');
      assert.equal(await page.$eval('.vjs-douki-status', (el) => el.textContent), `Achei: ${NAME}`);
      assert.equal(await page.$eval('.vjs-douki [role=menuitemradio]', (el) => el.textContent), 'inglês');
      await page.click('.vjs-douki ::-p-text(Baixar legendas)');
      const saved = await page.evaluate(() => stage.until(() => globalThis.saved));
      assert.equal(saved.name, 'Episode 1 a b.ass');
      assert.match(saved.text, /^Dialogue: 0,0:00:11\.\d\d,0:00:13\.\d\d,.*Line 2/m);
    });
  });
}

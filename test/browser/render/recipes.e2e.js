/* global refused, stage, video */
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { after, before, describe, it } from 'node:test';
import { BROWSERS, launch } from '../../support/browsers.js';
import { episode, SONG, songDouki } from '../../support/episode.js';
import { openPage, serveSite } from '../player/site.js';
import { scriptOf } from '../player/stage.js';
import { recipeRoutes, RECIPES } from './recipes.js';
import { captionRows } from './screenshot.js';

/** Each player's seek bar. The React recipe has the browser's own, which no selector reaches. */
const SEEK_BARS = {
  'Shaka Player': '.shaka-seek-bar',
  Plyr: '[data-plyr=seek]',
  Vidstack: 'media-time-slider',
  ArtPlayer: '.art-control-progress-inner',
  'media-chrome': 'media-time-range',
  React: null,
};

/** Two rows, from 12 to 92 pixels above the bottom: every seek bar here runs through them. */
const SCRIPT = scriptOf([0, 12, String.raw`Upper row\NLower row`]);

/** Finds the page's video, as the global `video`, and waits for a line on it. */
function showLine(page, source = '') {
  return page.evaluate(
    async (source, time) => {
      const find = () => document.querySelector('hls-video')?.nativeEl ?? document.querySelector('video');
      await stage.until(() => find()?.readyState > 0 && find().currentSrc.includes(source));
      globalThis.video = find();
      // Some players show no seek bar before the first play.
      await video.play();
      video.pause();
      await stage.seek(video, time);
    },
    source,
    SONG.start + 1,
  );
}

/** What the page would have fetched from elsewhere. Chromium refuses a web font even if nothing is set in it. */
function outsideRequests(page) {
  return page.evaluate(() => {
    const inUse = [...document.querySelectorAll('*')].map((one) => getComputedStyle(one).fontFamily.toLowerCase());
    const usesWebFont = [...document.fonts].some(({ family }) => inUse.join().includes(family.toLowerCase()));
    return refused
      .filter((event) => usesWebFont || event.effectiveDirective !== 'font-src')
      .map((event) => event.blockedURI);
  });
}

const untilInk = (page) => page.evaluate(() => stage.until(() => stage.inkOf(video)));

for (const name of BROWSERS) {
  describe(`The recipes in ${name}`, () => {
    let browser;
    let media;
    before(async () => {
      const folder = await episode();
      const file = { file: join(folder, 'episode.mp4') };
      media = {
        '/episode/': join(folder, 'fmp4'),
        '/blank.mp4': file,
        '/episode-1.mp4': file,
        '/episode-2.mp4': file,
        '/subtitles/opening.douki': await songDouki({ tracks: [{ language: 'en', script: SCRIPT }] }),
      };
      browser = await launch(name);
    });
    after(() => browser.close());

    async function open(context, recipe) {
      const site = await serveSite({ ...media, ...(await recipeRoutes(recipe)) });
      context.after(site.close);
      return openPage(context, browser, site.url);
    }

    for (const [player, recipe] of Object.entries(RECIPES)) {
      it(`draw above the seek bar of ${player}, and contact no other host`, async (context) => {
        assert.ok(player in SEEK_BARS);
        const page = await open(context, recipe);
        await showLine(page);
        await untilInk(page);
        await page.mouse.move(200, 100);
        await page.evaluate((selector) => {
          const barTop = () =>
            selector
              ? document.querySelector(selector)?.getBoundingClientRect().top
              : video.getBoundingClientRect().bottom - 60;
          return stage.until(() => stage.inkOf(video)?.bottom <= barTop(), 'the line is above the seek bar');
        }, SEEK_BARS[player]);

        if (recipe.html.includes('"next"') || recipe.script.includes('"next"')) {
          await page.click('#next');
          await showLine(page, 'episode-2');
          await untilInk(page);
          assert.equal((await page.$$('canvas.douki-overlay')).length, 1);
        }

        // The browser's own controls count for as long as the pointer is over them.
        await page.mouse.move(780, 580);
        await page.evaluate(async () => {
          await video.play();
          const gap = () => video.getBoundingClientRect().bottom - stage.inkOf(video)?.bottom;
          await stage.until(() => gap() < 25, 'the line returns as the controls hide');
        });
        assert.deepEqual(await outsideRequests(page), []);
      });
    }

    it('show a text track in Plyr, which hides the browser’s captions', async (context) => {
      const script = RECIPES.Plyr.script.replace('{ syncUrl', "{ renderer: 'text-track', syncUrl");
      const page = await open(context, { ...RECIPES.Plyr, script });
      await showLine(page);
      const bar = await page.$eval(SEEK_BARS.Plyr, (bar) => bar.getBoundingClientRect().top);
      await captionRows(page, (rows) => rows.length === 2 && rows[1].bottom <= bar);
    });
  });
}

/* global Douki, Hls, stage, video, videojs */
import assert from 'node:assert/strict';
import { after, before, describe, it } from 'node:test';
import { BROWSERS, launch } from '../../support/browsers.js';
import { captionedEpisode } from './cea-608.js';
import { openPage, serveSite } from './site.js';

/** Each runs in the page, and sets `douki` and `tracks`. */
const PLAYERS = {
  'hls.js': (url) => {
    globalThis.douki = Douki.attach(video, { syncUrl: '/song.douki', storage: null });
    const hls = new Hls({ enableWorker: false });
    hls.loadSource(url);
    hls.attachMedia(video);
    globalThis.tracks = video.textTracks;
  },
  'video.js': async (url) => {
    globalThis.video = video;
    video.className = 'video-js';
    const player = videojs(video);
    globalThis.douki = player.douki({ syncUrl: '/song.douki', storage: null });
    player.src(url);
    await player.play();
    player.pause();
    globalThis.tracks = player.textTracks();
  },
};

/** The rows of the video, on a screenshot, that hold the white of captions and the yellow of our line. */
async function rowsOnScreen(page) {
  const box = await page.evaluate(() => video.getBoundingClientRect().toJSON());
  // The top of the picture has white bars.
  const clip = { x: box.x, y: Math.round(box.y + box.height / 3), width: box.width, height: box.height / 1.5 };
  return page.evaluate(
    async (png) => {
      const image = await createImageBitmap(await (await fetch(`data:image/png;base64,${png}`)).blob());
      const context = new OffscreenCanvas(image.width, image.height).getContext('2d');
      context.drawImage(image, 0, 0);
      const { data } = context.getImageData(0, 0, image.width, image.height - 2);
      const [white, yellow] = [new Set(), new Set()];
      for (let i = 0; i < data.length; i += 4) {
        const row = Math.floor(i / 4 / image.width);
        if (data[i] > 220 && data[i + 1] > 220 && data[i + 2] > 220) white.add(row);
        if (data[i] > 240 && data[i + 1] > 240 && data[i + 2] < 15) yellow.add(row);
      }
      return { white: [...white], yellow: [...yellow] };
    },
    await page.screenshot({ encoding: 'base64', clip, captureBeyondViewport: false }),
  );
}

async function rowsOnce(page, condition) {
  let rows;
  for (let tries = 0; tries < 60; tries++) {
    rows = await rowsOnScreen(page);
    if (rows.yellow.length > 0 && condition(rows)) return rows;
    await new Promise((resolve) => setTimeout(resolve, 100));
  }
  assert.fail(`${condition}: ${JSON.stringify(rows)}`);
}

for (const name of BROWSERS) {
  describe(`In-band CEA-608 captions in ${name}`, () => {
    let browser;
    let site;
    before(async () => {
      [browser, site] = [await launch(name), await serveSite({ '/captioned/': await captionedEpisode() })];
    });
    after(() => Promise.all([browser.close(), site.close()]));

    for (const [playerName, start] of Object.entries(PLAYERS)) {
      it(`have our line clear of them on screen in ${playerName}`, async (context) => {
        const page = await openPage(context, browser, site.url);
        await page.evaluate(start, '/captioned/index.m3u8');
        const setMode = (mode) =>
          page.evaluate(async (mode) => {
            const track = await stage.until(() =>
              Array.from(globalThis.tracks).find(({ kind }) => kind === 'captions'),
            );
            track.mode = mode;
            await stage.seek(video, 9);
            await stage.until(() => stage.inkOf(video));
          }, mode);

        await setMode('hidden');
        const home = await rowsOnce(page, ({ white }) => white.length === 0);
        await setMode('showing');
        const { white } = await rowsOnce(page, ({ white, yellow }) => yellow.at(-1) < white[0]);
        assert.ok(home.yellow.at(-1) > white[0], 'they would have collided');
      });
    }
  });
}

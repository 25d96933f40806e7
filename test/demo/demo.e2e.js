import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { after, before, describe, it } from 'node:test';
import { serveFolder } from '../../scripts/static-server.mjs';
import { ALL_BROWSERS, launch, reasonToSkip } from '../support/browsers.js';

const AXE = readFileSync(fileURLToPath(import.meta.resolve('axe-core/axe.min.js')), 'utf8');

/** Seconds of each episode at which a line of the verse or the chorus is nearly sung, and one with no song. */
const EPISODES = {
  1: { verse: 10.9, chorus: 28, without: 45.5, pieces: 1, speed: '100.0%' },
  2: { verse: 14.9, chorus: 36.9, without: 30.5, pieces: 3, speed: '100.0%' },
  3: { verse: 17.1, chorus: 33.5, without: 5, pieces: 1, speed: '104.3%' },
};

/** Red, green and blue of sung syllables. Unsung ones and the translation are white, so these show karaoke on time. */
const SUNG = { verse: [255, 221, 143], chorus: [255, 196, 216] };

/** Seconds of episode 4: in its first line, and in a pause where the SRT has that line. */
const LATE_LINE = { spoken: 2, shown: 5.15 };
const WHITE = [255, 255, 255];

/** Runs in the page: whether many pixels of the overlay have `colour` or, given none, whether it is blank. */
function overlayShows(colour) {
  const overlay = document.querySelector('canvas.douki-overlay');
  if (!overlay?.width) return false;
  const context = new OffscreenCanvas(overlay.width, overlay.height).getContext('2d');
  context.drawImage(overlay, 0, 0);
  const { data } = context.getImageData(0, 0, overlay.width, overlay.height);
  let count = 0;
  for (let at = 0; at < data.length; at += 4) {
    if (data[at + 3] > 200 && (colour ?? []).every((value, channel) => Math.abs(data[at + channel] - value) < 12))
      count++;
  }
  return colour ? count > 500 : count === 0;
}

for (const name of ALL_BROWSERS) {
  describe(`the demo in ${name}`, { skip: reasonToSkip(name) }, () => {
    let site, browser, page;
    const requests = [];
    const uncaught = [];
    const until = (condition, ...args) => page.waitForFunction(condition, { polling: 100, timeout: 90_000 }, ...args);
    const choose = (group, value) => page.click(`[name=${group}][value="${value}"]`);
    const untilText = (selector, text) =>
      until((selector, text) => document.querySelector(selector).textContent.includes(text), selector, text);

    async function pauseAt(time) {
      await until(() => document.querySelector('video').currentTime > 0);
      await page.$eval('video', (video, time) => void (video.pause(), (video.currentTime = time)), time);
    }

    async function playOwn(stream, sync) {
      await page.$eval('#stream', (input, value) => (input.value = value), stream);
      await page.$eval('#sync', (input, value) => (input.value = value), sync);
      await page.click('#own button');
    }

    before(async () => {
      site = await serveFolder('dist/site');
      browser = await launch(name);
      page = await browser.newPage();
      page.on('request', (request) => requests.push(request.url()));
      page.on('pageerror', (error) => uncaught.push(error.message));
      await page.setViewport({ width: 1200, height: 900 });
      await page.goto(site.url);
      await page.click('.vjs-big-play-button');
    });
    after(() => Promise.all([browser?.close(), site?.close()]));

    // Between them, the two browsers play every episode in both players.
    const players = name === 'chromium' ? ['video.js', 'hls.js', 'video.js'] : ['hls.js', 'video.js', 'hls.js'];
    for (const [number, episode] of Object.entries(EPISODES)) {
      const player = players[number - 1];
      it(`draws the karaoke on episode ${number} in ${player}, and nothing where the song is not`, async () => {
        await choose('episode', number);
        await choose('player', player);
        await untilText('#snippet', player === 'hls.js' ? 'new Hls()' : 'player.douki(');
        for (const part of ['verse', 'chorus']) {
          await pauseAt(episode[part]);
          await until(overlayShows, SUNG[part]);
        }
        await pauseAt(episode.without);
        await until(overlayShows, null);
        await until((count) => document.querySelectorAll('.stream .match').length === count, episode.pieces);
        await untilText('#matches', episode.speed);
        assert.ok(await page.$('.stream .heard'));
        assert.equal(await page.$eval('#errors', (errors) => errors.textContent), '');
      });
    }

    it(`shows episode 4's SRT out of time and then in time in ${players[0]}, and says which`, async () => {
      await choose('episode', 4);
      await choose('player', players[0]);
      await untilText('#snippet', "subtitles: 'media/episode-4.srt'");
      await pauseAt(LATE_LINE.shown);
      await untilText('#status', 'Out of time');
      await until(overlayShows, WHITE);
      await pauseAt(LATE_LINE.spoken);
      await until(overlayShows, null);

      await page.$eval('video', (video) => ((video.playbackRate = 4), video.play()));
      await until(() => /^In time: moved 3\.[3-7] s earlier/.test(document.querySelector('#status').textContent));
      await pauseAt(LATE_LINE.spoken);
      await until(overlayShows, WHITE);
      await pauseAt(LATE_LINE.shown);
      await until(overlayShows, null);

      await page.click('#again');
      await untilText('#status', 'Out of time');
      assert.equal(await page.$eval('#errors', (errors) => errors.textContent), '');
    });

    if (name === 'chromium') {
      it('has no serious axe finding and no sideways scroll, light or dark, wide or narrow', async () => {
        await page.evaluate(AXE);
        for (const [value, width] of Object.entries({ light: 360, dark: 1200 })) {
          await page.emulateMediaFeatures([{ name: 'prefers-color-scheme', value }]);
          await page.setViewport({ width, height: 900 });
          const { violations } = await page.evaluate('axe.run()');
          const serious = violations.filter(({ impact }) => ['serious', 'critical'].includes(impact));
          assert.deepEqual(
            serious.map(({ id, nodes }) => `${id}: ${nodes[0].html}`),
            [],
          );
          assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
        }
      });

      it('plays a stream and an index of the visitor’s own', async () => {
        await playOwn(`${site.url}media/episode-2.mp4`, `${site.url}media/douki.json`);
        await pauseAt(EPISODES[2].verse);
        await until(overlayShows, SUNG.verse);
      });

      it('names a sync URL and a stream that are missing, as text', async () => {
        await playOwn('<b>gone</b>.m3u8', 'gone.douki');
        await untilText('#errors', 'gone.douki: not found');
        await untilText('#errors', '<b>gone</b>.m3u8: ');
        assert.equal(await page.$('#errors b, #snippet b'), null);
      });
    }

    it('has asked no other host for anything, and thrown nothing', () => {
      assert.ok(requests.some((url) => url.endsWith('lantern.douki')));
      assert.deepEqual(
        requests.filter((url) => /^https?:/.test(url) && !url.startsWith(site.url)),
        [],
      );
      assert.deepEqual(uncaught, []);
    });
  });
}

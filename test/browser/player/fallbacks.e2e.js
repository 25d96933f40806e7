/* global douki, errors, stage, video */
import assert from 'node:assert/strict';
import { after, before, describe, it } from 'node:test';
import { BROWSERS, launch } from '../../support/browsers.js';
import { send, serve } from '../../support/server.js';
import { attachOn, openPage, pageWith, playsOn, serveSite } from './site.js';

const SONG = { syncUrl: '/song.douki' };
const missing = (request, response) => response.writeHead(404).end();

const withPolicy = (policy, body) => (request, response) =>
  send(request, response.setHeader('content-security-policy', policy), { body, type: '.html' });

const plainLine = (page) => page.evaluate(() => stage.until(() => stage.plainLines(video)[0]));
const domLine = (page) => page.evaluate(() => stage.until(() => stage.domLines(video)[0]?.text));
const errorCodes = (page) => page.evaluate(() => stage.until(() => errors.length && errors.map(({ code }) => code)));

for (const name of BROWSERS) {
  describe(`Hard places in ${name}`, () => {
    let browser;
    let cdn;
    before(async () => {
      browser = await launch(name);
      cdn = await serve({ '/douki/': 'dist' }, { cors: true });
    });
    after(() => Promise.all([browser.close(), cdn.close()]));

    async function open(context, routes) {
      const site = await serveSite(routes);
      context.after(site.close);
      const page = await openPage(context, browser, site.url);
      return page;
    }

    it('runs its workers and jassub from a CDN', async (context) => {
      const page = await open(context, { '/index.html': pageWith(`${cdn.url}/douki/videojs-douki.js`) });
      await page.evaluate(() => {
        globalThis.answering = new Set();
        globalThis.Worker = class extends Worker {
          constructor(...args) {
            super(...args);
            this.addEventListener('message', () => globalThis.answering.add(this));
          }
        };
      });
      await attachOn(page, SONG);
      await page.evaluate(() => stage.until(() => stage.inkOf(video)));
      assert.deepEqual(await page.evaluate(() => [globalThis.answering.size, errors]), [2, []]);
      await page.evaluate(() => stage.until(() => douki.matches[0].end > 19));
      assert.match(await page.evaluate(() => douki.exportSubtitles()), /Line 4/);
    });

    it('matches on the main thread and draws DOM lines where a policy blocks workers', async (context) => {
      const policy = `script-src 'self' ${cdn.url}; media-src blob:`;
      const html = pageWith(`${cdn.url}/douki/videojs-douki.js`);
      const page = await open(context, { '/index.html': withPolicy(policy, html) });
      await attachOn(page, SONG);
      assert.equal(await domLine(page), 'Line 1');
      assert.deepEqual(await errorCodes(page), ['render-failed']);
      await playsOn(page);
    });

    it('works under Trusted Types', async (context) => {
      const html = pageWith().replace(/<script src="\/videojs.*?<\/script>/, '');
      const policy = "script-src 'self'; require-trusted-types-for 'script'";
      const page = await open(context, { '/index.html': withPolicy(policy, html) });
      await attachOn(page, SONG);
      assert.equal(await domLine(page), 'Line 1');
      await playsOn(page);
    });

    const BROKEN_RENDERERS = {
      'its wasm is missing': { '/dist/jassub-worker.wasm': missing, '/dist/jassub-worker-modern.wasm': missing },
      'its wasm is garbage': { '/dist/jassub-worker.wasm': 'junk', '/dist/jassub-worker-modern.wasm': 'junk' },
      'its worker throws': { '/dist/douki-renderer.js': 'throw new Error("injected")' },
    };
    for (const [failure, routes] of Object.entries(BROKEN_RENDERERS)) {
      it(`gives up jassub for DOM lines when ${failure}`, async (context) => {
        const page = await open(context, routes);
        await attachOn(page, SONG);
        assert.deepEqual(await errorCodes(page), ['render-failed']);
        assert.equal(await domLine(page), 'Line 1');
        assert.equal(await page.$('canvas'), null);
      });
    }

    it('gives up DOM lines for a text track when their file is missing too', async (context) => {
      const page = await open(context, { '/dist/douki-renderer.js': missing, '/dist/douki-dom.js': missing });
      await attachOn(page, SONG);
      assert.equal(await plainLine(page), 'Line 1');
      assert.deepEqual(await errorCodes(page), ['render-failed', 'render-failed']);
      assert.equal(await page.evaluate(() => douki.state.renderer), 'text-track');
    });

    it('reports an engine that cannot be loaded, and lets the video play', async (context) => {
      const page = await open(context, { '/dist/douki-engine.js': missing });
      await attachOn(page, SONG);
      const [{ message }] = await page.evaluate(() =>
        stage.until(() => !douki.state.loading && errors.length && errors),
      );
      assert.match(message, /engine could not be loaded/);
      await playsOn(page);
    });

    it('survives a canvas, a shadow root, a text track and storage that all throw', async (context) => {
      const page = await open(context);
      await page.evaluate(() => {
        function fail() {
          throw new Error('injected');
        }
        HTMLCanvasElement.prototype.transferControlToOffscreen = Element.prototype.attachShadow = fail;
        TextTrack.prototype.addCue = Storage.prototype.getItem = Storage.prototype.setItem = fail;
      });
      await attachOn(page, SONG);
      await page.evaluate(() => stage.until(() => errors.length >= 3));
      await playsOn(page);
      assert.deepEqual(await errorCodes(page), Array(3).fill('render-failed'));
      assert.equal(await page.evaluate(() => (douki.nudge(1), douki.state.delay)), 1);
    });

    it('follows its box into fullscreen, and uses a text track where no canvas can follow', async (context) => {
      const page = await open(context);
      await attachOn(page, SONG);
      await page.evaluate(() => stage.until(() => stage.inkOf(video)));
      await page.addStyleTag({ content: ':fullscreen video { width: 100%; height: 100% }' });
      const onClick = async (action) => {
        await page.evaluate(`void (document.onclick = () => ${action})`);
        await page.click('h1');
      };
      const expectOverlay = () =>
        page.evaluate(() =>
          stage.until(() => {
            const [ink, box] = [stage.inkOf(video), video.getBoundingClientRect()];
            return ink && Math.abs(ink.x + ink.width / 2 - box.x - box.width / 2) < 6 && !video.textTracks.length;
          }),
        );

      await onClick('box.requestFullscreen()');
      await page.evaluate(() => stage.until(() => document.fullscreenElement && video.offsetWidth > 640));
      await expectOverlay();
      await page.evaluate(() => document.exitFullscreen());

      const ways = [['video.requestFullscreen()', 'document.exitFullscreen()']];
      if (await page.evaluate(() => document.pictureInPictureEnabled)) {
        ways.push(['video.requestPictureInPicture()', 'document.exitPictureInPicture()']);
      }
      for (const [enter, leave] of ways) {
        await onClick(enter);
        assert.equal(await plainLine(page), 'Line 1');
        await page.evaluate(leave);
        await expectOverlay();
      }
    });
  });
}

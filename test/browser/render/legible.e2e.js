/* global box, douki, errors, stage, video */
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { after, before, describe, it } from 'node:test';
import { codePointsOf } from '../../../plugin/core/subtitles/fonts/font-usage.ts';
import { createSubsetter } from '../../../plugin/core/subtitles/fonts/subsetter.ts';
import { BROWSERS, launch } from '../../support/browsers.js';
import { SONG, songDouki } from '../../support/episode.js';
import { send } from '../../support/server.js';
import { attachOn, openPage, pageWith, serveSite } from '../player/site.js';
import { GREEN, scriptOf, until, YELLOW } from '../player/stage.js';
import { captionRows, rowsOnScreen } from './screenshot.js';

/** No worker, wasm, inline style, font or HTML string. */
const STRICT = `default-src 'none'; script-src 'self'; connect-src 'self'; img-src 'self'; style-src 'self';
  media-src blob:; require-trusted-types-for 'script'`.replace('\n', '');

const subsetter = await createSubsetter(readFileSync('node_modules/harfbuzzjs/dist/harfbuzz-subset.wasm'));
/** Cut down as a section's fonts are. The serif one has no Arabic. */
const dejaVu = (name) => ({
  name,
  data: subsetter.subset(readFileSync(`node_modules/dejavu-fonts-ttf/ttf/${name}`), codePointsOf('Night song <b>Hاس')),
});
const [SERIF, SANS] = [dejaVu('DejaVuSerif.ttf'), dejaVu('DejaVuSans.ttf')];

/** Gives the event with this text a vertical margin of its own. */
const withMargin = (script, text, margin) => script.replace(`,0,,${text}`, `,${margin},,${text}`);

const untilDomLines = (page, ...texts) =>
  page.evaluate(
    (texts) => stage.until(() => String(stage.domLines(video).map(({ text }) => text)) === texts, texts),
    String(texts),
  );
/** On a busy machine, DOM lines stand in while jassub loads. */
const untilDrawnBy = (page, renderer) =>
  page.evaluate(
    (dom) => stage.until(() => (dom ? stage.domLines(video).length : stage.inkOf(video))),
    renderer === 'dom',
  );
const rendererState = (page) => page.evaluate(() => [douki.state.renderer, douki.state.simplified]);

for (const name of BROWSERS) {
  describe(`Lines in ${name}`, () => {
    let browser;
    before(async () => (browser = await launch(name)));
    after(() => browser.close());

    /** A page that is paused one second into a song with this script. */
    async function open(context, script, { fonts = [], policy, ...options } = {}) {
      const body = pageWith().replace(/<script src="\/videojs.*?<\/script>/, '');
      const site = await serveSite({
        '/song.douki': await songDouki({ tracks: [{ language: 'en', script }], fonts }),
        '/index.html': (request, response) => {
          if (policy) response.setHeader('content-security-policy', policy);
          send(request, response, { body, type: '.html' });
        },
      });
      context.after(site.close);
      const page = await openPage(context, browser, site.url);
      await attachOn(page, { syncUrl: '/song.douki', ...options }, SONG.start + 1);
      return Object.assign(page, { site });
    }

    // Each gives the styles of the video and of its parent, whose box is what can be seen.
    const CROPS = {
      'a wide crop': ['width:700px;height:240px;object-fit:cover', 'width:700px;height:240px'],
      'a portrait crop': ['width:300px;height:480px;object-fit:cover', 'width:300px;height:480px'],
      'a slight crop at the sides': ['width:440px;height:360px;object-fit:cover', 'width:440px;height:360px'],
      'a zoom inside overflow: hidden': ['scale:1.5', 'width:640px;height:360px;overflow:hidden'],
    };
    for (const renderer of ['auto', 'dom']) {
      it(`stay whole and in view under every crop, with the ${renderer} renderer`, async (context) => {
        // The green ends show that neither end of the longest row, nor the last row, is cut off.
        const [green, yellow] = [String.raw`{\c&H00FF00&}`, String.raw`{\c}`];
        const text = String.raw`{\b1}One\NTwo\N${green}H${yellow}ow far the lanterns drift tonig${green}H\NH`;
        const page = await open(context, scriptOf([0, 9, text]), { renderer });
        await untilDrawnBy(page, renderer);
        for (const [crop, styles] of Object.entries(CROPS)) {
          const view = await page.evaluate(([ofVideo, ofBox]) => {
            video.style.cssText = `display:block;${ofVideo}`;
            box.style.cssText = ofBox;
            return box.getBoundingClientRect().toJSON();
          }, styles);
          const inside = ({ left, top, right, bottom }) =>
            left > view.left && right < view.right && top > view.top && bottom < view.bottom - 2;
          await until(async () => {
            const rows = await rowsOnScreen(page, GREEN);
            const last = rows.at(-1);
            const centred = last && Math.abs(last.left + last.right - view.left - view.right) < 12;
            const lastIsOneLetter = last && last.right - last.left < 1.2 * (last.bottom - last.top);
            // The DOM renderer may wrap the long row, which parts its ends.
            const bothEnds = rows.length === 3 || (rows.length === 2 && rows[0].right - rows[0].left > view.width / 2);
            return centred && lastIsOneLetter && bothEnds && rows.every(inside);
          }, crop);
        }
      });
    }

    it('stay on the picture as it is scrolled out of view', async (context) => {
      const page = await open(context, scriptOf([0, 9, 'Line']));
      const gaps = await page.evaluate(async () => {
        const gap = () => Math.round(video.getBoundingClientRect().bottom - stage.inkOf(video)?.bottom);
        const home = await stage.until(gap);
        box.style.cssText = 'height:200px;overflow:auto;position:relative';
        video.width = 320;
        await stage.until(() => stage.canvasOf(video).width === 320);
        return [home, stage.canvasOf(video).height];
      });
      assert.ok(gaps[0] < 25);
      assert.equal(gaps[1], 180);
    });

    it('that no font covers are drawn by the browser, and the others still by jassub', async (context) => {
      const lines = [String.raw`{\fnDejaVu Serif}Night song`, String.raw`{\an8}夜の歌`, String.raw`{\an5}أغنية الليل`];
      const page = await open(context, scriptOf(...lines.map((text) => [0, 9, text])), { fonts: [SERIF] });
      await untilDomLines(page, '夜の歌', 'أغنية الليل');
      const ink = await page.evaluate(async () => (await stage.until(() => stage.inkOf(video))).height);
      assert.ok(ink < 45, 'jassub draws one row, and no boxes');
      assert.deepEqual(await rendererState(page), ['overlay', true]);
      assert.deepEqual(await page.evaluate(() => errors), []);
    });

    it('are set in another of the section’s fonts where their own lacks the glyphs', async (context) => {
      // Boxes would all be one width. Alef is far narrower than seen.
      const script = scriptOf([0, 9, String.raw`{\fnDejaVu Serif}ا ا ا\N{\c&H00FF00&}س س س`]);
      const page = await open(context, script, { fonts: [SERIF, SANS] });
      const [alef, seen] = await page.evaluate(async () => {
        await stage.until(() => stage.inkOf(video));
        return [stage.inkOf(video).width, stage.inkOf(video, stage.GREEN).width];
      });
      assert.ok(seen > 2 * alef, `${seen} against ${alef}`);
      assert.deepEqual(await rendererState(page), ['overlay', false]);
    });

    it('keep their font, colour, place and karaoke under a strict policy and Trusted Types', async (context) => {
      const script = scriptOf(
        [0, 8, String.raw`{\kf400}HHHHHHHH{\kf400}HHHHHHHH`],
        [0, 8, String.raw`{\an7\pos(64,72)\c&HFF00FF&\fnDejaVu Serif}<b>HH`],
      );
      const page = await open(context, script, { policy: STRICT, fonts: [SERIF] });
      await untilDomLines(page, '<b>HH', 'H'.repeat(16));
      assert.deepEqual(await rendererState(page), ['overlay', true]);
      const { tracks, picture } = await page.evaluate(async () => {
        await stage.until(() => [...document.fonts].some(({ family }) => family.includes('douki')));
        return { tracks: video.textTracks.length, picture: video.getBoundingClientRect().toJSON() };
      });
      assert.equal(tracks, 0);
      const [sign] = await rowsOnScreen(page, [255, 0, 255]);
      assert.ok(Math.abs(sign.left - picture.left - 68) < 5 && Math.abs(sign.top - picture.top - 78) < 5);

      for (const second of [1, 6]) {
        await page.evaluate((time) => stage.seek(video, time), SONG.start + second);
        await until(async () => {
          const [[sung], [ahead]] = [await rowsOnScreen(page, YELLOW), await rowsOnScreen(page, GREEN)];
          return Math.abs((sung?.right - sung?.left) / (ahead?.right - sung?.left) - second / 8) < 0.03;
        }, `the sweep at ${second} s`);
      }
      await page.evaluate((time) => stage.seek(video, time), SONG.start + 9);
      await untilDomLines(page);
      await page.evaluate(() => douki.dispose());
      assert.deepEqual(
        await page.evaluate(() => [
          box.children.length,
          [...document.fonts].some(({ family }) => family.includes('douki')),
        ]),
        [1, false],
      );
    });

    it('in a text track keep their order, and show at the top though video.js’s style sheet raises them', async (context) => {
      const [song, translation] = ['HHHHHHHHHHHHHHHHHHHH', 'HHHHH'];
      const script = scriptOf([0, 9, song], [0.5, 9, `{}${translation}`], [0, 9, String.raw`{\an8}HHHHHHHHHH`]);
      const page = await open(context, withMargin(script, song, 60), { renderer: 'text-track' });
      await page.evaluate(() => void (video.controls = true));
      const top = await page.evaluate(() => video.getBoundingClientRect().top);
      await captionRows(page, (rows) => {
        const [sign, upper, lower] = rows.map(({ left, right }) => right - left);
        return rows.length === 3 && rows[0].top < top + 90 && upper > sign && sign > lower;
      });
    });

    for (const renderer of ['auto', 'dom']) {
      it(`keep clear of what is named in avoid while it shows, with the ${renderer} renderer`, async (context) => {
        const page = await open(context, scriptOf([0, 9, 'Line']), { renderer, avoid: ['.bar', '.layer'] });
        await untilDrawnBy(page, renderer);
        await page.evaluate(async () => {
          const bottom = () => (stage.inkOf(video) ?? stage.domLines(video)[0]?.box)?.bottom;
          const home = await stage.until(bottom);
          const layer = Object.assign(box.appendChild(document.createElement('div')), { className: 'layer' });
          const bar = Object.assign(layer.appendChild(document.createElement('div')), { className: 'bar' });
          box.style.position = 'relative';
          layer.style.cssText = 'position:absolute;inset:0';
          bar.style.cssText = 'position:absolute;inset:auto 0 0;height:80px';
          await stage.until(() => bottom() <= bar.getBoundingClientRect().top + 1);
          layer.style.opacity = 0;
          await stage.until(() => bottom() === home);
        });
        if (renderer === 'dom') assert.ok(!page.site.requests.some(({ path }) => /renderer|wasm|woff/.test(path)));
      });
    }
  });
}

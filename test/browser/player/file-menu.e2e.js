/* global axe, douki, player, stage, video, videojs */
import assert from 'node:assert/strict';
import { after, before, describe, it } from 'node:test';
import { readDouki } from '../../../plugin/core/format/douki-reader.ts';
import { BROWSERS, launch } from '../../support/browsers.js';
import { dialogue, DIALOGUE_STREAM, LATE } from './dialogue.js';
import { openPage, serveSite } from './site.js';

const { cues, routes, lateFile } = await dialogue();

for (const name of BROWSERS) {
  describe(`A subtitle file in the video.js menu in ${name}`, () => {
    let browser;
    let site;
    before(async () => {
      browser = await launch(name);
      site = await serveSite({ ...routes, '/axe.js': { file: 'node_modules/axe-core/axe.min.js' } });
    });
    after(() => Promise.all([browser.close(), site.close()]));

    async function open(context, options) {
      const page = await openPage(context, browser, site.url);
      await page.evaluate(
        async (stream, options) => {
          globalThis.video = video;
          video.className = 'video-js';
          Object.assign(videojs.Vhs, { GOAL_BUFFER_LENGTH: 600, MAX_GOAL_BUFFER_LENGTH: 600 });
          globalThis.player = videojs(video, { controls: true, inactivityTimeout: 0, ...options });
          globalThis.douki = player.douki({ storage: null, renderer: 'text-track' });
          player.src(stream);
          await player.play();
          player.pause();
        },
        DIALOGUE_STREAM,
        options,
      );
      return page;
    }

    const says = (page, pattern) =>
      page.evaluate(
        (source) => stage.until(() => new RegExp(source).test(document.querySelector('.vjs-douki-status').textContent)),
        pattern.source,
      );
    const focused = (page) => page.evaluate(() => document.activeElement.textContent);
    const press = async (page, ...keys) => {
      for (const key of keys) await page.keyboard.press(key);
    };
    const drop = (page, name, text) =>
      page.evaluate(
        (name, text) => {
          const dataTransfer = new DataTransfer();
          dataTransfer.items.add(new File([text], name));
          video.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true, cancelable: true }));
        },
        name,
        text,
      );

    it('is picked, synced, saved and set by hand, by keyboard alone', async (context) => {
      const page = await open(context);
      await page.focus('.vjs-douki-button');
      await press(page, 'Enter', 'ArrowDown');
      const chooser = page.waitForFileChooser();
      assert.equal(await focused(page), 'Open a subtitle file');
      await press(page, 'Enter');
      await (await chooser).accept([lateFile]);
      await says(page, /late\.srtSynced by speech: −7\.[1-5] s/);

      await page.evaluate(() => {
        HTMLAnchorElement.prototype.click = async function () {
          const bytes = [...new Uint8Array(await (await fetch(this.href)).arrayBuffer())];
          globalThis.saved = { name: this.download, bytes };
        };
      });
      await press(page, 'ArrowUp', 'Enter');
      const saved = await page.evaluate(() => stage.until(() => globalThis.saved));
      assert.equal(saved.name, 'Episode 1 a b.douki');
      assert.ok(readDouki(Uint8Array.from(saved.bytes)).tracks[0].script.includes(cues[2].text));

      await page.evaluate((time) => stage.seek(video, time), cues[4].start + 0.3);
      await press(page, 'Enter', 'ArrowDown', 'ArrowDown', 'ArrowDown');
      assert.equal(await focused(page), 'This line is being spoken now');
      await press(page, 'Enter');
      assert.equal(await focused(page), cues[4].text);
      await page.addScriptTag({ url: '/axe.js' });
      assert.deepEqual((await page.evaluate(() => axe.run('.vjs-douki'))).violations, []);
      await press(page, 'ArrowUp', 'ArrowDown', 'Enter');
      await says(page, /Synced by hand: −7\.[1-5] s/);
      await press(page, 'Enter');
      assert.equal(await focused(page), 'Show subtitles');
    });

    it('is dropped, synced by the player’s own track, and kept for its video; a bad one is explained', async (context) => {
      const page = await open(context, { tracks: [{ kind: 'subtitles', src: '/site.vtt', srclang: 'pt' }] });
      await drop(page, '<b>.srt', 'Hello');
      await says(page, /<b>\.srt: this is not ASS/);
      assert.equal(await page.$eval('.vjs-douki-button', (button) => button.ariaExpanded), 'true');

      await drop(page, 'late.srt', routes['/late.srt']);
      await says(page, new RegExp(`^late.srtSynced by the video’s own subtitles: −${LATE} s$`));
      await page.evaluate(async () => {
        player.src('/dialogue/music.mp4');
        await stage.until(() => video.duration < 21);
      });
      await says(page, /^No library is loaded$/);
      assert.deepEqual(await page.evaluate(() => douki.matches), []);
    });
  });
}

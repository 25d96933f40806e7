import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { BROWSERS } from '../../support/browsers.js';
import { askManager } from './support/manager.js';
import { IN_CUE, IN_GAP, until, untilDrawn, useSite } from './support/site.js';

const SITE_SWITCH = '[text^="Use on"]';
const BUTTON = '[aria-label="Open Douki"]';

for (const name of BROWSERS) {
  describe(`reaching the userscript's controls in ${name}`, () => {
    const world = useSite(name);
    const stored = (key) => JSON.parse(world.manager.values.get(key) ?? 'null');

    /** The button shows only while the pointer moves over a video. */
    async function pressButton() {
      let step = 0;
      await until(async () => {
        await world.page.mouse.move(100 + (step++ % 2), 100);
        const [button] = await world.find(BUTTON);
        if (button) await world.page.mouse.click(button.x, button.y);
        return (await world.find('.panel'))[0];
      }, 'the panel, by the button');
    }

    it('controls a player in a frame of another site from the top panel, until the frame goes', async () => {
      world.turnOn();
      world.storeLibrary();
      await world.visit('own-world');
      const frame = await world.embed('own-world');
      await frame.evaluate('addPlayer("plain")');
      await untilDrawn(frame, IN_CUE);
      await world.openPanel();
      await world.shown('[text^="Found Song"]');
      await world.click('[text="<i>Français</i>"]');
      await world.click('[text=Later]');
      await world.shown('output[text="+0.1 s"]');
      await world.click('[text^=Download]');
      assert.match(await until(() => world.downloaded('episode.ass')), /Vers 2/);
      await world.click('[text="Show subtitles"]');
      await untilDrawn(frame, IN_CUE, false);
      assert.deepEqual(stored(`choices:${world.site.url}`), { version: 1, language: 'fr', delay: 0.1, enabled: false });

      await world.page.evaluate(() => document.querySelector('iframe').remove());
      await world.shown('[text^="No video"]');
    });

    it('says what is wrong with a URL though the page has no video and the site is off', async () => {
      await world.visit('page-world');
      await world.openPanel();
      for (const [url, problem] of [
        [`${world.library.url}/missing.json`, 'not found'],
        [`${world.library.url}/index.html`, 'this is a web page'],
        [`${world.library.url}/server.json`, 'this is not a .douki'],
        [`${world.site.url}/unreachable.json`, 'the userscript manager got no answer'],
      ]) {
        await world.addUrl(url);
        await world.shown(`[text$="${url.split('/').at(-1)}"] ~ .problem[text^="${problem}"]`);
        await world.click('[aria-label^=Remove]');
        await until(async () => (await world.find('li')).length === 0);
      }
      await world.addUrl(world.libraryUrl);
      await world.shown('li[data-check=passed]');
    });

    it('opens the panel from a button on the video, unheard by the page, and then takes the button away', async () => {
      world.turnOn();
      world.storeLibrary();
      await world.visit('page-world');
      await world.page.evaluate('addPlayer("plain")');
      await world.page.evaluate(() => {
        window.clicks = 0;
        document.addEventListener('click', ({ target }) => (window.clicks += target === window.video ? 0 : 1));
      });
      await pressButton();
      assert.equal(await world.page.evaluate('clicks'), 0);
      await until(async () => (await world.find(BUTTON)).length === 0);

      // In the page's world, only the manager's menu proves that the viewer opened the panel.
      await world.shown('[text^="Found Song"]');
      await world.click('[aria-label^=Remove]');
      await world.shown('[text*="from the manager’s menu"]');
      assert.equal(stored('libraries').libraries.length, 1);
    });

    it('works with only the asynchronous GM functions, frames included, and keeps what another tab stored', async () => {
      await world.visit('greasemonkey');
      const frame = await world.embed('greasemonkey');
      await frame.evaluate('addPlayer("plain")');
      await world.openPanel();
      await world.click(SITE_SWITCH);
      await world.shown('[text="Show subtitles"]');
      world.storeLibrary(`${world.library.url}/of-another-tab.json`);
      await world.addUrl(world.libraryUrl);
      await untilDrawn(frame, IN_CUE);
      assert.equal(stored('libraries').libraries.length, 2);
      await world.click(SITE_SWITCH);
      await until(() => frame.evaluate('!overlay()'));
      assert.equal(stored(`site:${world.site.url}`), null);
    });

    it('can be turned on by the button where the manager has no menu, and reads a stored file', async () => {
      world.manager.values.set('libraries', '{"version":1,"libraries":[{"id":1,"kind":"file","name":"a.douki"}]}');
      world.manager.values.set('file:1', Buffer.from(world.song).toString('base64'));
      await world.visit('userscripts');
      await world.page.evaluate('addPlayer("plain")');
      assert.deepEqual(await askManager(world.page, 'commands'), []);
      await pressButton();
      await world.click(SITE_SWITCH);
      await untilDrawn(world.page, IN_CUE);
      await untilDrawn(world.page, IN_GAP, false);
    });
  });
}

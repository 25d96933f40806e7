import assert from 'node:assert/strict';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, afterEach, before, beforeEach, describe, it } from 'node:test';
import { COMMUNITY, startServe } from '../../node/server/harness.js';
import { BROWSERS } from '../../support/browsers.js';
import { askManager } from './support/manager.js';
import { IN_CUE, until, untilDrawn, useSite } from './support/site.js';

const ADD = '[text="Add library"]';
const LINK = 'a[data-douki-library]';

for (const name of BROWSERS) {
  describe(`a page that offers a library, in ${name}`, () => {
    const world = useSite(name);
    const folder = mkdtempSync(join(tmpdir(), 'douki-offer-'));
    const libraries = () => JSON.parse(world.manager.values.get('libraries') ?? '{"libraries":[]}').libraries;
    const says = (text) => until(() => world.page.evaluate((text) => document.body.innerText.includes(text), text));
    let server, questions, agrees;

    before(async () => {
      writeFileSync(join(folder, 'song.douki'), world.song);
      server = await startServe(folder, COMMUNITY);
      world.manager.reachable.push(world.site.url);
      // A proxy that strips a prefix, which also tells the mock which manager to be.
      for (const prefix of ['/own-world/songs/', '/no-manager/songs/']) {
        world.routes[prefix] = async (request, response) => {
          const { status, headers, bytes } = await server.ask(request.url.slice(prefix.length));
          response.writeHead(status, headers).end(bytes);
        };
      }
    });
    after(async () => {
      await server?.stop();
      rmSync(folder, { recursive: true });
    });
    beforeEach(() => {
      [questions, agrees] = [[], true];
      world.page.on('dialog', async (dialog) => {
        const question = dialog.message();
        await (agrees ? dialog.accept() : dialog.dismiss());
        questions.push(question);
      });
    });
    afterEach(() => world.page.removeAllListeners('dialog'));

    async function visitWithLink(path, href) {
      await world.visit(path);
      await world.page.evaluate((href) => {
        const link = Object.assign(document.createElement('a'), { href, textContent: 'Add this library' });
        link.dataset.doukiLibrary = '';
        link.onclick = (event) => event.preventDefault();
        document.body.append(link);
      }, href);
    }

    it('takes a viewer from a community library’s page to subtitles', async () => {
      const page = `${world.site.url}/own-world/songs/`;
      await world.page.goto(page);
      await says('Install the userscript');
      assert.equal(await world.page.$eval('a[href$=".user.js"]', (link) => link.href), `${page}douki.user.js`);
      await world.page.click(LINK);
      await says('Confirm in the Douki panel');
      await world.click('[text="Not now"]');
      await until(async () => (await world.find('.panel')).length === 0);
      assert.deepEqual([libraries(), world.manager.requests], [[], []]);

      await world.page.click(LINK);
      // Only Chromium can tell that nothing covers the panel.
      if (name === 'chromium') await world.shown('.offer[data-seen]');
      await world.click(ADD);
      await world.shown('li[data-check=passed]');
      assert.equal(libraries()[0].name, `${page}library/douki.json`);
      await until(() => questions.length === (name === 'chromium' ? 0 : 1));

      world.turnOn();
      await world.visit('own-world');
      await world.page.evaluate('addPlayer("plain")');
      await untilDrawn(world.page, IN_CUE);
    });

    it('tells a viewer who has no userscript what is missing', async () => {
      await world.page.goto(`${world.site.url}/no-manager/songs/`);
      await says('Add this library');
      await world.page.click(LINK);
      await says('The userscript did not answer');
    });

    it('adds nothing for a script’s clicks, nor for a click on a panel that the page has covered', async () => {
      await visitWithLink('own-world', '/library.json');
      await world.page.$eval(LINK, (link) => link.click());
      assert.equal(await world.page.$eval(LINK, (link) => link.dataset.doukiLibrary), '');
      await world.page.click(LINK);
      await world.shown(name === 'chromium' ? '.offer[data-seen]' : ADD);
      await askManager(world.page, 'syntheticClick', ADD);

      await world.page.evaluate(() => {
        const cover = Object.assign(document.createElement('div'), { popover: 'manual' });
        cover.style.cssText = 'width: 100vw; height: 100vh; pointer-events: none';
        document.body.appendChild(cover).showPopover();
      });
      await world.shown('.offer:not([data-seen])');
      agrees = false;
      await world.click(ADD);
      await until(() => questions.length > 0);
      assert.match(questions[0], /library\.json/);
      assert.deepEqual([libraries(), world.manager.requests], [[], []]);
    });

    it('refuses a library of another site', async () => {
      await visitWithLink('own-world', world.libraryUrl);
      await world.page.click(LINK);
      await world.shown('[text^="A page can offer only"]');
      assert.deepEqual(await world.find(ADD), []);
    });

    it('waits for the manager’s menu where the page shares the script’s world', async () => {
      await visitWithLink('page-world', '/library.json');
      await world.page.click(LINK);
      await until(() => world.page.$eval(LINK, (link) => link.dataset.doukiLibrary === 'menu'));
      assert.deepEqual(await world.find('.panel'), []);
      await world.openPanel();
      await world.click(ADD);
      await until(() => libraries().length === 1 && questions.length === 1);
    });
  });
}

import assert from 'node:assert/strict';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, describe, it } from 'node:test';
import { BROWSERS } from '../../support/browsers.js';
import { askManager } from './support/manager.js';
import { IN_CUE, STRICT, until, untilCaptioned, untilDrawn, useSite } from './support/site.js';

const SITE_SWITCH = '[text^="Use on"]';

const folder = mkdtempSync(join(tmpdir(), 'douki-panel-'));
after(() => rmSync(folder, { recursive: true }));

function fileWith(name, content) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

for (const name of BROWSERS) {
  describe(`the userscript's panel in ${name}`, () => {
    const world = useSite(name);
    const stored = (key) => JSON.parse(world.manager.values.get(key) ?? 'null');

    /** Only Chromium can be made to drag a file in from outside. */
    async function giveFiles(...files) {
      if (name === 'firefox') {
        const [chooser] = await Promise.all([world.page.waitForFileChooser(), world.click('input')]);
        return chooser.accept(files);
      }
      const { x, y } = await world.shown('h1');
      const session = await world.page.createCDPSession();
      for (const type of ['dragEnter', 'dragOver', 'drop']) {
        await session.send('Input.dispatchDragEvent', {
          type,
          x,
          y,
          data: { items: [], files, dragOperationsMask: 1 },
        });
      }
    }

    it('patches, fetches and adds nothing on a site where it is off, and takes all away when turned off', async () => {
      world.storeLibrary();
      world.manager.values.set('site:https://another.example', '{"version":1,"on":true}');
      await world.visit('page-world', { scripts: ['hls.js'] });
      await world.page.evaluate('addPlayer("hls.js")');
      const traces = () =>
        world.page.evaluate(() => [
          ...window.patched(),
          ...[...document.querySelectorAll('html > div, canvas, track')].map((added) => added.localName),
        ]);
      await until(() => world.page.evaluate('video.currentTime > 1.2'));
      assert.deepEqual(await traces(), []);
      assert.deepEqual(world.manager.requests, []);
      assert.deepEqual(await askManager(world.page, 'commands'), ['Open Douki']);

      await world.openPanel();
      await world.click(SITE_SWITCH);
      await world.shown('[text^="Listening"], [text^="Found"], [text^="Ready"]');
      assert.ok((await traces()).includes('appendBuffer'));
      await world.click(SITE_SWITCH);
      await world.shown(`${SITE_SWITCH}[aria-checked=false]`);
      await world.page.keyboard.press('Escape');
      await until(async () => (await traces()).length === 0);
    });

    it('takes a first-time viewer from nothing to subtitles, and remembers their choices', async () => {
      await world.visit('own-world', { policy: STRICT });
      await world.page.evaluate('addPlayer("plain")');
      await world.openPanel();
      await world.click(SITE_SWITCH);
      await world.addUrl(` ${world.libraryUrl}?token=hidden `);
      await untilCaptioned(world.page, IN_CUE, 'Line 2');
      assert.equal((await world.shown('.title')).text, world.libraryUrl.replace('http://', ''));

      await world.click('[text="<i>Français</i>"]');
      await untilCaptioned(world.page, IN_CUE, 'Vers 2');
      await world.click('[text=Later]');
      await world.click('[text=Later]');
      await world.click('[text=Earlier]');
      await world.shown('output[text="+0.1 s"]');
      await world.click('[text="Show subtitles"]');
      await untilCaptioned(world.page, IN_CUE, '');
      await world.page.keyboard.press('Enter');
      await untilCaptioned(world.page, IN_CUE, 'Vers 2');

      await world.visit('page-world', { policy: STRICT });
      await world.page.evaluate('addPlayer("plain")');
      await untilCaptioned(world.page, IN_CUE + 0.55, 'Vers 2');
      assert.deepEqual(stored(`choices:${world.site.url}`), { version: 1, language: 'fr', delay: 0.1, enabled: true });
      assert.equal(await world.page.evaluate('localStorage.length + sessionStorage.length + document.cookie'), '0');
    });

    it('keeps a .douki file that it is given, downloads the synced script, and names what is wrong with others', async () => {
      world.turnOn();
      await world.visit('own-world');
      await world.page.evaluate('addPlayer("plain")');
      await world.openPanel();
      await giveFiles(
        fileWith('cut short.douki', world.song.subarray(0, 200)),
        fileWith('<b>song.douki', world.song),
        fileWith('page.douki', '<!doctype html>'),
      );
      await world.shown('[text="page.douki is not a .douki file."]');
      await world.shown('[text="cut short.douki"] ~ .problem[text*=truncated]');
      await untilDrawn(world.page, IN_CUE);
      assert.deepEqual(world.manager.requests, []);

      await world.click('[text^=Download]');
      const script = await until(() => world.downloaded('episode.ass'));
      assert.match(script, /^Dialogue: 0,0:00:1(1\.0\d|0\.9\d),.*Line 2/m);

      await world.addUrl(`${world.library.url}/missing.json`);
      await world.shown('[text$="missing.json"] ~ .problem[text^="not found"]');
      await world.addUrl('javascript:alert(1)');
      await world.shown('[text*="is not an http or https URL"]');

      await world.click('[aria-label="Remove <b>song.douki"]');
      await until(() => world.page.evaluate('!overlay() || yellowPixels() === 0'));
      assert.equal([...world.manager.values.keys()].filter((key) => key.startsWith('file:')).length, 1);
    });

    it('shows a page that has wrapped every built-in neither its settings nor its panel, nor obeys its clicks', async () => {
      world.turnOn();
      await world.visit('page-world', { scripts: ['spies.js'] });
      await world.page.evaluate('addPlayer("plain")');
      await world.openPanel();
      await world.addUrl(world.libraryUrl);
      await world.shown('[text^="Found Song"]');
      await world.click('[text="<i>Français</i>"]');
      await world.shown('[text="<i>Français</i>"][aria-pressed=true]');
      await askManager(world.page, 'syntheticClick', SITE_SWITCH);
      await world.click('[aria-label^=Remove]');
      await until(() => stored('libraries').libraries.length === 0);

      assert.equal(stored(`site:${world.site.url}`)?.on, true);
      assert.equal(await world.page.evaluate('allLeaks()'), '');
      assert.equal(await world.page.evaluate('window.find("Douki")'), false);
      assert.ok((await world.page.evaluate('spied')) > 1000);
      assert.equal(await world.page.evaluate('"private-4f9a".at(0), allLeaks()'), 'at ');
    });
  });
}

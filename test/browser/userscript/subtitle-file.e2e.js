import assert from 'node:assert/strict';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { before, describe, it } from 'node:test';
import { readDouki } from '../../../plugin/core/format/douki-reader.ts';
import { BROWSERS } from '../../support/browsers.js';
import { dialogue } from '../player/dialogue.js';
import { STRICT, until, untilCaptioned, useSite } from './support/site.js';

const { cues, routes, lateFile } = await dialogue();
const SYNCED = '.sync[text^="Synced by speech: −7."]';

for (const name of BROWSERS) {
  describe(`a subtitle file in the userscript in ${name}`, () => {
    const world = useSite(name);
    before(() => Object.assign(world.routes, routes));

    async function pickFile() {
      const [chooser] = await Promise.all([world.page.waitForFileChooser(), world.click('[text^="Open a file"]')]);
      await chooser.accept([lateFile]);
    }

    it('is downloaded, synced by speech in a frame, saved, and remembered', async () => {
      world.turnOn();
      world.libraryRoutes['/late.srt'] = routes['/late.srt'];
      async function watch() {
        await world.visit('own-world');
        const frame = await world.embed('own-world', { scripts: ['hls.js'] });
        await frame.evaluate('addPlayer("dialogue")');
        await world.openPanel();
      }
      await watch();
      world.page.once('dialog', (dialog) => dialog.accept(`${world.library.url}/late.srt`));
      await world.click('[text^="From a URL"]');
      await world.shown(SYNCED);
      await world.click('[text="Save as .douki"]');
      const saved = await until(() =>
        readFile(join(world.downloads, 'Episode.douki'))
          .then(readDouki)
          .catch(() => null),
      );
      assert.ok(saved.tracks[0].script.includes(cues[2].text));

      await watch();
      await pickFile();
      await world.shown(`${SYNCED}[text*="Remembered"]`);
      assert.equal(world.manager.values.has(`choices:${world.site.url}`), false);
    });

    it('is picked and set by hand under a strict policy', async () => {
      world.turnOn();
      await world.visit('own-world', { policy: STRICT });
      await world.page.evaluate('addPlayer("plain")');
      await world.page.evaluate('pauseAt(5.3)');
      await world.openPanel();
      await pickFile();
      await world.shown('.sync[text^="At its own times"]');
      await world.click('[text="Sync by hand"]');
      await world.shown('select');
      for (const key of ['ArrowDown', 'Enter']) await world.page.keyboard.press(key);
      await world.shown('.sync[text^="Synced by hand"]');
      await untilCaptioned(world.page, 5.3, cues[1].text);
      await world.click('[aria-label="Remove the subtitle file"]');
      await untilCaptioned(world.page, 5.3, '');
    });
  });
}

// The fixture is all that the userscript of commit 3828485 had its manager store, after a viewer used every control of
// the panel. It stands for people's settings: if a test here fails, the code is at fault.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { describe, it } from 'node:test';
import { BROWSERS } from '../../support/browsers.js';
import { IN_CUE, STRICT, until, untilCaptioned, useSite } from './support/site.js';

const GOLDEN = JSON.parse(readFileSync(new URL('fixtures/golden-values.json', import.meta.url)));

for (const name of BROWSERS) {
  describe(`the first release's userscript settings, in ${name}`, () => {
    const world = useSite(name);

    /** Stores the fixture, with this run's site in place of its own and `library` as its library's origin. */
    async function visitWithGolden(library) {
      const origins = { [GOLDEN.site]: world.site.url, [GOLDEN.library]: library };
      const text = JSON.stringify(GOLDEN.values).replace(/http:\/\/[\d.]+:\d+/g, (origin) => origins[origin]);
      const values = JSON.parse(text);
      for (const [key, value] of Object.entries(values)) world.manager.values.set(key, value);
      await world.visit('own-world', { policy: STRICT });
      await world.page.evaluate('addPlayer("plain")');
      return values;
    }

    it('keep the site on, both libraries, the language and the delay, and are stored as they were', async () => {
      const values = await visitWithGolden(world.library.url);
      // The line has ended by then, but for the delay. Both libraries have the song, and it shows once.
      await world.page.evaluate((time) => window.pauseAt(time), IN_CUE + 0.7);
      await until(async () => /^Vers 2$/.test(await world.page.evaluate('captions()')));
      await until(() => world.manager.requests.some(({ url }) => url === `${world.libraryUrl}?token=hidden`));
      await world.openPanel();
      await world.shown('output[text="+0.3 s"]');
      assert.deepEqual(
        (await world.find('li .title')).map(({ text }) => text),
        [world.libraryUrl.replace('http://', ''), 'chanson "é".douki'],
      );
      assert.deepEqual(Object.fromEntries(world.manager.values), values);
    });

    it('show lines from the stored file when the library has gone', async () => {
      await visitWithGolden(`${world.library.url}/gone`);
      await untilCaptioned(world.page, IN_CUE, 'Vers 2');
    });
  });
}

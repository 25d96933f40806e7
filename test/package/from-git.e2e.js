import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { before, describe, it } from 'node:test';
import { launch } from '../support/browsers.js';
import { filesIn, install, repository, ROOT } from './install.js';
import { assertCliSyncs, assertScriptTagDraws, createSong } from './main-job.js';

describe('the package, installed from a git URL', () => {
  let app;
  before(async () => {
    app = await install(await repository());
    await createSong(app);
  });

  // So all that from-tarball.e2e.js shows of bundlers and types holds here too.
  it('has built itself into the very files that npm pack ships', () => {
    const [theirs, ours] = [join(app, 'node_modules/videojs-douki/dist'), join(ROOT, 'dist')];
    const shipped = filesIn(ours).filter((file) => !/^site.(?!studio)/.test(file));
    assert.deepEqual(filesIn(theirs), shipped);
    const differing = shipped.filter(
      (file) => !readFileSync(join(theirs, file)).equals(readFileSync(join(ours, file))),
    );
    assert.deepEqual(differing, []);
  });

  it('syncs subtitles from the command line', () => assertCliSyncs(app));

  it('draws subtitles from a script tag on another origin', async (t) => {
    const browser = await launch('chromium');
    t.after(() => browser.close());
    await assertScriptTagDraws(browser, app);
  });
});

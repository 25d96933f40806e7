import assert from 'node:assert/strict';
import { after, before, describe, it } from 'node:test';
import { reasonToSkip } from '../../support/browsers.js';
import { assertNear } from './checks.js';
import { douki, startBrowser, staticHost } from './driver.js';
import { cuesOf, episodes, SONG } from './media.js';

describe('the studio without AudioDecoder, in webkit', { skip: reasonToSkip('webkit') }, () => {
  let file, site, session, studio, made;
  before(async () => {
    const args = ['--features=-WebCodecsAudio'];
    [file, site, session] = await Promise.all([episodes(), staticHost(), startBrowser('webkit', args)]);
    studio = await session.open(site.studio);
    assert.equal(await studio.page.evaluate(() => typeof AudioDecoder), 'undefined');
  });
  after(async () => {
    await Promise.all([session?.close(), site?.close()]);
    assert.deepEqual(studio.errors, []);
  });

  it('makes a section that matches in the CLI', async () => {
    await studio.openMedia(file('first.mkv'));
    made = await studio.download('Download .douki');
    const [match] = JSON.parse(await douki('match', file('second.mp4'), made, '--json'));
    assertNear(match.start - match.sectionStart, SONG.inSecond, 0.003);
  });

  for (const episode of ['webm', 'ts']) {
    it(`finds it in ${episode} where the CLI does`, async () => {
      const inCli = douki('match', file(`second.${episode}`), made, '--json');
      await studio.show('Apply');
      await studio.openMedia(file(`second.${episode}`));
      const third = (await cuesOf(await studio.download('ASS'))).find(({ text }) => text === 'Three');
      const [{ start, sectionStart }] = JSON.parse(await inCli);
      assertNear(third.start, start - sectionStart + 8, 0.008);
    });
  }
});

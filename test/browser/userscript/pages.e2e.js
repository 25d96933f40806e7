import assert from 'node:assert/strict';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { beforeEach, describe, it } from 'node:test';
import { readDouki } from '../../../plugin/core/format/douki-reader.ts';
import { sectionOf } from '../../core/match/audio.js';
import { BROWSERS } from '../../support/browsers.js';
import { catalogueWith } from '../../support/catalogue.js';
import { SONG } from '../../support/episode.js';
import { music } from '../../support/music.js';
import { askManager } from './support/manager.js';
import { HLS_POLICY, IN_CUE, IN_GAP, STRICT, until, untilCaptioned, untilDrawn, useSite } from './support/site.js';

for (const name of BROWSERS) {
  describe(`the userscript on pages that know nothing of it, in ${name}`, () => {
    const world = useSite(name);
    beforeEach(() => {
      world.turnOn();
      world.storeLibrary();
    });

    // A paused video makes no sound, so a line on it shows that the song was heard ahead, by the tap or from the file.
    for (const [path, player] of [
      ['own-world', 'hls.js'],
      ['own-world', 'plain'],
      ['page-world', 'video.js'],
      ['greasemonkey', 'hls.js'],
    ]) {
      it(`draws the line over ${player}, run in the ${path}`, async () => {
        await world.visit(path, { scripts: player === 'plain' ? [] : [player] });
        // With asynchronous settings, this short stream could be all buffered before the script has read them.
        await until(() => world.page.evaluate('patched().includes("appendBuffer")'));
        await world.page.evaluate((player) => window.addPlayer(player), player);
        await untilDrawn(world.page, IN_CUE);
        await untilDrawn(world.page, IN_GAP, false);
        assert.deepEqual(world.manager.requests, [
          { url: world.libraryUrl, anonymous: 'true' },
          { url: new URL('songs/first%20song.douki', world.libraryUrl).href, anonymous: 'true' },
        ]);
      });
    }

    for (const [path, moment] of [
      ['own-world', 'hls.js has opened its source'],
      ['own-world', 'hls.js has made its buffers'],
      ['own-world', 'hls.js has appended a segment'],
      ['own-world', 'video.js has appended a segment'],
      ['page-world', 'hls.js has appended a segment of muxed fMP4'],
      // The first append that it sees is then the one with the line.
      ['page-world', 'hls.js has filled its buffer with muxed fMP4'],
    ]) {
      it(`hears ahead when it is run in the ${path} only after ${moment}`, async () => {
        await world.visit(path, { scripts: [moment.split(' ')[0]], inject: 'late' });
        await world.page.evaluate((player) => window.addPlayer(player), moment);
        // The manager answers in its own time. A seek before that would buffer the song unheard.
        await until(() => world.page.evaluate('patched().includes("appendBuffer")'));
        // Either side of the line's start, which a wrong clock would miss.
        await untilDrawn(world.page, IN_CUE - 1.3);
        await untilDrawn(world.page, IN_CUE - 1.7, false);
      });
    }

    it('shows and saves lines where workers may start but import nothing', async () => {
      await world.visit('own-world', { scripts: ['hls.js'], policy: HLS_POLICY });
      await world.page.evaluate('addPlayer("hls.js")');
      await untilCaptioned(world.page, IN_CUE, 'Line 2');
      await world.openPanel();
      await world.click('[text^=Download]');
      assert.match(await until(() => world.downloaded('Episode.ass')), /Line 2/);
    });

    it('finds the song in a catalogue', async (t) => {
      const folder = mkdtempSync(join(tmpdir(), 'douki-catalogue-'));
      t.after(() => rmSync(folder, { recursive: true }));
      // The song alone is too short to be looked up.
      const longer = sectionOf('Song', music(SONG.seed, 30, 8000));
      await catalogueWith(folder, { 'song.douki': { ...readDouki(world.song), ...longer } });
      world.libraryRoutes['/catalogue/'] = folder;
      world.storeLibrary(`${world.library.url}/catalogue/catalogue.json`);
      await world.visit('own-world');
      await world.page.evaluate('addPlayer("plain")');
      await untilDrawn(world.page, IN_CUE);
      assert.ok(world.manager.requests.some(({ url }) => url.includes('.bin')));
    });

    it('finds the sections of a library that redirects', async () => {
      world.storeLibrary(`${world.library.url}/latest/douki.json`);
      await world.visit('own-world');
      await world.page.evaluate(() => window.addPlayer('plain'));
      await untilDrawn(world.page, IN_CUE);
    });

    it('follows a single-page navigation to a late video in a nested shadow root', async () => {
      await world.visit('own-world', { scripts: ['hls.js', 'video.js'] });
      await world.page.evaluate('addPlayer("video.js")');
      await untilDrawn(world.page, IN_CUE);
      await world.page.evaluate(() => {
        history.pushState(null, '', 'next');
        window.oldOverlay = window.overlay();
        window.video.remove();
        const shadowIn = (parent) => parent.appendChild(document.createElement('div')).attachShadow({ mode: 'open' });
        return window.addPlayer('hls.js', shadowIn(shadowIn(document.body)));
      });
      await untilDrawn(world.page, IN_CUE);
      await until(() => world.page.evaluate('!oldOverlay.isConnected'));
    });

    it('works in a frame of another site, by the switch of the site in the address bar', async () => {
      await world.visit('own-world');
      const frame = await world.embed('own-world', { scripts: ['hls.js'] });
      await frame.evaluate('addPlayer("hls.js")');
      await untilDrawn(frame, IN_CUE);

      world.manager.values.delete(`site:${world.site.url}`);
      await askManager(frame, 'sync');
      assert.equal(await frame.evaluate('overlay()'), null);
    });

    for (const [path, player] of [
      ['page-world', 'hls.js'],
      ['own-world', 'plain'],
      // In Chromium the tap needs GM_addElement to get round the policy, which the mock cannot: see below.
      ...(name === 'firefox' ? [['own-world', 'hls.js']] : []),
    ]) {
      it(`draws DOM lines for ${player} under script-src 'self' and Trusted Types, in the ${path}`, async () => {
        await world.visit(path, { scripts: player === 'plain' ? [] : [player], policy: STRICT });
        await world.page.evaluate((player) => window.addPlayer(player), player);
        await untilCaptioned(world.page, IN_CUE, 'Line 2');
        await untilCaptioned(world.page, IN_GAP, '');
        await world.openPanel();
        await world.shown('[text^="Found Song. Lines show without their effects"]');
        assert.equal((await world.shown('.panel')).width, 328);
      });
    }

    if (name === 'chromium') {
      it('listens as the video plays where the manager cannot reach the page’s player', async () => {
        await world.visit('own-world', { scripts: ['hls.js'], policy: STRICT });
        await world.page.evaluate('addPlayer("hls.js")');
        // A busy machine can lose so much of the audio that it takes another go.
        const captionsOfSong = ({ start, duration }) => {
          if (Math.abs(window.video.currentTime - start - duration / 2) > duration / 2 + 0.5)
            window.video.currentTime = start;
          return window.captions();
        };
        await until(async () => /^Line \d$/.test(await world.page.evaluate(captionsOfSong, SONG)));
      });
    }
  });
}

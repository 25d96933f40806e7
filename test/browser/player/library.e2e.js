/* global douki, errors, stage, video, Douki */
import assert from 'node:assert/strict';
import { after, before, describe, it } from 'node:test';
import { readDouki } from '../../../plugin/core/format/douki-reader.ts';
import { writeDouki } from '../../../plugin/core/format/douki-writer.ts';
import { indexEntryOf, writeIndex } from '../../../plugin/core/format/library-index.ts';
import { Fingerprinter } from '../../../plugin/core/fingerprint/fingerprinter.ts';
import { BROWSERS, launch } from '../../support/browsers.js';
import { music } from '../../support/music.js';
import { serve } from '../../support/server.js';
import { attachOn, openPage, playsOn, serveSite, song } from './site.js';

const bytes = await song();
const section = readDouki(bytes);

function otherSection() {
  const fingerprinter = new Fingerprinter();
  fingerprinter.push({ channels: [music(7, 8, 8000)], sampleRate: 8000, time: 0 });
  return { ...section, name: 'Other', ...fingerprinter.finish() };
}
const other = otherSection();
const index = writeIndex([indexEntryOf(other, 'other.douki'), indexEntryOf(section, 'songs/the song.douki')]);

const altered = bytes.slice();
altered[bytes.length >> 1] ^= 0x10;
const huge = bytes.slice();
// The unpacked size in the LZMA header.
new DataView(huge.buffer).setBigUint64(10, 2n ** 30n, true);

const pathsAsked = (site, pattern) => site.requests.map(({ path }) => path).filter((path) => pattern.test(path));

for (const name of BROWSERS) {
  describe(`Libraries in ${name}`, () => {
    let browser;
    before(async () => (browser = await launch(name)));
    after(() => browser.close());

    async function open(context, routes) {
      const site = await serveSite(routes);
      context.after(site.close);
      const page = await openPage(context, browser, site.url);
      return { site, page };
    }

    it('reports each bad file by URL and cause, while playback and the good one go on', async (context) => {
      const stranger = await serve({ '/song.douki': bytes });
      context.after(stranger.close);
      const { site, page } = await open(context, {
        '/truncated.douki': bytes.subarray(0, bytes.length >> 1),
        '/altered.douki': altered,
        '/huge.douki': huge,
        '/page.douki': '<!doctype html><title>Sign in</title>',
        '/newer.json': index.replace('"version":1', '"version":99'),
        '/forbidden.douki': (request, response) => response.writeHead(403).end(),
      });
      const expected = {
        [`${site.url}/missing.douki`]: [/not-found/, /404/],
        [`${site.url}/truncated.douki`]: [/truncated/, /truncated/],
        [`${site.url}/altered.douki`]: [/corrupt|truncated/, /altered|corrupt|damaged/],
        [`${site.url}/huge.douki`]: [/too-large/, /64 MiB/],
        [`${site.url}/page.douki`]: [/not-douki/, /HTML/],
        [`${site.url}/newer.json`]: [/unsupported-version/, /newer/],
        [`${site.url}/forbidden.douki`]: [/network/, /403/],
        [`${stranger.url}/song.douki`]: [/network/, /Access-Control-Allow-Origin/],
      };
      await attachOn(page, { syncUrl: [...Object.keys(expected), '/song.douki'] });
      const reported = await page.evaluate(async () => {
        await stage.until(() => stage.inkOf(video) && !douki.state.loading);
        return errors;
      });
      assert.deepEqual(reported.map(({ url }) => url).sort(), Object.keys(expected).sort());
      for (const { url, code, message } of reported) {
        assert.ok(message.startsWith(`${url}: `), message);
        assert.match(code, expected[url][0], message);
        assert.match(message.slice(url.length), expected[url][1]);
      }
      await playsOn(page);
    });

    it('fetches from an index only the section that matches, and jassub only then', async (context) => {
      const { site, page } = await open(context, {
        '/library/douki.json': index,
        '/library/other.douki': writeDouki(other),
        '/library/songs/the song.douki': bytes,
      });
      await attachOn(page, { syncUrl: '/library/other.douki' });
      await page.evaluate(() => stage.until(() => douki.heard.at(-1)?.end > 27 && !douki.state.loading));
      assert.deepEqual(pathsAsked(site, /^\/dist/), ['/dist/videojs-douki.js', '/dist/douki-engine.js']);

      site.requests.length = 0;
      await page.evaluate(async () => {
        await douki.load('/library/douki.json');
        await stage.until(() => stage.inkOf(video));
      });
      assert.deepEqual(pathsAsked(site, /^\/library/), ['/library/douki.json', '/library/songs/the song.douki']);
      assert.equal(await page.evaluate(() => douki.state.sections), 2);
    });

    it('keeps sections of the same name apart, and reports one that its index lists in vain', async (context) => {
      const { site, page } = await open(context, {
        '/namesake.douki': writeDouki({ ...other, name: section.name }),
        '/douki.json': index,
      });
      await attachOn(page, { syncUrl: ['/namesake.douki', '/douki.json'], renderer: 'text-track' });
      const { sections, reported } = await page.evaluate(async () => {
        await stage.until(() => errors.length > 0 && douki.heard.at(-1)?.end > 27 && !douki.state.loading);
        return { sections: douki.state.sections, reported: errors.map(({ code, url }) => [code, url]) };
      });
      assert.equal(sections, 2);
      assert.deepEqual(reported, [['not-found', `${site.url}/songs/the%20song.douki`]]);
    });

    it('looks for sections beside the URL that an index redirects to', async (context) => {
      const { site, page } = await open(context, {
        '/latest/douki.json': (request, response) => response.writeHead(302, { location: '/v2/douki.json' }).end(),
        '/v2/douki.json': index,
        '/v2/songs/the song.douki': bytes,
      });
      await attachOn(page, { syncUrl: '/latest/douki.json', renderer: 'text-track' });
      await page.evaluate(() => stage.until(() => douki.matches.length > 0));
      assert.match(await page.evaluate(() => douki.exportSubtitles()), /,,Line/);
      assert.deepEqual(pathsAsked(site, /\.douki$/), ['/v2/songs/the song.douki']);
    });

    it('makes one section of the files with one fingerprint, as they come and go', async (context) => {
      const script = section.tracks[0].script.replaceAll(',,Line', ',,Vers');
      const french = { ...section, name: 'Chanson', tracks: [{ language: 'fr', script }] };
      const { page } = await open(context, {
        '/fr/douki.json': writeIndex([indexEntryOf(french, 'song.douki')]),
        '/fr/song.douki': writeDouki(french),
      });
      await attachOn(page, { syncUrl: '/song.douki', renderer: 'text-track', language: 'fr' });
      const loaded = (syncUrl, name) =>
        page.evaluate(
          async (syncUrl, name) => {
            await douki.load(syncUrl);
            await stage.until(() => douki.matches.length > 0 && douki.matches.every(({ section }) => section === name));
            const [, word] = /,,(Line|Vers)/.exec(await douki.exportSubtitles());
            return [douki.state.sections, douki.state.languages.map(({ language }) => language), word, errors];
          },
          syncUrl,
          name,
        );
      const { language } = section.tracks[0];
      assert.deepEqual(await loaded('/song.douki', section.name), [1, [language], 'Line', []]);
      assert.deepEqual(await loaded(['/song.douki', '/fr/douki.json'], section.name), [
        1,
        [language, 'fr'],
        'Vers',
        [],
      ]);
      assert.deepEqual(await loaded(['/fr/song.douki', '/song.douki'], section.name), [
        1,
        ['fr', language],
        'Vers',
        [],
      ]);
      assert.deepEqual(await loaded('/fr/douki.json', 'Chanson'), [1, ['fr'], 'Vers', []]);
    });

    it('downloads through an injected fetch, revalidates, and falls back on the cached copy', async (context) => {
      const statuses = [];
      let down = false;
      const { page } = await open(context, {
        '/private.douki': ({ headers }, response) => {
          const fresh = headers['if-none-match'] === '"1"' ? 304 : 200;
          const allowed = headers['x-token'] === 'secret' ? fresh : 401;
          statuses.push(down ? 503 : allowed);
          if (down) return response.destroy();
          response
            .writeHead(allowed, { etag: '"1"', 'cache-control': 'max-age=3600' })
            .end(allowed === 200 ? bytes : '');
        },
      });
      const visit = () =>
        page.evaluate(async () => {
          const fetch = (url, init) => globalThis.fetch(url, { ...init, headers: { 'x-token': 'secret' } });
          const douki = Douki.attach(video, { fetch });
          await douki.load('/private.douki');
          return douki.state.sections;
        });
      assert.deepEqual([await visit(), await visit()], [1, 1]);
      assert.deepEqual(statuses, [200, 304]);
      down = true;
      assert.equal(await visit(), 1);
      assert.ok(statuses.length >= 6, 'it tried the server several times first');
    });
  });
}

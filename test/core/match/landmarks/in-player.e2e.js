/* global douki, errors, stage, video */
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { readDouki } from '../../../../plugin/core/format/douki-reader.ts';
import { writeDouki } from '../../../../plugin/core/format/douki-writer.ts';
import { importOriginalSection } from '../../../../plugin/core/format/original-douki.ts';
import { fileOf, originalLandmarks, payloadOf } from '../../format/samples.js';
import { attachOn, openPage, serveSite, song } from '../../../browser/player/site.js';
import { BROWSERS, launch } from '../../../support/browsers.js';
import { SONG } from '../../../support/episode-facts.js';

const pairs = originalLandmarks(SONG.seed, SONG.duration);
const { script } = readDouki(await song()).tracks[0];
const routes = {
  '/imported.douki': writeDouki(importOriginalSection({ name: 'imported', landmarks: JSON.stringify(pairs), script })),
  // One landmark short: files with the very same fingerprint are one section.
  '/bare.douki': fileOf(payloadOf(undefined, pairs.slice(0, -1).flat())),
};

for (const name of BROWSERS) {
  test(`in ${name}, sections of the original Douki match in audio that was heard before they were loaded`, async (context) => {
    const browser = await launch(name);
    const site = await serveSite(routes);
    try {
      await context.test('and their fingerprinter is fetched only then', async (context) => {
        const page = await openPage(context, browser, site.url);
        const fetchedIt = () => site.requests.some(({ path }) => path.includes('landmarks'));
        await attachOn(page, { syncUrl: '/song.douki' });
        const own = await page.evaluate(async (end) => {
          await stage.until(() => douki.matches[0]?.end > end - 1);
          return douki.matches[0];
        }, SONG.start + SONG.duration);
        assert.equal(fetchedIt(), false);

        const result = await page.evaluate(async () => {
          await douki.load(['/imported.douki', '/bare.douki']);
          await stage.until(() => errors.length || (douki.matches.length === 2 && stage.inkOf(video)));
          return { errors, matches: douki.matches };
        });
        assert.deepEqual(result.errors, []);
        assert.deepEqual(result.matches.map(({ section }) => section).sort(), ['bare', 'imported']);
        for (const { start, sectionStart } of result.matches) {
          assert.ok(Math.abs(start - sectionStart - (own.start - own.sectionStart)) < 0.015, JSON.stringify(result));
        }
        assert.equal(fetchedIt(), true);
      });
    } finally {
      await Promise.all([browser.close(), site.close()]);
    }
  });
}

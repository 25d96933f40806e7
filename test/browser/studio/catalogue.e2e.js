import assert from 'node:assert/strict';
import { join } from 'node:path';
import { it } from 'node:test';
import { reasonToSkip } from '../../support/browsers.js';
import { serve } from '../../support/server.js';
import { douki, startBrowser, staticHost } from './driver.js';
import { episodes } from './media.js';

it('the studio applies a catalogue on another host', { skip: reasonToSkip('chromium') }, async (t) => {
  const [file, site, session] = await Promise.all([episodes(), staticHost(), startBrowser('chromium')]);
  const songs = join(session.folder, 'songs');
  const host = await serve({ '/songs/': songs }, { cors: true });
  t.after(() => Promise.all([session.close(), site.close(), host.close()]));
  await douki('create', file('first.mkv'), '--detect', '-o', songs);
  await douki('index', songs, '--catalogue');

  const studio = await session.open(site.studio);
  await studio.show('Apply');
  await studio.type('Library URL', `${host.url}/songs/catalogue.json`);
  await studio.until(() => document.body.textContent.includes('1 section'));
  await studio.openMedia(file('second.mp4'));
  await studio.until(() => document.body.textContent.includes('6 lines placed'));
  const paths = host.requests.map(({ path }) => path);
  assert.ok(paths.some((path) => path.endsWith('.bin')));
  assert.deepEqual(
    paths.filter((path) => path.endsWith('.douki')),
    ['/songs/opening.douki'],
  );
  assert.deepEqual(studio.errors, []);
});

// The main job, done with an installed package: make a section, find it, and draw its subtitles.
import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CUES, episode, episodeAudio, SCRIPT, SONG } from '../support/episode.js';
import { music, wav } from '../support/music.js';
import { serve } from '../support/server.js';
import { ROOT, run } from './install.js';

export const doukiIn = (app) => join(app, 'node_modules/.bin/douki');

/** Makes media/song.douki with the installed command. */
export async function createSong(app) {
  writeFileSync(join(app, 'song.wav'), wav([music(SONG.seed, SONG.duration, 48000)], 48000));
  writeFileSync(join(app, 'song.ass'), SCRIPT);
  await run(app, doukiIn(app), 'create', 'song.wav', '--subtitles', 'song.ass', '-o', 'media/song.douki');
}

export async function assertCliSyncs(app) {
  writeFileSync(join(app, 'other.wav'), episodeAudio(5));
  await run(app, doukiIn(app), 'sync', 'other.wav', 'media/song.douki', '-o', 'other.srt');
  assert.match(readFileSync(join(app, 'other.srt'), 'utf8'), /00:00:08,000 --> 00:00:10,000\n.*Line 2/);
}

/** Runs in the page: how many pixels of the overlay have the subtitles' colour. */
function yellowPixels() {
  const overlay = document.querySelector('canvas.douki-overlay');
  if (!overlay?.width) return 0;
  const context = new OffscreenCanvas(overlay.width, overlay.height).getContext('2d');
  context.drawImage(overlay, 0, 0);
  const { data } = context.getImageData(0, 0, overlay.width, overlay.height);
  return data.filter((_, i) => i % 4 === 0 && data[i] > 200 && data[i + 1] > 200 && data[i + 2] < 60).length;
}

/** Serves `routes` beside the media, opens `path`, and sees a line drawn by our workers with nothing going wrong. */
export async function assertDraws(browser, app, routes, { path = '/', headers } = {}) {
  const site = await serve({ ...routes, '/media/': join(app, 'media'), '/episode/': await episode() }, { headers });
  const page = await browser.newPage();
  const problems = [];
  page.on('pageerror', (error) => problems.push(error.message));
  page.on('response', (response) => response.status() >= 400 && problems.push(`${response.url()} is missing`));
  try {
    await page.goto(site.url + path);
    const playTo = async (time) => {
      const video = document.querySelector('video');
      video.style.width = '640px';
      await video.play();
      video.pause();
      video.currentTime = time;
    };
    await page.waitForFunction(() => document.querySelector('video').readyState > 0, { timeout: 60_000 });
    await page.evaluate(playTo, SONG.start + CUES[1].start + 1.5);
    await page
      .waitForFunction(`(${yellowPixels})() > 100`, { polling: 200, timeout: 60_000 })
      .catch(async () => problems.push(`nothing was drawn: ${await page.evaluate('JSON.stringify(douki.state)')}`));
    assert.deepEqual(problems, []);

    const { matches, state } = await page.evaluate('({ matches: douki.matches, state: douki.state })');
    assert.ok(Math.abs(matches[0].start - matches[0].sectionStart - SONG.start) < 0.15, JSON.stringify(matches));
    // The fallbacks would hide a file that a bundler had lost.
    assert.equal(state.hearing, path.endsWith('?file') ? 'file' : 'mse');
    const names = await Promise.all(page.workers().map((worker) => worker.evaluate('self.name')));
    assert.equal(names.filter((name) => name === 'douki').length, 2, 'the engine and the renderer have workers');
  } finally {
    await page.close();
    await site.close();
  }
}

/** Serves the installed dist/ as a CDN would, and plays a page of another origin under the policy of docs/install.md. */
export async function assertScriptTagDraws(browser, app) {
  const cdn = await serve({ '/v1/': join(app, 'node_modules/videojs-douki/dist') }, { cors: true });
  const origin = `http://localhost:${cdn.port}`;
  const [, policy] = /^Content-Security-Policy:([^`]*)/m.exec(readFileSync(join(ROOT, 'docs/install.md'), 'utf8'));
  const routes = {
    '/index.html': `<!doctype html><link rel="icon" href="/icon.svg"><video muted></video>
      <script src="/video.js"></script>
      <script src="${origin}/v1/videojs-douki.js"></script>
      <script src="/page.js"></script>`,
    '/icon.svg': '<svg xmlns="http://www.w3.org/2000/svg"/>',
    '/video.js': { file: join(ROOT, 'node_modules/video.js/dist/video.min.js') },
    '/page.js': `const player = videojs(document.querySelector('video'));
      window.douki = player.douki({ syncUrl: '/media/song.douki' });
      douki.on('error', ({ error }) => reportError(error));
      player.src('/episode/fmp4/index.m3u8');`,
  };
  const headers = { 'content-security-policy': policy.replaceAll('https://cdn.example', origin).replace(/\s+/g, ' ') };
  try {
    await assertDraws(browser, app, routes, { headers });
  } finally {
    await cdn.close();
  }
}

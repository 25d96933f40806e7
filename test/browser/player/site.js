// What the player's whole-page tests share. It runs in Node.
import assert from 'node:assert/strict';
import { episode, songDouki } from '../../support/episode.js';
import { serve } from '../../support/server.js';

export const STREAM = '/episode/fmp4/index.m3u8';

/** A page with video.js, hls.js and the script-tag build, and no inline script, so that any policy can be put on it. */
export const pageWith = (doukiUrl = '/dist/videojs-douki.js') => `<!doctype html>
<html lang="en"><meta charset="utf-8"><title>Episode 1: a/b</title><link rel="icon" href="/icon">
<link rel="stylesheet" href="/videojs/video-js.min.css">
<main><h1>Episode</h1><div id="box"><video id="video" width="640" height="360" muted></video></div></main>
<script src="/record-errors.js"></script>
<script src="/videojs/video.min.js"></script><script src="/hls.js"></script><script src="${doukiUrl}"></script>`;

export async function serveSite(routes = {}, options = {}) {
  const all = {
    '/index.html': pageWith(),
    '/icon': ' ',
    '/record-errors.js': `window.uncaught = [];
      addEventListener('error', (event) => uncaught.push(event.message));
      addEventListener('unhandledrejection', (event) => uncaught.push(String(event.reason)));`,
    '/stage.js': { file: 'test/browser/player/stage.js' },
    '/support/': 'test/support',
    '/dist/': 'dist',
    '/videojs/': 'node_modules/video.js/dist',
    '/hls.js': { file: 'node_modules/hls.js/dist/hls.min.js' },
    '/episode/': await episode(),
    '/song.douki': await song(),
    ...routes,
  };
  return { ...(await serve(all, options)), routes: all };
}

let songBytes;
export const song = () => (songBytes ??= songDouki());

/** Opens a page for the length of a test, with stage.js as the global `stage`. Nothing may reach it uncaught. */
export async function openPage(context, browser, url) {
  const page = await browser.newPage();
  context.after(async () => {
    const uncaught = await page.evaluate(() => globalThis.uncaught);
    await page.close();
    assert.deepEqual(uncaught, []);
  });
  await page.goto(url);
  await page.evaluate(async () => void (globalThis.stage = await import('/stage.js')));
  return page;
}

/** Attaches to the page's video, which hls.js loads and leaves paused at `time`. Sets `douki` and `errors`. */
export function attachOn(page, options, time = 9) {
  return page.evaluate(
    (options, stream, startPosition) => {
      const { Douki, Hls, video } = globalThis;
      globalThis.errors = [];
      globalThis.douki = Douki.attach(video, options);
      globalThis.douki.on('error', ({ code, message, url }) => globalThis.errors.push({ code, message, url }));
      const hls = new Hls({ enableWorker: false, startPosition });
      hls.loadSource(stream);
      hls.attachMedia(video);
    },
    options,
    STREAM,
    time,
  );
}

/** Checks that the page's video plays on. */
export function playsOn(page) {
  return page.evaluate(async () => {
    const { stage, video } = globalThis;
    await stage.until(() => video.readyState > 2);
    const from = video.currentTime;
    await video.play();
    await stage.until(() => video.currentTime > from + 0.1);
    video.pause();
  });
}

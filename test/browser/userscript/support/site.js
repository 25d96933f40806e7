// A site that has never heard of Douki, a library on another host that allows no CORS, and a viewer with a manager.
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { after, afterEach, before, beforeEach } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { readDouki } from '../../../../plugin/core/format/douki-reader.ts';
import { indexEntryOf, writeIndex } from '../../../../plugin/core/format/library-index.ts';
import { CUES, episode, SCRIPT, SONG, songDouki } from '../../../support/episode.js';
import { send, serve } from '../../../support/server.js';
import { askManager, launchWithManager, managerBackground } from './manager.js';

export const STRICT = "script-src 'self'; require-trusted-types-for 'script'; style-src 'self'";
/** What a site needs for hls.js, and no more: workers may start, but may import nothing and run no wasm. */
export const HLS_POLICY = "script-src 'self' 'unsafe-inline'; worker-src 'self' blob:";
/** A part of the library's URL that the page must never learn. */
export const SECRET = 'private-4f9a';
/** In the second cue and in the gap after it, both clear of the edges of segments. */
export const [IN_CUE, IN_GAP] = [1.5, 2.5].map((seconds) => SONG.start + CUES[1].start + seconds);

const FILES = {
  'hls.js': 'node_modules/hls.js/dist/hls.light.min.js',
  'video.js': 'node_modules/video.js/dist/video.min.js',
  'video.css': 'node_modules/video.js/dist/video-js.min.css',
  'players.js': join(import.meta.dirname, 'page-players.js'),
  'spies.js': join(import.meta.dirname, 'page-spies.js'),
};

/** Polls until `read` gives something truthy. */
export async function until(read, what = String(read)) {
  for (const deadline = Date.now() + 90_000; Date.now() < deadline; await sleep(100)) {
    const value = await read();
    if (value) return value;
  }
  throw new Error(`Gave up waiting for ${what}`);
}

/** `?with=a.js,b.js` names a page's scripts and `?policy=` its Content-Security-Policy. */
function pageRoute(request, response) {
  const query = new URL(request.url, 'http://site').searchParams;
  if (query.get('policy')) response.setHeader('content-security-policy', query.get('policy'));
  const tags = query.getAll('with').map((name) => `<script src="/${name}"></script>`);
  send(request, response, {
    type: '.html',
    body: `<!doctype html><title>Episode</title><link rel="stylesheet" href="/video.css"><body>${tags.join('')}`,
  });
}

/** Sets up the hooks of a suite, and gives the object that they fill: a fresh page and storage for each test. */
export function useSite(browserName) {
  const world = {
    urlOf(path, { scripts = [], policy = '', origin = world.site.url, inject = '' } = {}) {
      const query = new URLSearchParams([
        ...[...scripts, 'players.js'].map((name) => ['with', name]),
        ['policy', policy],
        ['inject', inject],
      ]);
      return `${origin}/${path}/watch?${query}`;
    },
    visit: (...where) => world.page.goto(world.urlOf(...where)),
    /** Adds a frame of another site to the page, and gives it. */
    async embed(path, options) {
      const src = world.urlOf(path, { ...options, origin: `http://localhost:${world.site.port}` });
      await world.page.evaluate(async (src) => {
        const attributes = { src, width: 440, height: 320, allow: 'autoplay' };
        const frame = Object.assign(document.createElement('iframe'), attributes);
        await new Promise((resolve) => (document.body.appendChild(frame).onload = resolve));
      }, src);
      return world.page.waitForFrame((frame) => frame.url() === src);
    },
    turnOn: () => world.manager.values.set(`site:${world.site.url}`, '{"version":1,"on":true}'),
    storeLibrary(name = world.libraryUrl) {
      const libraries = [{ id: 1, kind: 'url', name }];
      world.manager.values.set('libraries', JSON.stringify({ version: 1, libraries }));
    },
    downloaded: (name) => readFile(join(world.downloads, name), 'utf8').catch(() => ''),
    find: (selector) => askManager(world.page, 'describe', selector),
    shown: async (selector) => until(async () => (await world.find(selector))[0], selector),
    async openPanel() {
      await askManager(world.page, 'run', 'Open Douki');
      await world.shown('.panel');
    },
    async click(selector) {
      const { x, y } = await world.shown(selector);
      await world.page.mouse.click(x, y);
    },
    async addUrl(url) {
      // The viewer's actions come above the button once a video is found, and move it.
      if (await world.page.evaluate('!!window.video')) await world.shown('[text="Show subtitles"]');
      let answered = false;
      world.page.once('dialog', (dialog) => dialog.accept(url).then(() => (answered = true)));
      await Promise.all([world.click('[text^="Add a URL"]'), until(() => answered, 'the prompt for a URL')]);
    },
  };

  before(async () => {
    const tracks = [
      { language: 'en', script: SCRIPT },
      { language: 'fr', label: '<i>Français</i>', script: SCRIPT.replaceAll(',,Line', ',,Vers') },
    ];
    world.song = await songDouki({ tracks });
    world.libraryRoutes = {
      [`/${SECRET}/douki.json`]: writeIndex([indexEntryOf(readDouki(world.song), 'songs/first song.douki')]),
      '/index.html': '<!doctype html><title>Songs</title>',
      '/server.json': '{"version":1}',
      '/latest/douki.json': (request, response) => response.writeHead(302, { location: world.libraryUrl }).end(),
      [`/${SECRET}/songs/first song.douki`]: world.song,
    };
    world.library = await serve(world.libraryRoutes);
    world.libraryUrl = `${world.library.url}/${SECRET}/douki.json`;
    world.manager = managerBackground(world.library.url);
    world.routes = {
      ...world.manager.routes,
      ...Object.fromEntries(Object.entries(FILES).map(([name, file]) => [`/${name}`, { file }])),
      '/episode/': await episode(),
      '/own-world/': pageRoute,
      '/page-world/': pageRoute,
      '/greasemonkey/': pageRoute,
      '/userscripts/': pageRoute,
    };
    world.site = await serve(world.routes);
    Object.assign(world, await launchWithManager(browserName));
    world.page = await world.browser.newPage();
    // Firefox says that an extension is installed before its scripts run in new pages.
    await until(async () => {
      await world.visit('own-world');
      return askManager(world.page, 'commands').then((commands) => commands?.length);
    }, 'the manager');
  });
  beforeEach(() => {
    world.manager.values.clear();
    world.manager.requests.length = 0;
  });
  afterEach(async () => {
    const seenByPage = await world.page.evaluate('`${window.uncaught ?? ""}`');
    if (seenByPage) throw new Error(`Uncaught in the page: ${seenByPage}`);
  });
  after(() => Promise.all([world.browser?.close(), world.site?.close(), world.library?.close()]));
  return world;
}

/** Waits until the paused video of a frame shows a line, or none, in the overlay. */
export async function untilDrawn(frame, time, drawn = true) {
  await frame.evaluate((time) => window.pauseAt(time), time);
  await until(
    async () => (await frame.evaluate('yellowPixels()')) > 50 === drawn,
    `pixels at ${time} s: ${drawn}`,
  ).catch(async (cause) => {
    throw new Error(`${cause.message}. The video: ${await frame.evaluate('describeVideo()')}`, { cause });
  });
}

/** Waits until the DOM renderer of a frame shows `text` at `time`. */
export async function untilCaptioned(frame, time, text) {
  await frame.evaluate((time) => window.pauseAt(time), time);
  let shown;
  await until(async () => (shown = await frame.evaluate('captions()')) === text).catch((cause) => {
    throw new Error(`At ${time} s the captions are "${shown}", not "${text}"`, { cause });
  });
}

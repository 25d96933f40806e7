// The servers and the page that the capture tests play their streams on.
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { INSECURE_HOST } from '../../support/browsers.js';
import { songDouki } from '../../support/episode.js';
import { send, serve } from '../../support/server.js';
import { livePlaylist, mediaFolder } from './media.js';

const root = (path) => join(import.meta.dirname, '../../..', path);
const DIST = process.env.DOUKI_DIST ?? root('dist');

const LIBRARIES = {
  'video.js': 'node_modules/video.js/dist/video.min.js',
  'hls.js': 'node_modules/hls.js/dist/hls.min.js',
  'video.js-oldest': 'node_modules/video.js-oldest/dist/video.min.js',
  'hls.js-oldest': 'node_modules/hls.js-oldest/dist/hls.min.js',
  'mpegts.js': 'node_modules/mpegts.js/dist/mpegts.js',
  'flv.js': 'node_modules/flv.js/dist/flv.min.js',
  'dash.js': 'node_modules/dashjs/dist/modern/umd/dash.mediaplayer.min.js',
};

/** Put before the engine, by the kind of page. The browsers decode all that we ask, so faults have to be staged. */
const STAGED_FAULTS = {
  'no-codec': 'AudioDecoder.isConfigSupported = async () => ({ supported: false });',
  'half-decoded': `{
    const { decode } = AudioDecoder.prototype;
    let count = 0;
    AudioDecoder.prototype.decode = function (chunk) { if (count++ % 2) decode.call(this, chunk); };
  }`,
};

const pathOf = (request) => new URL(request.url, 'http://localhost').pathname;

async function fileOf(request) {
  const [, , name, ...rest] = pathOf(request).split('/');
  return join(await mediaFolder(name), ...rest);
}

function page(request, response) {
  const query = new URL(request.url, 'http://localhost').searchParams;
  const library = query.get('player') in LIBRARIES ? `<script src="/lib/${query.get('player')}"></script>` : '';
  const dist = query.get('page') in STAGED_FAULTS ? `/staged/${query.get('page')}` : '/dist';
  if (query.get('page') === 'strict')
    response.setHeader('content-security-policy', "script-src 'self'; worker-src 'none'");
  const body = `<!doctype html><link rel="icon" href="data:,"><body>${library}<script src="${dist}/videojs-douki.js"></script>`;
  send(request, response, { body, type: '.html' });
}

/** Serves `/media/RECIPE/FILE`, and the same files badly behaved under other first names. */
export async function startSite() {
  const site = { timesAsked: 0 };
  const media = (options) => async (request, response) =>
    send(request, response, { file: await fileOf(request), ...options });
  const routes = {
    '/index.html': page,
    '/song.douki': await songDouki(),
    '/dist/': DIST,
    '/test/': root('test'),
    ...Object.fromEntries(Object.entries(LIBRARIES).map(([name, file]) => [`/lib/${name}`, { file: root(file) }])),
    '/staged/': async (request, response) => {
      const [fault, name] = pathOf(request).split('/').slice(-2);
      const body =
        (name === 'douki-engine.js' ? STAGED_FAULTS[fault] : '') + (await readFile(join(DIST, name), 'utf8'));
      send(request, response, { body, type: '.js' });
    },
    '/media/': media(),
    '/no-ranges/': media({ ranges: false }),
    // As most servers that allow CORS are: Content-Range stays hidden.
    '/cors/': (request, response) => media()(request, response.setHeader('access-control-allow-origin', '*')),
    '/live.m3u8': (request, response) =>
      send(request, response, { body: livePlaylist(site.timesAsked++), type: '.m3u8' }),
    '/trickle/': async (request, response) => {
      const bytes = await readFile(await fileOf(request));
      for (let at = 0; at < bytes.length; at += 150_001) {
        response.write(bytes.subarray(at, at + 150_001));
        await sleep(5);
      }
      response.end();
    },
  };
  const server = await serve(routes);
  return Object.assign(site, server, {
    routes,
    otherOrigin: `http://localhost:${server.port}`,
    insecureOrigin: `http://${INSECURE_HOST}:${server.port}`,
  });
}

/**
 * Opens a fresh page, calls the export `name` of page/`module` there with `row`, and gives its result.
 * Fails if anything reached the page as an uncaught error.
 */
export async function runInPage(tab, site, module, name, row = {}) {
  site.timesAsked = site.requests.length = 0;
  const origin = row.page === 'insecure' ? site.insecureOrigin : site.url;
  await tab.goto(`${origin}/?${new URLSearchParams({ player: row.player, page: row.page })}`);
  return tab.evaluate(
    async (module, name, row) => {
      const uncaught = [];
      addEventListener('error', (event) => uncaught.push(event.message));
      addEventListener('unhandledrejection', (event) => uncaught.push(String(event.reason)));
      const result = await (await import(`/test/browser/capture/page/${module}`))[name](row);
      if (uncaught.length) throw new Error(`Uncaught: ${uncaught.join('; ')}`);
      return result;
    },
    module,
    name,
    { ...row, src: row.src?.replace('OTHER-ORIGIN', site.otherOrigin) },
  );
}

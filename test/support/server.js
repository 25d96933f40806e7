import { once } from 'node:events';
import { createReadStream, statSync } from 'node:fs';
import { createServer } from 'node:http';
import { extname, join, posix } from 'node:path';
import { pipeline } from 'node:stream';

const TYPES = {
  '.aac': 'audio/aac',
  '.css': 'text/css',
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.json': 'application/json',
  '.m3u8': 'application/vnd.apple.mpegurl',
  '.m4a': 'audio/mp4',
  '.m4s': 'video/mp4',
  '.mjs': 'text/javascript; charset=utf-8',
  '.mp3': 'audio/mpeg',
  '.mp4': 'video/mp4',
  '.mpd': 'application/dash+xml',
  '.png': 'image/png',
  '.svg': 'image/svg+xml',
  '.ts': 'video/mp2t',
  '.vtt': 'text/vtt',
  '.wasm': 'application/wasm',
  '.wav': 'audio/wav',
  '.webm': 'video/webm',
};

const CORS_HEADERS = {
  'access-control-allow-origin': '*',
  'access-control-allow-headers': '*',
  'access-control-expose-headers': '*',
};

/** The first and last byte that a Range header asks for. */
function parseRange(header, size) {
  const [, from, to] = /^bytes=(\d*)-(\d*)$/.exec(header ?? '') ?? [];
  if (from) return { start: Number(from), end: Math.min(to ? Number(to) : size, size - 1) };
  if (to) return { start: Math.max(0, size - Number(to)), end: size - 1 };
}

/** Answers a request with `{ file }` or `{ body }`, as a static host would: with its type, and in ranges if asked. */
export function send(request, response, { file, body, type, ranges = true }) {
  const stats = file && statSync(file, { throwIfNoEntry: false });
  if (!body && !stats?.isFile()) return response.writeHead(404).end('Not found');
  const bytes = body && Buffer.from(body);
  const size = bytes?.length ?? stats.size;
  const range = ranges ? parseRange(request.headers.range, size) : undefined;
  if (range && range.start > range.end) return response.writeHead(416, { 'content-range': `bytes */${size}` }).end();

  const { start, end } = range ?? { start: 0, end: size - 1 };
  response.writeHead(range ? 206 : 200, {
    'content-type': TYPES[type ?? extname(file)] ?? 'application/octet-stream',
    'content-length': end - start + 1,
    ...(ranges && { 'accept-ranges': 'bytes' }),
    ...(range && { 'content-range': `bytes ${start}-${end}/${size}` }),
  });
  if (request.method === 'HEAD') response.end();
  else if (bytes) response.end(bytes.subarray(start, end + 1));
  // Browsers hang up on media all the time, so a broken pipe is no failure.
  else pipeline(createReadStream(file, range), response, () => {});
}

/**
 * Serves `routes` on a free port of loopback.
 *
 * A path that ends in `/` leads to a folder; any other to its content (a string or bytes) or to `{ file }`. Either
 * kind may lead to a `(request, response)` handler. The longest path wins, and routes may be changed while serving.
 *
 *     const site = await serve({ '/index.html': '<video>', '/dist/': 'dist' }, { cors: true });
 *
 * Gives `{ url, port, requests, close }`, where `url` has no final slash and `requests` lists `{ method, path, headers }`.
 */
export async function serve(routes, { cors = false, headers = {}, ranges = true } = {}) {
  const requests = [];
  const server = createServer((request, response) => {
    const asked = posix.normalize(decodeURIComponent(request.url.split('?')[0]));
    requests.push({ method: request.method, path: asked, headers: request.headers });
    response.setHeaders(new Map(Object.entries({ ...(cors && CORS_HEADERS), ...headers })));
    if (cors && request.method === 'OPTIONS') return response.writeHead(204).end();

    const path = asked.replace(/\/$/, '/index.html');
    const route = Object.keys(routes)
      .filter((route) => (route.endsWith('/') ? path.startsWith(route) : path === route))
      .sort((a, b) => b.length - a.length)[0];
    const target = routes[route];
    if (typeof target === 'function') return target(request, response);
    if (route?.endsWith('/')) return send(request, response, { file: join(target, path.slice(route.length)), ranges });
    send(request, response, target?.file ? { ...target, ranges } : { body: target, type: extname(path), ranges });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');

  const { port } = server.address();
  const close = () => new Promise((resolve) => server.close(resolve).closeAllConnections());
  return { url: `http://127.0.0.1:${port}`, port, requests, close };
}

/** A port of loopback that nothing listens on, for a program that cannot pick its own. */
export async function freePort() {
  const server = await serve({});
  await server.close();
  return server.port;
}

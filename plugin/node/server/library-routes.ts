import { createHash } from 'node:crypto';
import { posix } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import { type Request, type Response, Router } from 'express';
import { safeName } from '../../core/util/file-names.ts';
import { CATALOGUE_FILE, CATALOGUE_FOLDER } from '../../core/format/catalogue/manifest.ts';
import { INDEX_FILE } from '../../core/format/library-index.ts';
import type { Listing } from './listing.ts';
import { notFound } from './http-error.ts';
import type { LibraryStore } from './library-store.ts';

const REVALIDATE = 'no-cache';
const IMMUTABLE = 'public, max-age=31536000, immutable';
const CATALOGUE_PART = new RegExp(`^/${CATALOGUE_FOLDER}/[0-9a-f]{8}/(?:pieces|pages)/\\d+/\\d+\\.(?:bin|json)$`);

/** Sets the headers for caches, and answers 304 if the client has this version. Returns whether it did. */
function answerIfUnchanged(request: Request, response: Response, tag: string, caching: string): boolean {
  response.set({ ETag: `"${tag}"`, 'Cache-Control': caching });
  // Express's own check ignores If-None-Match beside "Cache-Control: no-cache", which fetch() sends with it.
  const held = request.get('If-None-Match') ?? '';
  if (held !== '*' && !held.includes(`"${tag}"`)) return false;
  response.status(304).end();
  return true;
}

/** The library as static files: what a CDN would serve if the folder were copied to it. */
export function libraryRoutes(store: LibraryStore): Router {
  const router = Router();
  const gzipped = new WeakMap<Listing, Promise<Buffer>>();

  router.get(`/${INDEX_FILE}`, async (request, response) => {
    const listing = await store.current();
    const { index } = listing;
    if (!index) throw notFound(`${INDEX_FILE} for a library this large: use ${CATALOGUE_FILE}`);
    const compress = request.acceptsEncodings('gzip') !== false;
    response.vary('Accept-Encoding');
    if (answerIfUnchanged(request, response, index.hash + (compress ? '-gzip' : ''), REVALIDATE)) return;
    if (!compress) return void response.type('json').send(index.content);
    if (!gzipped.has(listing)) gzipped.set(listing, promisify(gzip)(index.content));
    response
      .type('json')
      .set('Content-Encoding', 'gzip')
      .send(await gzipped.get(listing));
  });

  async function sendPart(path: string, request: Request, response: Response): Promise<void> {
    const content = await store.folder.read(path);
    if (
      answerIfUnchanged(request, response, createHash('sha256').update(content).digest('hex').slice(0, 16), REVALIDATE)
    )
      return;
    response.type(posix.extname(path)).send(content);
  }

  router.get(`/${CATALOGUE_FILE}`, async (request, response) => {
    await store.current();
    await sendPart(CATALOGUE_FILE, request, response);
  });

  router.get(CATALOGUE_PART, (request, response) => sendPart(request.path.slice(1), request, response));

  // The path is only ever looked up in the listing, so no spelling of it reaches any other file.
  router.get('/*parts', async (request, response) => {
    const path = request.params.parts.join('/');
    const section = (await store.current()).find('path', path);
    if (!section) {
      const successor = store.successorOf(path);
      if (!successor) throw notFound(`section at "${path}"`);
      const folder = posix.relative(posix.dirname(`/${path}`), '/') || '.';
      return response.set('Cache-Control', 'no-store').redirect(307, `${folder}/${successor.url}`);
    }
    if (answerIfUnchanged(request, response, section.hash, path === `${section.hash}.douki` ? IMMUTABLE : REVALIDATE))
      return;
    const { handle, size } = await store.folder.open(path);
    try {
      response.attachment(`${safeName(section.name)}.douki`).set('Content-Length', `${size}`);
      await pipeline(handle.createReadStream({ autoClose: false }), response);
    } finally {
      await handle.close();
    }
  });
  return router;
}

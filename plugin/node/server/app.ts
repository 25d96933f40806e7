import { readFile } from 'node:fs/promises';
import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import express, { type Express, type RequestHandler } from 'express';
import { MAX_UNPACKED_BYTES } from '../../core/format/layout.ts';
import { CATALOGUE_FILE } from '../../core/format/catalogue/manifest.ts';
import { INDEX_FILE } from '../../core/format/library-index.ts';
import { anyOrigin, ownOriginOnly, publishersOnly, safeHeaders } from './guards.ts';
import { answerErrors, notFound } from './http-error.ts';
import { hasFfmpeg, lendFfmpeg } from './lend-ffmpeg.ts';
import { libraryRoutes } from './library-routes.ts';
import type { LibraryStore } from './library-store.ts';
import type { Listing } from './listing.ts';
import { sectionRoutes } from './section-routes.ts';
import type { ServerSettings } from './settings.ts';

/** Raised only for a change to the routes that would break a client. */
const API_VERSION = 1;

/**
 * Serves the userscript as it was built. It names no place to update from, so a manager goes back to the URL that it
 * was installed from: this one, under whatever name and prefix a proxy gives it.
 */
function userscriptRoute(file: URL): RequestHandler {
  return async (_request, response) => {
    const script = await readFile(file);
    response.type('js').set('Cache-Control', 'no-cache').send(script);
  };
}

/** What a player is given, from the server's root. */
export const syncPathOf = ({ index }: Listing): string => `library/${index ? INDEX_FILE : CATALOGUE_FILE}`;

export async function createApp(store: LibraryStore, settings: ServerSettings): Promise<Express> {
  const { sharing, studio, userscript, warn } = settings;
  const maxUploadBytes = sharing?.maxUploadBytes ?? MAX_UNPACKED_BYTES;
  const description = {
    version: API_VERSION,
    mode: sharing ? 'community' : 'local',
    ffmpeg: !sharing && (await hasFfmpeg()),
    name: basename(store.folder.root),
    maxUploadBytes,
  };

  const app = express();
  app.disable('x-powered-by');
  app.set('trust proxy', sharing?.proxies ?? 0);
  app.use(safeHeaders, sharing ? anyOrigin : ownOriginOnly);
  app.get('/server.json', (_request, response) => {
    response.set('Cache-Control', 'no-cache').json({ ...description, library: syncPathOf(store.latest) });
  });
  app.use('/library', libraryRoutes(store));
  app.use('/api', sectionRoutes(store, maxUploadBytes, sharing ? publishersOnly(sharing) : []));
  if (sharing) app.get('/douki.user.js', userscriptRoute(userscript));
  else app.post('/api/audio', lendFfmpeg);
  app.use(express.static(fileURLToPath(studio)));
  app.use(() => {
    throw notFound('such page');
  });
  app.use(answerErrors(warn, sharing !== undefined));
  return app;
}

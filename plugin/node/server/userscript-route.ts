import { readFile } from 'node:fs/promises';
import type { RequestHandler } from 'express';

/**
 * Serves the userscript as it was built. It names no place to update from, so a manager goes back to the URL that it
 * was installed from: this one, under whatever name and prefix a proxy gives it.
 */
export function userscriptRoute(file: URL): RequestHandler {
  return async (_request, response) => {
    const script = await readFile(file);
    response.type('js').set('Cache-Control', 'no-cache').send(script);
  };
}

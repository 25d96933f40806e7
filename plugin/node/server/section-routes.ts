import { type Request, type RequestHandler, Router } from 'express';
import { DoukiError } from '../../core/util/errors.ts';
import { idOf, type StoredSection } from './listing.ts';
import type { LibraryStore } from './library-store.ts';
import { textParameter, wholeParameter } from './guards.ts';

const PAGE_SIZE = 50;
const MAX_PAGE_SIZE = 1000;

function describe(section: StoredSection) {
  const { name, duration, languages, source, size, url } = section;
  return { id: idOf(section), name, duration, languages, source, size, url: `library/${url}` };
}

/** Refuses by the stated length where there is one, and otherwise as soon as the limit is passed. */
async function readUpload(request: Request, limit: number): Promise<Uint8Array> {
  const tooLarge = new DoukiError('too-large', `the upload is over this server's limit of ${limit / 2 ** 20} MiB`);
  if (Number(request.get('Content-Length')) > limit) throw tooLarge;
  const parts: Buffer[] = [];
  let size = 0;
  try {
    for await (const part of request.iterator({ destroyOnReturn: false })) {
      size += part.length;
      if (size > limit) throw tooLarge;
      parts.push(part);
    }
  } finally {
    // A client that is still sending would not read the refusal.
    request.resume();
  }
  return Buffer.concat(parts);
}

/** Browsing, publishing and removing. A change must first pass `guards`. */
export function sectionRoutes(store: LibraryStore, maxUploadBytes: number, guards: RequestHandler[]): Router {
  const router = Router();

  router.get('/sections', async (request, response) => {
    const offset = wholeParameter(request, 'offset', 0);
    const limit = Math.min(wholeParameter(request, 'limit', PAGE_SIZE), MAX_PAGE_SIZE);
    const found = (await store.current()).search(textParameter(request, 'q') ?? '');
    response.set('Cache-Control', 'no-cache');
    response.json({ total: found.length, sections: found.slice(offset, offset + limit).map(describe) });
  });

  router.post('/sections', ...guards, async (request, response) => {
    const replace = textParameter(request, 'replace');
    const { section, isNew } = await store.publish(
      await readUpload(request, maxUploadBytes),
      replace === 'true' || replace,
    );
    response.status(isNew ? 201 : 200).json(describe(section));
  });

  router.delete('/sections', ...guards, async (request, response) => {
    const id = textParameter(request, 'id');
    if (!id) throw new DoukiError('invalid-argument', '"id" must say which section to remove');
    await store.remove({ id });
    response.status(204).end();
  });

  router.delete('/sections/:name', ...guards, async (request, response) => {
    await store.remove({ name: String(request.params.name) });
    response.status(204).end();
  });

  router.get('/token', ...guards, (_request, response) => {
    response.set('Cache-Control', 'no-store').status(204).end();
  });
  return router;
}

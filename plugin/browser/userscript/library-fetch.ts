import type { Fetch } from '../player/types.ts';
import { fromBase64 } from './base64.ts';
import { NO_ANSWER, request, TOO_LARGE, UNANSWERED } from './guarded/requests.ts';

/** How long the videos of a page share one download. Longer saves requests; shorter sees a changed library sooner. */
const SHARE_MS = 5 * 60_000;

interface Download {
  status: number;
  body: BodyInit | null;
}

const downloads = new Map<string, Promise<Download>>();

function start(alias: string, revalidate: boolean): Promise<Download> {
  const download = new Promise<Download>((resolve) =>
    request(alias, revalidate, (status, body) =>
      resolve({ status, body: typeof body === 'string' ? fromBase64(body) : body }),
    ),
  );
  const forget = () => downloads.delete(alias);
  download.then(({ status }) => (status === 200 ? setTimeout(forget, SHARE_MS) : forget()), forget);
  downloads.set(alias, download);
  return download;
}

/**
 * The player's `fetch`. A manager hands over a body only once it is whole, so a slow download looks stalled: it is
 * not aborted, and the player's next try joins it.
 */
export const libraryFetch: Fetch = async (alias, { cache }) => {
  const { status, body } = await (downloads.get(alias) ?? start(alias, cache === 'no-cache'));
  if (status === UNANSWERED) throw new Error(NO_ANSWER);
  return new Response(body, { status, statusText: status === TOO_LARGE ? '(the file is over 64 MiB)' : '' });
};

// The only door to the manager's cross-origin request. Whoever asks, it opens only on the viewer's libraries and on
// the .douki files under them. The player knows a library by an alias, and never learns its URL.
import { MAX_UNPACKED_BYTES } from '../../../core/format/layout.ts';
import { endsWith, slice, startsWith, webAddress } from './built-ins.ts';
import { eachLibrary, fileOf, isOn } from './settings.ts';

const TIMEOUT_MS = 60_000;

/** A body, as the manager gave it or in base64; or why there is none. */
export type Answer = (status: number, body: ArrayBuffer | string | null) => void;

/** The status of a request that got no answer. */
export const UNANSWERED = 0;
const FORBIDDEN = 403;
const TOO_LARGE = 413;

/** Ends in a slash, so that an index's relative URLs resolve to aliases too. No such host can exist. */
export const aliasOf = (id: number): string => `https://douki.invalid/${id}/`;

function sectionUrl(path: string, libraryUrl: string): string | null {
  const section = webAddress(path, libraryUrl);
  const folder = webAddress('.', libraryUrl);
  return section && folder && startsWith(section.href, folder.href) && endsWith(section.path, '.douki')
    ? section.href
    : null;
}

function get(url: string, revalidate: boolean, answer: Answer): void {
  const request = GM_xmlhttpRequest({
    __proto__: null,
    method: 'GET',
    url,
    headers: revalidate ? { __proto__: null, 'Cache-Control': 'max-age=0' } : { __proto__: null },
    responseType: 'arraybuffer',
    anonymous: true,
    timeout: TIMEOUT_MS,
    onprogress(progress) {
      if (!(progress.loaded > MAX_UNPACKED_BYTES)) return;
      answer(TOO_LARGE, null);
      request.abort();
    },
    onload: (response) => answer(response.status, response.response),
    onerror: () => answer(UNANSWERED, null),
    ontimeout: () => answer(UNANSWERED, null),
  });
}

/** Answers with what `alias` stands for. */
export function request(alias: string, revalidate: boolean, answer: Answer): void {
  let allowed = false;
  // An object could give one string when it is checked and another when it is used.
  if (typeof alias === 'string' && isOn()) {
    eachLibrary(({ id, kind, name }) => {
      if (!startsWith(alias, aliasOf(id))) return;
      const path = slice(alias, aliasOf(id).length);
      const target = path === '' ? name : kind === 'url' && sectionUrl(path, name);
      if (!target) return;
      allowed = true;
      if (kind === 'file') answer(200, fileOf(id));
      else get(target, revalidate, answer);
    });
  }
  if (!allowed) answer(FORBIDDEN, null);
}

// The only door to the manager's cross-origin request. Whoever asks, it opens only on the viewer's libraries and on
// the .douki files under them. The player knows a library by an alias, and never learns its URL.
import { MAX_UNPACKED_BYTES } from '../../../core/format/layout.ts';
import { endsWith, hasOwn, slice, startsWith, webAddress } from './built-ins.ts';
import { eachLibrary, fileOf, isOn } from './settings.ts';

const TIMEOUT_MS = 60_000;

/** A body, as the manager gave it or in base64; or why there is none. */
export type Answer = (status: number, body: ArrayBuffer | string | null) => void;

/** The status of a request that got no answer. */
export const UNANSWERED = 0;
const OK = 200;
const FORBIDDEN = 403;
const TOO_LARGE = 413;

/** Ends in a slash, so that an index's relative URLs resolve to aliases too. No such host can exist. */
export const aliasOf = (id: number): string => `https://douki.invalid/${id}/`;

/** Where the redirects of each library's URL ended, when it was last downloaded. The player never learns this either. */
const finalUrls: Record<string, string | null> = { __proto__: null };

function sectionUrl(path: string, libraryUrl: string): string | null {
  const section = webAddress(path, libraryUrl);
  const folder = webAddress('.', libraryUrl);
  return section && folder && startsWith(section.href, folder.href) && endsWith(section.path, '.douki')
    ? section.href
    : null;
}

type Reply = (status: number, body: ArrayBuffer | null, finalUrl?: unknown) => void;

function get(url: string, revalidate: boolean, answer: Reply): void {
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
    onload: (response) => answer(response.status, response.response, hasOwn(response, 'finalUrl') && response.finalUrl),
    onerror: () => answer(UNANSWERED, null),
    ontimeout: () => answer(UNANSWERED, null),
  });
}

function getLibrary(url: string, revalidate: boolean, answer: Answer): void {
  get(url, revalidate, (status, body, finalUrl) => {
    if (status === OK) finalUrls[url] = typeof finalUrl === 'string' ? finalUrl : null;
    answer(status, body);
  });
}

/** Looks beside the library's final URL and then beside the stored one, as the loader does where it knows both. */
function getSection(moved: string | null, stored: string, revalidate: boolean, answer: Answer): void {
  get(moved ?? stored, revalidate, (status, body) => {
    if (status === OK || status === TOO_LARGE || !moved || moved === stored) answer(status, body);
    else get(stored, revalidate, (second, found) => (second === OK ? answer(second, found) : answer(status, body)));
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
      const finalUrl = finalUrls[name];
      if (kind === 'file') answer(OK, fileOf(id));
      else if (path === '') getLibrary(name, revalidate, answer);
      else getSection(finalUrl ? sectionUrl(path, finalUrl) : null, target, revalidate, answer);
    });
  }
  if (!allowed) answer(FORBIDDEN, null);
}

// The only door to the manager's cross-origin request. Whoever asks, it opens only on the viewer's libraries and on
// the .douki files and catalogue under them. The player knows a library by an alias, and never learns its URL.
import { CATALOGUE_FOLDER } from '../../../core/format/catalogue/manifest.ts';
import { MAX_UNPACKED_BYTES } from '../../../core/format/layout.ts';
import {
  cancel,
  endsWith,
  getter,
  hasOwn,
  indexOf,
  later,
  slice,
  startsWith,
  toLowerCase,
  webAddress,
} from './built-ins.ts';
import { startRequest } from './manager.ts';
import { eachLibrary, fileOf, isOn } from './settings.ts';

/** How long a download may run. It is also all that ends an endless one, where the manager tells no progress. */
const TIMEOUT_MS = 60_000;

const sizeOf = getter(ArrayBuffer.prototype, 'byteLength');

/** A body, as the manager gave it or in base64; or why there is none. */
export type Answer = (status: number, body: ArrayBuffer | string | null) => void;

/** The status of a request that got no answer. */
export const UNANSWERED = 0;
export const NO_ANSWER = 'the userscript manager got no answer, or may not ask that host';
export const OK = 200;
const FORBIDDEN = 403;
export const TOO_LARGE = 413;

/** Ends in a slash, so that an index's relative URLs resolve to aliases too. No such host can exist. */
export const aliasOf = (id: number): string => `https://douki.invalid/${id}/`;

/**
 * Where the redirects of each library's URL ended, when it was last downloaded. The player never learns this either.
 */
const finalUrls: Record<string, string | null> = { __proto__: null };

function sectionUrl(path: string, libraryUrl: string): string | null {
  const section = webAddress(path, libraryUrl);
  const folder = webAddress('.', libraryUrl);
  if (!section || !folder || !startsWith(section.href, folder.href)) return null;
  const isPart = endsWith(section.path, '.bin') || endsWith(section.path, '.json');
  const isInCatalogue =
    isPart &&
    startsWith(section.href, `${folder.href}${CATALOGUE_FOLDER}/`) &&
    indexOf(slice(section.href, folder.href.length), '%') < 0;
  return isInCatalogue || endsWith(section.path, '.douki') ? section.href : null;
}

type Reply = (status: number, body: ArrayBuffer | null, finalUrl?: unknown) => void;

/** What a response's headers say of its length; 0 if nothing. */
function declaredSize(headers: unknown): number {
  const name = '\ncontent-length:';
  const lines = `\n${typeof headers === 'string' ? toLowerCase(headers) : ''}\n`;
  const at = indexOf(lines, name);
  return at < 0 ? 0 : +slice(lines, at + name.length, indexOf(lines, '\n', at + 1));
}

/**
 * Tampermonkey in Chrome has neither `onprogress` nor `timeout` for an anonymous request, so no limit rests on them.
 */
function get(url: string, revalidate: boolean, reply: Reply): void {
  let isOver = false;
  const finish: Reply = (status, body, finalUrl) => {
    if (isOver) return;
    isOver = true;
    cancel(timer);
    reply(status, body, finalUrl);
  };
  const giveUp = (status: number) => {
    finish(status, null);
    request?.abort?.();
  };
  const limit = (size: number) => size > MAX_UNPACKED_BYTES && giveUp(TOO_LARGE);
  const timer = later(() => giveUp(UNANSWERED), TIMEOUT_MS);
  const request = startRequest({
    __proto__: null,
    method: 'GET',
    url,
    headers: revalidate ? { __proto__: null, 'Cache-Control': 'max-age=0' } : { __proto__: null },
    responseType: 'arraybuffer',
    anonymous: true,
    timeout: TIMEOUT_MS,
    onreadystatechange: (response) =>
      limit(declaredSize(hasOwn(response, 'responseHeaders') && response.responseHeaders)),
    onprogress: (progress) => limit(progress.loaded),
    onload(response) {
      const body = response.response;
      if (body && sizeOf(body) > MAX_UNPACKED_BYTES) finish(TOO_LARGE, null);
      else finish(response.status, body, hasOwn(response, 'finalUrl') && response.finalUrl);
    },
    onerror: () => finish(UNANSWERED, null),
    ontimeout: () => finish(UNANSWERED, null),
  });
}

/** For `request`, for library-check.ts, which tells nobody what it reads, and for a subtitle URL that was typed. */
export function getLibrary(url: string, revalidate: boolean, answer: Reply): void {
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

// Whether a URL leads to a library at all. A video's player reads it in full, but the viewer who has just typed it
// may have no video at hand, and be on a site that is off and must not see its content.
import { indexOf, method, slice, startsWith } from './built-ins.ts';
import { getLibrary, NO_ANSWER, OK, TOO_LARGE, UNANSWERED } from './requests.ts';

const Decoder = TextDecoder;
const decode = method(TextDecoder.prototype.decode);
const trimStart = method(String.prototype.trimStart);

const INDEX_MARK = 'douki-index';
/** The same in UTF-16, of either byte order. */
const WIDE_INDEX_MARK = INDEX_MARK.split('').join('\0');
const CATALOGUE_MARK = 'douki-catalogue';

/** Why a download failed, or ''. */
export function problemOfStatus(status: number): string {
  if (status === UNANSWERED) return NO_ANSWER;
  if (status === TOO_LARGE) return 'the file is too large: over 64 MiB';
  return status === OK ? '' : `${status === 404 ? 'not found: ' : ''}the server answered HTTP ${status}`;
}

function problemOf(status: number, body: ArrayBuffer | null): string {
  if (status !== OK) return problemOfStatus(status);
  const text = body ? decode(new Decoder(), body) : '';
  if (slice(trimStart(text), 0, 1) === '<') return 'this is a web page. A library’s URL usually ends in douki.json';
  const has = (mark: string) => indexOf(text, mark) >= 0;
  const isLibrary = startsWith(text, 'DOUKI') || has(INDEX_MARK) || has(WIDE_INDEX_MARK) || has(CATALOGUE_MARK);
  return isLibrary ? '' : 'this is not a .douki file or a library index';
}

/** Answers with what is wrong with `url`, or ''. */
export function checkLibrary(url: string, answer: (problem: string) => void): void {
  getLibrary(url, true, (status, body) => answer(problemOf(status, body)));
}

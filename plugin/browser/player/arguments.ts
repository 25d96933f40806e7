import { DoukiError } from '../../core/util/errors.ts';
import { resolveUrl } from './library/download.ts';
import type { LibrarySource } from './library/library.ts';
import type { DoukiOptions, SubtitleSource, SyncUrl } from './types.ts';

/** Throws unless `ok`. `expectation` completes the sentence "NAME must be …". */
export function check(ok: boolean, name: string, expectation: string): asserts ok {
  if (!ok) throw new DoukiError('invalid-argument', `${name} must be ${expectation}`);
}

const isString = (value: unknown) => typeof value === 'string' && value !== '';
const isUrl = (value: unknown): value is string | URL => value instanceof URL || isString(value);

function isSelectorOrElement(value: unknown): boolean {
  // By type number, because an element of another frame is no instance of this frame's classes.
  if (typeof value !== 'string') return (value as Node | null)?.nodeType === Node.ELEMENT_NODE;
  try {
    document.createDocumentFragment().querySelector(value);
    return true;
  } catch {
    return false;
  }
}

/** Options as an object, where a bare `syncUrl` was given, after checking each. */
export function toOptions<Options extends DoukiOptions>(given: Options | SyncUrl | undefined): Options {
  const bare = typeof given === 'string' || given instanceof URL || Array.isArray(given);
  const options = (bare ? { syncUrl: given } : (given ?? {})) as Options;
  check(typeof options === 'object', 'the options', 'an object or a URL');
  const { syncUrl, fetch, language = [], enabled = true, storage, renderer = 'auto', assetsUrl } = options;
  toSources(syncUrl ?? []);
  toSubtitleSources(options.subtitles ?? []);
  check(typeof (options.drop ?? true) === 'boolean', 'drop', 'true or false');
  check(fetch === undefined || typeof fetch === 'function', 'fetch', 'a function');
  check([language].flat().every(isString), 'language', 'a BCP 47 tag or a list of them');
  check(typeof enabled === 'boolean', 'enabled', 'true or false');
  check(!storage || [storage.getItem, storage.setItem].every(Boolean), 'storage', 'null or have getItem and setItem');
  check(['auto', 'dom', 'text-track'].includes(renderer), 'renderer', "'auto', 'dom' or 'text-track'");
  check([options.avoid ?? []].flat().every(isSelectorOrElement), 'avoid', 'a selector, an element or a list of them');
  check(assetsUrl === undefined || isUrl(assetsUrl), 'assetsUrl', 'a URL');
  return options;
}

/** The files of `subtitles`, with URLs made absolute. */
export function toSubtitleSources(subtitles: SubtitleSource): (string | Blob)[] {
  return [subtitles].flat().map((source: unknown) => {
    // By a method, because a file of another frame is no instance of this frame's Blob.
    if (typeof (source as Blob | null)?.arrayBuffer === 'function' && 'size' in (source as Blob)) return source as Blob;
    check(isUrl(source), 'subtitles', 'the URL of a subtitle file, a File or a Blob, or a list of them');
    return resolveUrl(source, document.baseURI) ?? String(source);
  });
}

/** The files of a `syncUrl`, with URLs made absolute. One that cannot be is left to fail as a download. */
export function toSources(syncUrl: SyncUrl | readonly (URL | LibrarySource)[]): LibrarySource[] {
  return [syncUrl].flat().map((source: unknown) => {
    if (typeof source === 'object' && source !== null && 'bytes' in source) return source as LibrarySource;
    check(isUrl(source), 'syncUrl', 'the URL of a .douki file or an index, or a list of them');
    return resolveUrl(source, document.baseURI) ?? String(source);
  });
}

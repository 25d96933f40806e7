// What the manager stores for us. Each site has keys of its own, so that no page's world ever holds the list of sites.
//
//   site:ORIGIN     { "version": 1, "on": true }
//   choices:ORIGIN  the player's own settings: shown or not, language, nudge
//   libraries       { "version": 1, "libraries": [{ "id", "kind": "url" | "file", "name" }] }
//   file:ID         a dropped file, in base64
import type { SettingsStorage } from '../../player/types.ts';
import { each, hasOwn, isArray, now, parse, stringify } from './built-ins.ts';
import { SITE } from './site.ts';

const VERSION = 1;
const SITE_KEY = `site:${SITE}`;
const CHOICES_KEY = `choices:${SITE}`;
const LIBRARIES_KEY = 'libraries';
/** The player writes its choices through built-ins that a page can replace, so it gets no more room than they need. */
const MAX_CHOICES_LENGTH = 200;

export interface StoredLibrary {
  /** Unique, and tells nothing of the library. */
  id: number;
  kind: 'url' | 'file';
  /** The URL, or the file's name. */
  name: string;
}

function text(key: string): string {
  const value = GM_getValue(key, '');
  return typeof value === 'string' ? value : '';
}

function field(record: unknown, name: string): unknown {
  const present = typeof record === 'object' && record !== null && hasOwn(record, name);
  return present ? (record as Record<string, unknown>)[name] : undefined;
}

function stored(key: string): unknown {
  try {
    return parse(text(key));
  } catch {
    return null;
  }
}

function read(key: string, name: string): unknown {
  const record = stored(key);
  return field(record, 'version') === VERSION ? field(record, name) : undefined;
}

export const isOn = (): boolean => read(SITE_KEY, 'on') === true;

export function setOn(on: boolean): void {
  if (on) GM_setValue(SITE_KEY, `{"version":${VERSION},"on":true}`);
  else GM_deleteValue(SITE_KEY);
}

/** Whether a later release wrote the list, which this one then must not overwrite. */
export function librariesAreNewer(): boolean {
  const version = field(stored(LIBRARIES_KEY), 'version');
  return typeof version === 'number' && version > VERSION;
}

export function eachLibrary(visit: (library: StoredLibrary) => void): void {
  const list = read(LIBRARIES_KEY, 'libraries');
  each(isArray(list) ? list : [], (item: unknown) => {
    const id = field(item, 'id');
    const kind = field(item, 'kind');
    const name = field(item, 'name');
    const valid = typeof id === 'number' && typeof name === 'string' && (kind === 'url' || kind === 'file');
    if (valid) visit({ id, kind, name });
  });
}

/** Written by hand, because `stringify` would offer each object to a `toJSON` that the page put on its prototype. */
function rewriteLibraries(isDropped: (library: StoredLibrary) => boolean, added: StoredLibrary | null): void {
  let items = '';
  const keep = ({ id, kind, name }: StoredLibrary) => {
    items += `${items && ','}{"id":${id},"kind":"${kind}","name":${stringify(name)}}`;
  };
  eachLibrary((library) => {
    if (!isDropped(library)) keep(library);
    else if (library.kind === 'file') GM_deleteValue(`file:${library.id}`);
  });
  if (added) keep(added);
  GM_setValue(LIBRARIES_KEY, `{"version":${VERSION},"libraries":[${items}]}`);
}

/** Adds a URL, or a file with its `base64` content. The same URL or the same content is listed only once. */
export function addLibrary(name: string, base64: string | null): void {
  let id = now();
  eachLibrary((library) => (id = library.id < id ? id : library.id + 1));
  if (base64 !== null) GM_setValue(`file:${id}`, base64);
  const isSame = (other: StoredLibrary) => other.name === name && (base64 === null || fileOf(other.id) === base64);
  rewriteLibraries(isSame, { id, kind: base64 === null ? 'url' : 'file', name });
}

export const removeLibrary = (id: number): void => rewriteLibraries((library) => library.id === id, null);

export const fileOf = (id: number): string => text(`file:${id}`);

export const choices: SettingsStorage = {
  getItem: () => text(CHOICES_KEY) || null,
  setItem(_, value) {
    if (typeof value === 'string' && value.length <= MAX_CHOICES_LENGTH) GM_setValue(CHOICES_KEY, value);
  },
};

/** Calls `listener` when another tab or frame changes this site's switch or the libraries. */
export function onChangeElsewhere(listener: () => void): void {
  each([SITE_KEY, LIBRARIES_KEY], (key) => {
    GM_addValueChangeListener(key, (_key, _before, _after, remote) => remote && listener());
  });
}

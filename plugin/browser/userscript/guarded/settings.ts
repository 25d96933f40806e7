// What the manager stores for us. Each site has keys of its own, so that no page's world ever holds the list of sites.
//
//   site:ORIGIN     { "version": 1, "on": true }
//   choices:ORIGIN  the player's own settings: shown or not, language, nudge
//   sync:ORIGIN     where subtitle files' lines went in this site's videos, as the player writes it
//   libraries       { "version": 1, "libraries": [{ "id", "kind": "url" | "file", "name" }] }
//   file:ID         a dropped file, in base64
import { MAX_MEMORY_LENGTH, MEMORY_KEY } from '../../player/subtitle-files/memory.ts';
import type { SettingsStorage } from '../../player/types.ts';
import { each, hasOwn, isArray, now, parse, stringify } from './built-ins.ts';
import { fetchValues, getValue, setValue, watchValue } from './manager.ts';
import { SITE } from './site.ts';

const VERSION = 1;
const SITE_KEY = `site:${SITE}`;
const CHOICES_KEY = `choices:${SITE}`;
const SYNC_KEY = `sync:${SITE}`;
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

function field(record: unknown, name: string): unknown {
  const present = typeof record === 'object' && record !== null && hasOwn(record, name);
  return present ? (record as Record<string, unknown>)[name] : undefined;
}

function stored(key: string): unknown {
  try {
    return parse(getValue(key));
  } catch {
    return null;
  }
}

function read(key: string, name: string): unknown {
  const record = stored(key);
  return field(record, 'version') === VERSION ? field(record, name) : undefined;
}

/** Compared as text, which no built-in has a part in: a page that ran before us cannot turn its own site on. */
const ON = `{"version":${VERSION},"on":true}`;

export const isOn = (): boolean => getValue(SITE_KEY) === ON;

export const setOn = (on: boolean): void => setValue(SITE_KEY, on ? ON : null);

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
    else if (library.kind === 'file') setValue(`file:${library.id}`, null);
  });
  if (added) keep(added);
  setValue(LIBRARIES_KEY, `{"version":${VERSION},"libraries":[${items}]}`);
}

/** Adds a URL, or a file with its `base64` content. The same URL or the same content is listed only once. */
export function addLibrary(name: string, base64: string | null): void {
  let id = now();
  eachLibrary((library) => (id = library.id < id ? id : library.id + 1));
  if (base64 !== null) setValue(`file:${id}`, base64);
  const isSame = (other: StoredLibrary) => other.name === name && (base64 === null || fileOf(other.id) === base64);
  rewriteLibraries(isSame, { id, kind: base64 === null ? 'url' : 'file', name });
}

export const removeLibrary = (id: number): void => rewriteLibraries((library) => library.id === id, null);

export const fileOf = (id: number): string => getValue(`file:${id}`);

export const choices: SettingsStorage = {
  getItem: (key) => getValue(key === MEMORY_KEY ? SYNC_KEY : CHOICES_KEY) || null,
  setItem(key, value) {
    const isSync = key === MEMORY_KEY;
    const fits = typeof value === 'string' && value.length <= (isSync ? MAX_MEMORY_LENGTH : MAX_CHOICES_LENGTH);
    if (fits) setValue(isSync ? SYNC_KEY : CHOICES_KEY, value);
  },
};

/** Calls `listener` when another tab or frame changes this site's switch or the libraries. */
export function onChangeElsewhere(listener: () => void): void {
  watchValue(SITE_KEY, listener);
  watchValue(LIBRARIES_KEY, listener);
}

/** A file's content never changes, so it is fetched once. */
function unfetchedFiles(): string[] {
  const keys: string[] = [];
  eachLibrary(({ id, kind }) => kind === 'file' && !fileOf(id) && keys.push(`file:${id}`));
  return keys;
}

/** Calls `then` once all that this file reads is up to date, and all that it wrote is stored. */
export function withAllSettings(then: () => void): void {
  fetchValues([() => [SITE_KEY, CHOICES_KEY, SYNC_KEY, LIBRARIES_KEY], unfetchedFiles], then);
}

/** The same, but where the site is off only its switch is read. */
export function withSiteSettings(then: () => void): void {
  fetchValues([() => [SITE_KEY]], () => (isOn() ? withAllSettings(then) : then()));
}

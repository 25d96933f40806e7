// The studio's side of `douki serve`. On a static host there is no server, and all of this stays idle.
import { computed, signal } from '@preact/signals';
import { DoukiError, toDoukiError } from '../../../core/util/errors.ts';
import type { TaskContext } from './activity.ts';
import { derived } from './derived.ts';
import { httpError, request } from '../http.ts';
import { view } from './view.ts';

export interface Server {
  mode: 'local' | 'community';
  ffmpeg: boolean;
  /** The URL of its index. */
  library: string;
  name: string;
}

export interface ListedSection {
  /** What a removal or a replacement goes by. Names repeat, and pass from one section to another. */
  id: string;
  name: string;
  duration: number;
  languages: string[];
  source?: { file: string };
  size: number;
  url: string;
}

export const PAGE_SIZE = 25;
/** The most that the server gives at once. */
const MAX_PAGE_SIZE = 1000;
/** Milliseconds of quiet after typing before a search is sent. */
const SEARCH_DELAY = 200;

export const server = signal<Server | undefined>(undefined);
/** It is held in memory only: a token should not outlive the tab. */
export const token = signal<string | undefined>(undefined);
/** Why the server refused the last token. */
export const refusal = signal('');
export const mayWrite = computed(() => server.value?.mode === 'local' || token.value !== undefined);
/** Goes up whenever the server's library may have changed. */
export const revision = signal(0);
export const search = signal({ words: '', offset: 0 });

export const absolute = (url: string) => new URL(url, location.href).href;

export async function findServer(): Promise<void> {
  const found = await request('server.json')
    .then((response) => response.json())
    .catch(() => null);
  if (found?.version === 1) server.value = { ...found, library: absolute(found.library) };
}

async function fetchPage(
  query: URLSearchParams,
  signal: AbortSignal,
): Promise<{ total: number; sections: ListedSection[] }> {
  return (await request(`api/sections?${query}`, { signal })).json();
}

export const listing = derived(() => {
  if (!server.value || view.value !== 'share') return undefined;
  void revision.value;
  const { words, offset } = search.value;
  const query = new URLSearchParams({ q: words, offset: `${offset}`, limit: `${PAGE_SIZE}` });
  return async (signal) => {
    const page = await fetchPage(query, signal);
    // The last page's sections have been removed.
    if (offset > 0 && !page.sections.length) search.value = { words, offset: offset - PAGE_SIZE };
    return page;
  };
}, SEARCH_DELAY);

// Others change the library too: in another tab, in the folder, or on another computer.
addEventListener('focus', () => view.value === 'share' && revision.value++);

/** The library's section of that very name. */
export async function findListed(name: string, signal: AbortSignal): Promise<ListedSection | undefined> {
  for (let offset = 0; ;) {
    const query = new URLSearchParams({ q: name, offset: `${offset}`, limit: `${MAX_PAGE_SIZE}` });
    const { total, sections } = await fetchPage(query, signal);
    const found = sections.find((section) => section.name === name);
    offset += sections.length;
    if (found || !sections.length || offset >= total) return found;
  }
}

const authorised = (secret = token.value): HeadersInit => (secret ? { authorization: `Bearer ${secret}` } : {});

export async function signIn(secret: string): Promise<void> {
  try {
    if (/[^ -~]/.test(secret)) throw new DoukiError('invalid-argument', 'That is not this library’s token');
    await request('api/token', { headers: authorised(secret) });
    token.value = secret;
    refusal.value = '';
  } catch (error) {
    refusal.value = toDoukiError(error).message;
  }
}

/** Asks for a change to the library. Whatever the answer, the listing is read again: a refusal often means it is stale. */
async function change(query: Record<string, string>, init: RequestInit, name: string): Promise<void> {
  try {
    await request(`api/sections?${new URLSearchParams(query)}`, { ...init, headers: authorised() }, name);
  } catch (error) {
    if ((toDoukiError(error).code as string) !== 'unauthorized') throw error;
    token.value = undefined;
    refusal.value = 'the library no longer takes that token';
    throw new DoukiError('network', `${refusal.value}. Give its new one in Share`, { url: name, cause: error });
  } finally {
    revision.value++;
  }
}

/** It fails with `exists` if the name is taken by any section but `replaced`. */
export const upload = (body: Blob, name: string, replaced: ListedSection | undefined, signal: AbortSignal) =>
  change(replaced ? { replace: replaced.id } : {}, { method: 'POST', body, signal }, name);

/** False if it had been removed or replaced already. */
export async function removeListed({ id, name }: ListedSection, signal: AbortSignal): Promise<boolean> {
  try {
    await change({ id }, { method: 'DELETE', signal }, name);
    return true;
  } catch (error) {
    if (toDoukiError(error).code === 'not-found') return false;
    throw error;
  }
}

/** Has the local server's ffmpeg turn an audio track into FLAC. XMLHttpRequest, because fetch tells no upload progress. */
export function borrowFfmpeg(file: File, audioTrack: number, { signal, onProgress, step }: TaskContext): Promise<Blob> {
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    const xhr = new XMLHttpRequest();
    // In mono, an inverted channel would have cancelled the other.
    xhr.open('POST', `api/audio?track=${audioTrack}&channels=2`);
    xhr.responseType = 'blob';
    xhr.upload.onprogress = ({ loaded, total }) => onProgress(loaded / total);
    xhr.upload.onload = () => step(`Decoding ${file.name} with ffmpeg`);
    xhr.onload = async () =>
      xhr.status === 200 ? resolve(xhr.response) : reject(await httpError(xhr.status, xhr.response, file.name));
    xhr.onerror = () =>
      reject(new DoukiError('network', '“douki serve” stopped answering while it decoded', { url: file.name }));
    xhr.onabort = () => reject(signal.reason);
    signal.addEventListener('abort', () => xhr.abort());
    xhr.send(file);
  });
}

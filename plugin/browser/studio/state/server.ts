// The studio's side of `douki serve`. On a static host there is no server, and all of this stays idle.
import { computed, signal } from '@preact/signals';
import { DoukiError } from '../../../core/util/errors.ts';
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
export const mayWrite = computed(() => server.value?.mode === 'local' || token.value !== undefined);
/** Counts our changes to the server's library. */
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
  return (signal) => fetchPage(query, signal);
}, SEARCH_DELAY);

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
  if (/[^ -~]/.test(secret)) throw new DoukiError('invalid-argument', 'That is not this library’s token');
  await request('api/token', { headers: authorised(secret) });
  token.value = secret;
}

export async function upload(body: Blob, name: string, replace: boolean, signal: AbortSignal): Promise<void> {
  const url = `api/sections${replace ? '?replace=true' : ''}`;
  await request(url, { method: 'POST', headers: authorised(), body, signal }, name);
  revision.value++;
}

export async function removeListed(name: string, signal: AbortSignal): Promise<void> {
  await request(`api/sections/${encodeURIComponent(name)}`, { method: 'DELETE', headers: authorised(), signal }, name);
  search.value = { ...search.value, offset: 0 };
  revision.value++;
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

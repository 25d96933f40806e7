import { DoukiError, toDoukiError } from '../../../core/errors.ts';
import type { EngineClient } from '../engine/client.ts';
import { fromFailure, type Listing } from '../engine/protocol.ts';
import type { Fetch } from '../types.ts';
import { download, resolveUrl } from './download.ts';

/** The pause before a matched section whose download failed is tried afresh. It doubles with each failure. */
const RETRY_MS = 15_000;
/** The most bad entries of one index that are reported one by one. */
const MAX_REPORTED = 20;

/** A `.douki` file or an index: an absolute URL, or bytes that are already at hand. */
export type LibrarySource = string | { name: string; bytes: Uint8Array };

/** A section of the library. One from an index has no `content` until it has matched and been downloaded. */
export interface Entry extends Listing {
  /** The library file that listed it. */
  file: string;
  downloading?: boolean;
  failures?: number;
}

export interface LibraryOptions {
  engine: EngineClient;
  fetch?: Fetch;
  onChange(): void;
  onError(error: DoukiError): void;
}

/** Downloads the files of a `syncUrl`, has the engine listen for their sections, and holds what those show. */
export class Library {
  /** By section name. */
  readonly entries = new Map<string, Entry>();
  readonly #options: LibraryOptions;
  readonly #timers = new Set<ReturnType<typeof setTimeout>>();
  readonly #downloads = new Set<Promise<void>>();
  #files = new Set<string>();
  /** Aborts when the library is replaced or disposed. */
  #current = new AbortController();
  #loading = false;

  constructor(options: LibraryOptions) {
    this.#options = options;
  }

  get loading(): boolean {
    return this.#loading;
  }

  /** Replaces the library. The sections of a file that is named again keep working while it is revalidated. */
  async load(sources: readonly LibrarySource[]): Promise<void> {
    this.#current.abort();
    const { signal } = (this.#current = new AbortController());
    const wanted = new Map(sources.map((source) => [typeof source === 'string' ? source : source.name, source]));
    for (const file of this.#files) {
      if (wanted.has(file)) continue;
      this.#forget(file);
      // A failure here is the engine's own, which is reported by itself.
      this.#options.engine.call('removeFile', file).catch(() => {});
    }
    this.#files = new Set(wanted.keys());
    this.#loading = wanted.size > 0;
    this.#options.onChange();

    await Promise.all([...wanted].map(([file, source]) => this.#add(file, source, signal)));
    if (signal.aborted) return;
    this.#loading = false;
    this.#options.onChange();
  }

  /** Starts to download a section that an index listed, unless that is done or under way. */
  request(entry: Entry): void {
    if (entry.content || entry.downloading) return;
    entry.downloading = true;
    const task = this.#fetchContent(entry).finally(() => this.#downloads.delete(task));
    this.#downloads.add(task);
  }

  /** Resolves when the sections requested so far have arrived or failed. */
  async settled(): Promise<void> {
    await Promise.all(this.#downloads);
  }

  dispose(): void {
    this.#current.abort();
    this.#timers.forEach(clearTimeout);
    this.entries.clear();
  }

  async #add(file: string, source: LibrarySource, signal: AbortSignal): Promise<void> {
    const { engine, fetch, onChange, onError } = this.#options;
    try {
      const bytes = typeof source === 'string' ? await download(source, signal, fetch) : new Uint8Array(source.bytes);
      const { listings, failures } = await engine.call('addFile', file, bytes);
      if (!this.#files.has(file)) return;
      this.#forget(file);
      for (const listing of listings) this.entries.set(listing.name, { ...listing, file });
      onChange();
      for (const failure of failures.slice(0, MAX_REPORTED)) onError(fromFailure(failure));
    } catch (error) {
      if (!signal.aborted) onError(toDoukiError(error, 'internal', file));
    }
  }

  async #fetchContent(entry: Entry): Promise<void> {
    const { engine, fetch, onChange, onError } = this.#options;
    const { signal } = this.#current;
    try {
      const url = resolveUrl(entry.url ?? '', entry.file);
      if (!url) throw new DoukiError('invalid-index', 'an index needs a URL that its sections can be found from');
      entry.content = await engine.call('unpack', url, await download(url, signal, fetch));
    } catch (thrown) {
      if (signal.aborted) {
        entry.downloading = false;
      } else {
        const error = toDoukiError(thrown, 'internal', entry.file);
        if (error.code === 'network') this.#retryLater(entry);
        onError(error);
      }
    }
    onChange();
  }

  #retryLater(entry: Entry): void {
    entry.failures = (entry.failures ?? 0) + 1;
    const retry = () => {
      this.#timers.delete(timer);
      entry.downloading = false;
      this.#options.onChange();
    };
    const timer = setTimeout(retry, RETRY_MS * 2 ** (entry.failures - 1));
    this.#timers.add(timer);
  }

  #forget(file: string): void {
    for (const [name, entry] of this.entries) if (entry.file === file) this.entries.delete(name);
  }
}

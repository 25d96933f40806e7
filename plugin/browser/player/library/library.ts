import { type DoukiError, toDoukiError } from '../../../core/util/errors.ts';
import type { EngineClient } from '../engine/client.ts';
import { fromFailure, toFailure, type Download, type LibraryUpdate, type Listing } from '../engine/protocol.ts';
import type { Fetch } from '../types.ts';
import { download } from './download.ts';

/** The pause before a matched section whose download failed is tried afresh. It doubles with each failure. */
const RETRY_MS = 15_000;
/** The most bad entries of one index that are reported one by one. */
const MAX_REPORTED = 20;

/** A `.douki` file, an index or a catalogue: an absolute URL, or bytes that are already at hand. */
export type LibrarySource = string | { name: string; bytes: Uint8Array };

/** A section of the library. One from an index has no `content` until it has matched and been downloaded. */
export interface Entry extends Listing {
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
  #unfound = 0;

  constructor(options: LibraryOptions) {
    this.#options = options;
  }

  get loading(): boolean {
    return this.#loading;
  }

  /** The number of sections, with those that a catalogue has yet to find. */
  get size(): number {
    return this.entries.size + this.#unfound;
  }

  /** Replaces the library. The sections of a file that is named again keep working while it is revalidated. */
  async load(sources: readonly LibrarySource[]): Promise<void> {
    this.#current.abort();
    const { signal } = (this.#current = new AbortController());
    const wanted = new Map(sources.map((source) => [typeof source === 'string' ? source : source.name, source]));
    const isUnused = wanted.size + this.#files.size === 0;
    this.#files = new Set(wanted.keys());
    for (const [name, entry] of this.entries) if (!this.#isWanted(entry)) this.entries.delete(name);
    this.#loading = wanted.size > 0;
    // The engine is not started for an empty library.
    const tasks = isUnused
      ? []
      : [this.#setFiles(), ...[...wanted].map(([file, source]) => this.#add(file, source, signal))];
    this.#options.onChange();

    await Promise.all(tasks);
    if (signal.aborted) return;
    this.#loading = false;
    this.#options.onChange();
  }

  /** Starts to download a section that an index listed, unless that is done or under way. */
  request(entry: Entry): void {
    if (entry.complete || entry.downloading) return;
    entry.downloading = true;
    const task = this.#fetchContent(entry).finally(() => this.#downloads.delete(task));
    this.#downloads.add(task);
  }

  /** Takes the engine's word on how the sections changed. */
  update({ listings, removed, unfound, failures }: LibraryUpdate): void {
    for (const name of removed) this.entries.delete(name);
    for (const listing of listings) if (this.#isWanted(listing)) this.entries.set(listing.name, { ...listing });
    this.#unfound = unfound;
    this.#options.onChange();
    for (const failure of failures.slice(0, MAX_REPORTED)) this.#options.onError(fromFailure(failure));
  }

  /** Downloads a file for the engine. It fails if the library is replaced meanwhile. */
  download(url: string): Promise<Download> {
    return download(url, this.#current.signal, this.#options.fetch);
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

  #setFiles(): Promise<void> {
    // A failure here is the engine's own, which is reported by itself.
    return this.#options.engine.call('setFiles', [...this.#files]).then(
      (update) => this.update(update),
      () => {},
    );
  }

  async #add(file: string, source: LibrarySource, signal: AbortSignal): Promise<void> {
    const { engine, onError } = this.#options;
    try {
      const { bytes, url } =
        typeof source === 'string' ? await this.download(source) : { bytes: new Uint8Array(source.bytes), url: file };
      const update = await engine.call('addFile', file, bytes, url);
      this.update(this.#files.has(file) ? update : { ...update, failures: [] });
    } catch (error) {
      if (!signal.aborted) onError(toDoukiError(error, 'internal', file));
    }
  }

  #isWanted({ sources }: Listing): boolean {
    return sources.some((file) => this.#files.has(file));
  }

  async #fetchContent(entry: Entry): Promise<void> {
    const { engine, onChange, onError } = this.#options;
    const { signal } = this.#current;
    const { content, failures } = await engine
      .call('readSection', entry.name)
      .catch((error) => ({ content: undefined, failures: [toFailure(error, 'internal', entry.sources[0])] }));
    if (content) {
      entry.content = content;
      entry.languages = [...content.tracks].map(({ language }) => language);
    }
    entry.complete = failures.length === 0;
    if (signal.aborted) {
      entry.downloading = false;
    } else {
      if (failures.some(({ code }) => code === 'network')) this.#retryLater(entry);
      for (const failure of failures) onError(fromFailure(failure));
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
}

import { uniqueName } from '../../../core/format/library-index.ts';
import { readLibraryFile } from '../../../core/format/library.ts';
import type { IndexEntry, Section } from '../../../core/format/types.ts';
import type { LibraryMatcher } from '../../../core/match/library-matcher.ts';
import { toFailure, type Content, type Failure, type Listing } from './protocol.ts';
import { timeSlices } from './slices.ts';

/** Keeps a matcher's sections in step with the library files that they came from. */
export class Files {
  readonly #matcher: LibraryMatcher;
  readonly #onChange: () => void;
  /** The file that each section came from, by the section's name. */
  readonly #origins = new Map<string, string>();
  /** Changes are made one at a time, so that a file removed while it is being added stays removed. */
  #queue: Promise<unknown> = Promise.resolve();
  #changes = 0;

  constructor(matcher: LibraryMatcher, onChange: () => void) {
    this.#matcher = matcher;
    this.#onChange = onChange;
  }

  /** Whether sections are being added or removed. `onChange` follows. */
  get busy(): boolean {
    return this.#changes > 0;
  }

  add(file: string, bytes: Uint8Array): Promise<{ listings: Listing[]; failures: Failure[] }> {
    return this.#enqueue(async () => {
      const read = readLibraryFile(bytes, { name: file });
      const failures = read.kind === 'index' ? read.errors.map((error) => toFailure(error)) : [];
      const listings: Listing[] = [];
      const stale = this.#release(file);
      const pause = timeSlices();
      for (const section of read.kind === 'index' ? read.entries : [read.section]) {
        await pause();
        // Two libraries may each have an "opening".
        const name = uniqueName(section.name, this.#origins);
        try {
          await this.#matcher.add({ name, duration: section.duration, fingerprint: section.fingerprint });
          this.#origins.set(name, file);
          stale.delete(name);
          listings.push(listingOf(name, section));
        } catch (error) {
          failures.push(toFailure(error, 'corrupt', file));
        }
      }
      for (const name of stale) this.#matcher.remove(name);
      return { listings, failures };
    });
  }

  remove(file: string): Promise<void> {
    return this.#enqueue(async () => {
      const pause = timeSlices();
      for (const name of this.#release(file)) {
        this.#matcher.remove(name);
        await pause();
      }
    });
  }

  /** Frees the names of a file's sections, and returns them. */
  #release(file: string): Set<string> {
    const names = new Set([...this.#origins].filter(([, origin]) => origin === file).map(([name]) => name));
    for (const name of names) this.#origins.delete(name);
    return names;
  }

  #enqueue<Result>(change: () => Promise<Result>): Promise<Result> {
    this.#changes++;
    const result = this.#queue.then(change);
    const done = () => {
      this.#changes--;
      this.#onChange();
    };
    this.#queue = result.then(done, done);
    return result;
  }
}

function listingOf(name: string, section: Section | IndexEntry): Listing {
  if ('url' in section) return { name, url: section.url, languages: section.languages };
  return { name, languages: section.tracks.map((track) => track.language), content: contentOf(section) };
}

export function contentOf({ source, tracks, fonts }: Section): Content {
  return {
    source: source && { file: source.file, start: source.start },
    tracks: tracks.map(({ language, label, script }) => ({ language, label, script })),
    // A font may be a view of the whole unpacked file, all of which would be copied with each message.
    fonts: fonts.map(({ name, data }) => ({ name, data: data.slice() })),
  };
}

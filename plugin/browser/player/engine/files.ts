import { DoukiError } from '../../../core/util/errors.ts';
import { readLibraryContent } from '../../../core/format/library.ts';
import { openingOf } from '../../../core/format/sniff.ts';
import type { Section } from '../../../core/format/types.ts';
import { CatalogueSearch, type Hearing } from '../../../core/library/catalogue/search.ts';
import { sameFingerprint } from '../../../core/library/fingerprint-map.ts';
import { groupSections } from '../../../core/library/group-sections.ts';
import { withFiles } from '../../../core/library/growing-library.ts';
import { readSection, sectionAtHand } from '../../../core/library/read-section.ts';
import { placesOf, sectionFilesOf } from '../../../core/library/section-files.ts';
import type {
  CatalogueSource,
  GroupedSection,
  LibraryReader,
  Opened,
  SectionFile,
} from '../../../core/library/types.ts';
import type { LibraryMatcher } from '../../../core/match/library-matcher.ts';
import { toFailure, type Content, type Download, type Failure, type LibraryUpdate } from './protocol.ts';
import { timeSlices } from './slices.ts';

export interface FilesOptions {
  download(url: string): Promise<Download>;
  /** Sections have been added or removed, or a catalogue may have more to look up. */
  onChange(): void;
  /** A catalogue found sections. */
  onFound(update: LibraryUpdate): void;
  onError(error: unknown): void;
}

interface OpenCatalogue {
  source: CatalogueSource;
  search: CatalogueSearch;
  found: SectionFile[];
  busy?: boolean;
}

/** Unpacks a player's library files, and keeps its matcher in step with their sections. */
export class Files {
  readonly #matcher: LibraryMatcher;
  readonly #reader: LibraryReader;
  readonly #options: FilesOptions;
  /** What each library file holds or lists, in the order of the `syncUrl`. */
  #sources = new Map<string, SectionFile[]>();
  readonly #catalogues = new Map<string, OpenCatalogue>();
  #sections = new Map<string, GroupedSection>();
  /** Changes are made one at a time, so that a file removed while it is being added stays removed. */
  #queue: Promise<unknown> = Promise.resolve();
  #changes = 0;
  /** What `set` was given last, even if that change has yet to be made. */
  #named: readonly string[] = [];

  constructor(matcher: LibraryMatcher, options: FilesOptions) {
    this.#matcher = matcher;
    this.#reader = readerOf(options.download);
    this.#options = options;
  }

  /** Whether sections are being added or removed. `onChange` follows. */
  get busy(): boolean {
    return this.#changes > 0;
  }

  set(sources: readonly string[]): Promise<LibraryUpdate> {
    this.#named = sources;
    return this.#enqueue(() => {
      this.#sources = new Map(sources.map((source) => [source, this.#sources.get(source) ?? []]));
      for (const source of this.#catalogues.keys()) if (!this.#sources.has(source)) this.#catalogues.delete(source);
      return this.#regroup([]);
    });
  }

  add(source: string, download: Download): Promise<LibraryUpdate> {
    return this.#enqueue(() => {
      const { files, catalogues, errors } = sectionFilesOf(source, unpack(source, download), this.#reader);
      if (this.#sources.has(source)) this.#sources.set(source, [...files, ...this.#open(source, catalogues.at(0))]);
      return this.#regroup(errors.map((error) => toFailure(error)));
    });
  }

  async read(name: string): Promise<{ content?: Content; failures: Failure[] }> {
    const grouped = this.#sections.get(name);
    if (!grouped) return { failures: [] };
    const { section, errors } = await readSection(grouped);
    return { content: section && contentOf(section), failures: errors.map((error) => toFailure(error)) };
  }

  /** Has each catalogue make a round of look-ups, unless one is under way. `onChange` follows if it did anything. */
  lookUp(hearing: Hearing): void {
    for (const [source, catalogue] of this.#catalogues) {
      if (!catalogue.busy) this.#lookUpIn(source, catalogue, hearing).catch(this.#options.onError);
    }
  }

  async #lookUpIn(source: string, catalogue: OpenCatalogue, hearing: Hearing): Promise<void> {
    catalogue.busy = true;
    const found = await catalogue.search.next(hearing).finally(() => (catalogue.busy = false));
    if (!found) return;
    if (found.length === 0) return this.#options.onChange();
    const update = await this.#enqueue(() => {
      if (this.#catalogues.get(source) === catalogue) {
        catalogue.found = withFiles(catalogue.found, found);
        this.#sources.set(source, withFiles(this.#sources.get(source) ?? [], found));
      }
      return this.#regroup([]);
    });
    this.#options.onFound(update);
  }

  /** Starts to search a catalogue. Returns the files that were found in it already, if it has not changed since. */
  #open(name: string, source?: CatalogueSource): SectionFile[] {
    const old = this.#catalogues.get(name);
    if (old && JSON.stringify(old.source) === JSON.stringify(source)) return old.found;
    this.#catalogues.delete(name);
    if (!source) return [];
    // A bad URL is the catalogue's fault, and not that of each look-up.
    placesOf('', source, this.#reader);
    const isInUse = () => this.#named.includes(name) && this.#catalogues.get(name)?.source === source;
    const onError = (error: unknown) => isInUse() && this.#options.onError(error);
    // The page ends every download when it loads a library, even one that has this catalogue again.
    const download = (url: string, named = this.#named): Promise<Download> =>
      this.#options
        .download(url)
        .catch((error) => (named !== this.#named && isInUse() ? download(url) : Promise.reject(error)));
    const search = new CatalogueSearch(source, { reader: readerOf(download), onError });
    this.#catalogues.set(name, { source, search, found: [] });
    return [];
  }

  async #regroup(failures: Failure[]): Promise<LibraryUpdate> {
    const origins = new Map([...this.#sources].flatMap(([source, files]) => files.map((file) => [file, source])));
    const before = this.#sections;
    const after = new Map<string, GroupedSection>();
    const refused = new Set<SectionFile>();
    const listings: LibraryUpdate['listings'] = [];
    const pause = timeSlices();
    for (const section of groupSections(origins.keys(), before.values())) {
      await pause();
      const { name, duration, fingerprint, languages, files } = section;
      const old = before.get(name);
      const sources = files.flatMap((file) => origins.get(file) ?? []);
      try {
        const isKnown = old?.duration === duration && sameFingerprint(old.fingerprint, fingerprint);
        if (!isKnown) await this.#matcher.add({ name, duration, fingerprint });
      } catch (error) {
        failures.push(toFailure(error, 'corrupt', sources[0]));
        for (const file of files) refused.add(file);
        continue;
      }
      after.set(name, section);
      if (old?.files.length === files.length && old.files.every((file, i) => file === files[i])) continue;
      const held = sectionAtHand(section);
      const complete = files.every((file) => file.section);
      listings.push({ name, languages, sources, complete, content: held && contentOf(held) });
    }
    // Else they would be reported again with each change.
    for (const [source, files] of this.#sources) {
      const usable = files.filter((file) => !refused.has(file));
      this.#sources.set(source, usable);
    }
    const removed = [...before.keys()].filter((name) => !after.has(name));
    for (const name of removed) {
      this.#matcher.remove(name);
      await pause();
    }
    this.#sections = after;
    this.#matcher.setPartial(this.#catalogues.size > 0);
    const catalogued = [...this.#catalogues.values()].map(({ source, found }) => source.manifest.files - found.length);
    return { listings, removed, failures, unfound: catalogued.reduce((sum, count) => sum + count, 0) };
  }

  #enqueue<Result>(change: () => Promise<Result>): Promise<Result> {
    this.#changes++;
    const result = this.#queue.then(change);
    const done = () => {
      this.#changes--;
      this.#options.onChange();
    };
    this.#queue = result.then(done, done);
    return result;
  }
}

const readerOf = (download: FilesOptions['download']): LibraryReader => ({
  open: async (location) => unpack(location, await download(location)),
  read: async (location) => (await download(location)).bytes,
});

/** How ASS, WebVTT, SRT and TTML files open. */
const SUBTITLES = /^(\[Script Info\]|WEBVTT|(\d+\s+)?[\d:,.]+ *-->|(<\?xml[^>]*>\s*)?<tt[\s:>])/;

function unpack(name: string, { bytes, url }: Download): Opened {
  if (SUBTITLES.test(openingOf(bytes))) {
    const advice = 'give it as the subtitles option, or to addSubtitles(), to have it synced by speech';
    throw new DoukiError('not-douki', `this is a subtitle file, not a .douki file: ${advice}`, { url: name });
  }
  return { url, contents: [readLibraryContent(bytes, { name })] };
}

function contentOf({ source, tracks, fonts }: Section): Content {
  return {
    source: source && { file: source.file, start: source.start },
    tracks: tracks.map(({ language, label, script }) => ({ language, label, script })),
    // A font may be a view of the whole unpacked file, all of which would be copied with each message.
    fonts: fonts.map(({ name, data }) => ({ name, data: data.slice() })),
  };
}

import { type DoukiError, toDoukiError } from '../../../core/util/errors.ts';
import { CATALOGUE_FILE } from '../../../core/format/catalogue/manifest.ts';
import { INDEX_FILE } from '../../../core/format/library-index.ts';
import { readLibraryContent } from '../../../core/format/library.ts';
import type { Section } from '../../../core/format/types.ts';
import { GrowingLibrary } from '../../../core/library/growing-library.ts';
import { readSection } from '../../../core/library/read-section.ts';
import { listedFile, readFirst, sectionFilesOf } from '../../../core/library/section-files.ts';
import type { CatalogueSource, GroupedSection, LibraryReader, SectionFile } from '../../../core/library/types.ts';
import type { MatchableSection } from '../../../core/match/types.ts';
import { isFolder } from '../read.ts';
import { libraryFilesIn } from './folder.ts';
import { isUrl, locate, readLocation } from './location.ts';

/** A section as a library knows it before its subtitles and fonts are needed. */
export interface LibrarySection extends MatchableSection {
  /** The path or URL of its `.douki` file; of the first, where several have its fingerprint. */
  location: string;
  /** The language of each subtitle track. */
  languages: string[];
  /** Reads the whole section. If only some of its files fail, those go into the library's `errors`. */
  read(signal?: AbortSignal): Promise<Section>;
}

export interface Library {
  /** Their names are distinct: a second `opening` becomes `opening (2)`. A catalogue's sections join them as they are found. */
  sections: LibrarySection[];
  /** One error for each file or entry that could not be read and was left out. */
  errors: DoukiError[];
  /** @internal */
  catalogues?: Catalogues;
}

/** @internal */
export interface Catalogues {
  sources: CatalogueSource[];
  reader: LibraryReader;
  /** The names of the sections that were found in them. */
  found: Set<string>;
  /** Adds files that were found to the library, and returns their sections. */
  adopt(files: SectionFile[]): LibrarySection[];
}

const reader: LibraryReader = {
  async open(location, signal) {
    const { bytes, url } = await readLocation(location, signal);
    return { url, contents: [readLibraryContent(bytes, { name: location })] };
  },
  read: async (location, signal) => (await readLocation(location, signal)).bytes,
  locate,
  // A program may use one library for any number of videos.
  keep: false,
};

function toLibrarySection(grouped: GroupedSection, libraryErrors: DoukiError[]): LibrarySection {
  const { name, duration, fingerprint, languages, files } = grouped;
  async function read(signal?: AbortSignal): Promise<Section> {
    const { section, errors } = await readSection(grouped, signal);
    libraryErrors.push(...errors.slice(section ? 0 : 1));
    if (!section) throw errors[0];
    return section;
  }
  return { name, duration, fingerprint, languages, location: files[0].location, read };
}

/**
 * Reads libraries: `.douki` files, indexes, catalogues and folders, by path or http(s) URL. One that cannot be read goes into
 * `errors` and does not stop the others.
 */
export async function loadLibrary(
  locations: string | readonly string[],
  { signal }: { signal?: AbortSignal } = {},
): Promise<Library> {
  const files: SectionFile[] = [];
  const sources: CatalogueSource[] = [];
  const errors: DoukiError[] = [];

  async function attempt(location: string, work: () => unknown): Promise<void> {
    try {
      await work();
    } catch (error) {
      errors.push(toDoukiError(error, 'io', location));
    }
    signal?.throwIfAborted();
  }

  async function addFile(location: string, inFolder: boolean): Promise<void> {
    const found = sectionFilesOf(location, await reader.open(location, signal), reader);
    errors.push(...found.errors);
    sources.push(...found.catalogues);
    // A folder's scripts and fonts could fill memory, so they are read again when needed. A pipe cannot be.
    for (const file of found.files) files.push(inFolder ? listedFile(file, [file.location], reader) : file);
  }

  async function add(location: string): Promise<void> {
    if (isUrl(location) && location.endsWith('/')) {
      const names = [INDEX_FILE, CATALOGUE_FILE].map((name) => location + name);
      return readFirst(names, (url) => addFile(url, false), signal);
    }
    if (isUrl(location) || !(await isFolder(location))) return addFile(location, false);
    const listed = await libraryFilesIn(location);
    errors.push(...listed.errors);
    for (const file of listed.files) await attempt(file, () => addFile(file, true));
  }

  for (const location of [locations].flat()) await attempt(location, () => add(location));
  const grouped = new GrowingLibrary(files);
  const library: Library = { sections: grouped.sections.map((section) => toLibrarySection(section, errors)), errors };
  if (sources.length > 0) library.catalogues = cataloguesOf(sources, grouped, library);
  return library;
}

function cataloguesOf(sources: CatalogueSource[], grouped: GrowingLibrary, library: Library): Catalogues {
  const found = new Set<string>();
  const adopt = (files: SectionFile[]) =>
    grouped.add(files).map((each) => {
      const section = toLibrarySection(each, library.errors);
      const known = library.sections.findIndex(({ name }) => name === section.name);
      if (known < 0) found.add(section.name);
      library.sections[known < 0 ? library.sections.length : known] = section;
      return section;
    });
  return { sources, reader, found, adopt };
}

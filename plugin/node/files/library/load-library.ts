import { join } from 'node:path';
import { DoukiError, toDoukiError } from '../../../core/errors.ts';
import { INDEX_FILE } from '../../../core/format/library-index.ts';
import { readLibraryFile } from '../../../core/format/library.ts';
import type { Section } from '../../../core/format/types.ts';
import { groupSections } from '../../../core/library/group-sections.ts';
import { readSection } from '../../../core/library/read-section.ts';
import { listedFile, sectionFilesOf } from '../../../core/library/section-files.ts';
import type { GroupedSection, LibraryReader, SectionFile } from '../../../core/library/types.ts';
import type { MatchableSection } from '../../../core/match/types.ts';
import { isFolder, listFiles, statOf } from '../read.ts';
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
  /** Their names are distinct: a second `opening` becomes `opening (2)`. */
  sections: LibrarySection[];
  /** One error for each file or entry that could not be read and was left out. */
  errors: DoukiError[];
}

/** The `.douki` files in a folder and below it. */
export const sectionFilesIn = (folder: string): Promise<string[]> => listFiles(folder, /\.douki$/i, { deep: true });

/** The files that a LIBRARY argument stands for. A folder's own files are trusted over its index, which can be stale. */
async function filesOf(location: string): Promise<string[]> {
  if (isUrl(location)) return [location.endsWith('/') ? location + INDEX_FILE : location];
  if (!(await isFolder(location))) return [location];
  const files = await sectionFilesIn(location);
  if (files.length > 0) return files;
  if (await statOf(join(location, INDEX_FILE))) return [join(location, INDEX_FILE)];
  throw new DoukiError('not-found', 'this folder holds no .douki file', { url: location });
}

const reader: LibraryReader = {
  async open(location, signal) {
    const { bytes, url } = await readLocation(location, signal);
    return { url, contents: [readLibraryFile(bytes, { name: location })] };
  },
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
 * Reads libraries: `.douki` files, indexes and folders, by path or http(s) URL. One that cannot be read goes into
 * `errors` and does not stop the others.
 */
export async function loadLibrary(
  locations: string | readonly string[],
  { signal }: { signal?: AbortSignal } = {},
): Promise<Library> {
  const files: SectionFile[] = [];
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
    // A folder's scripts and fonts could fill memory, so they are read again when needed. A pipe cannot be.
    for (const file of found.files) files.push(inFolder ? listedFile(file, [file.location], reader) : file);
  }

  for (const location of [locations].flat()) {
    await attempt(location, async () => {
      for (const file of await filesOf(location)) await attempt(file, () => addFile(file, file !== location));
    });
  }
  return { sections: groupSections(files).map((section) => toLibrarySection(section, errors)), errors };
}

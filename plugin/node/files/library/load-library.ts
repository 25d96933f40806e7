import { join } from 'node:path';
import { DoukiError, toDoukiError } from '../../../core/errors.ts';
import { readDouki } from '../../../core/format/douki-reader.ts';
import { INDEX_FILE, indexEntryOf, uniqueName } from '../../../core/format/library-index.ts';
import { readLibraryFile } from '../../../core/format/library.ts';
import type { IndexEntry, Section } from '../../../core/format/types.ts';
import type { MatchableSection } from '../../../core/match/types.ts';
import { isFolder, listFiles, statOf } from '../read.ts';
import { isUrl, locate, readLocation } from './location.ts';

/** A section as a library knows it before its subtitles and fonts are needed. */
export interface LibrarySection extends MatchableSection {
  /** The path or URL of its `.douki` file. */
  location: string;
  /** The language of each subtitle track. */
  languages: string[];
  /** Reads the whole section. */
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

const sameAudio = ({ fingerprint: a }: MatchableSection, { fingerprint: b }: MatchableSection) =>
  a.codes.length === b.codes.length && a.codes.every((code, i) => code === b.codes[i]);

/**
 * Reads libraries: `.douki` files, indexes and folders, by path or http(s) URL. One that cannot be read goes into
 * `errors` and does not stop the others.
 */
export async function loadLibrary(
  locations: string | readonly string[],
  { signal }: { signal?: AbortSignal } = {},
): Promise<Library> {
  const sections = new Map<string, LibrarySection>();
  const errors: DoukiError[] = [];

  function add(entry: IndexEntry, location: string, whole?: Section): void {
    const namesake = sections.get(entry.name);
    if (namesake && sameAudio(namesake, entry)) return;
    const name = uniqueName(entry.name, sections);
    const read = async (signal?: AbortSignal) => {
      const section = whole ?? readDouki((await readLocation(location, signal)).bytes, { name: location });
      return { ...section, name };
    };
    const { duration, fingerprint, languages } = entry;
    sections.set(name, { name, duration, fingerprint, languages, location, read });
  }

  async function attempt(location: string, work: () => unknown): Promise<void> {
    try {
      await work();
    } catch (error) {
      errors.push(toDoukiError(error, 'io', location));
    }
    signal?.throwIfAborted();
  }

  async function addFile(location: string, inFolder: boolean): Promise<void> {
    const { bytes, url } = await readLocation(location, signal);
    const file = readLibraryFile(bytes, { name: location });
    // A folder's scripts and fonts could fill memory, so they are read again when needed. A pipe cannot be.
    if (file.kind === 'section')
      return add(indexEntryOf(file.section, ''), location, inFolder ? undefined : file.section);
    errors.push(...file.errors);
    for (const entry of file.entries) await attempt(location, () => add(entry, locate(entry.url, url)));
  }

  for (const location of [locations].flat()) {
    await attempt(location, async () => {
      for (const file of await filesOf(location)) await attempt(file, () => addFile(file, file !== location));
    });
  }
  return { sections: [...sections.values()], errors };
}

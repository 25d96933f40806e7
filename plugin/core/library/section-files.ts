// From what a reader opened to the `.douki` files that it holds or lists. Each kind of library file has its case here.
import { DoukiError, toDoukiError } from '../util/errors.ts';
import type { IndexEntry, Section } from '../format/types.ts';
import { sameFingerprint } from './fingerprint-map.ts';
import type { CatalogueSource, LibraryReader, Opened, SectionFile } from './types.ts';

/** The files that were found at `location`, the catalogues that hold more, and an error for each entry that was left out. */
export function sectionFilesOf(location: string, { url, contents }: Opened, reader: LibraryReader) {
  const files: SectionFile[] = [];
  const catalogues: CatalogueSource[] = [];
  const errors: DoukiError[] = [];
  for (const content of contents) {
    if (content.kind === 'section') {
      files.push(heldFile(content.section, location));
      continue;
    }
    if (content.kind === 'catalogue') catalogues.push({ location, url, manifest: content.manifest });
    errors.push(...content.errors);
    for (const entry of content.entries) {
      try {
        files.push(listedFile(entry, placesOf(entry.url, { location, url }, reader), reader));
      } catch (error) {
        errors.push(toDoukiError(error, 'invalid-index', location));
      }
    }
  }
  return { files, catalogues, errors };
}

/**
 * Where a relative URL may lead. A host that redirects each file to a signed URL of its own has the other files only
 * beside the URL as given.
 */
export const placesOf = (relative: string, from: { location: string; url: string }, reader: LibraryReader): string[] =>
  [...new Set([from.url, from.location])].map((base) => (reader.locate ?? locateUrl)(relative, base));

/** What `read` makes of the first of `places` that it can read. If there is none, the first place's error is thrown. */
export async function readFirst<Content>(
  places: readonly string[],
  read: (place: string) => Promise<Content>,
  signal?: AbortSignal,
): Promise<Content> {
  const errors: DoukiError[] = [];
  for (const place of places) {
    try {
      return await read(place);
    } catch (error) {
      signal?.throwIfAborted();
      errors.push(toDoukiError(error, 'io', place));
    }
  }
  throw errors[0];
}

/** A file whose content is in memory. */
export function heldFile(section: Section, location: string): SectionFile {
  const { name, duration, fingerprint, tracks } = section;
  const languages = tracks.map(({ language }) => language);
  return { name, duration, fingerprint, languages, location, section, read: async () => section };
}

/** A file that is read only when it is needed, from the first of `places` that has it. */
export function listedFile(
  { name, duration, fingerprint, languages }: Omit<IndexEntry, 'url'>,
  places: readonly string[],
  reader: LibraryReader,
): SectionFile {
  const file: SectionFile = { name, duration, fingerprint, languages, location: places[0], read };

  async function read(signal?: AbortSignal): Promise<Section> {
    if (file.section) return file.section;
    const section = await readFirst(places, async (place) => checked(await reader.open(place, signal), file), signal);
    if (reader.keep ?? true) file.section = section;
    return section;
  }
  return file;
}

function locateUrl(url: string, base: string): string {
  try {
    return new URL(url, base).href;
  } catch {
    throw new DoukiError('invalid-index', 'an index needs a URL that its sections can be found from');
  }
}

export function sectionIn({ contents }: Opened): Section {
  const content = contents.at(0);
  if (content?.kind !== 'section') throw new DoukiError('not-douki', 'this is not a .douki file');
  return content.section;
}

/** Subtitles that were timed against other audio than what matched would show at the wrong time. */
function checked(opened: Opened, listed: SectionFile): Section {
  const section = sectionIn(opened);
  if (sameFingerprint(section.fingerprint, listed.fingerprint)) return section;
  throw new DoukiError(
    'invalid-index',
    `the file has another fingerprint than is listed for "${listed.name}": load the library again, or run "douki index"`,
  );
}

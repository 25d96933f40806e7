import { readLibraryContent } from '../../../core/format/library.ts';
import { searchCatalogues } from '../../../core/library/catalogue/listen.ts';
import { CatalogueSearch } from '../../../core/library/catalogue/search.ts';
import { uniqueName } from '../../../core/format/library-index.ts';
import type { Section } from '../../../core/format/types.ts';
import { sameFingerprint } from '../../../core/library/fingerprint-map.ts';
import type { CatalogueSource, LibraryReader, SectionFile } from '../../../core/library/types.ts';
import type { LibraryMatcher } from '../../../core/match/library-matcher.ts';
import type { MatchableSection } from '../../../core/match/types.ts';
import { request } from '../http.ts';

/** A `.douki` file that a catalogue led to. `name` is what this job's matches call its section. */
export interface FoundFile {
  name: string;
  location: string;
  section: Section;
}

const read = async (url: string) => new Uint8Array(await (await request(url, {}, url)).arrayBuffer());

const reader: LibraryReader = {
  read,
  open: async (url) => ({ url, contents: [readLibraryContent(await read(url), { name: url })] }),
};

/** `lookUp` gives the matcher, which has the `given` sections, those that the catalogues find for what it has heard. */
export function searchOf(
  sources: readonly CatalogueSource[],
  matcher: LibraryMatcher,
  given: readonly MatchableSection[],
  onError: (error: unknown, subject?: string) => void,
) {
  const searches = sources.map((source) => new CatalogueSearch(source, { reader, onError }));
  const known = new Map(given.map((section) => [section.name, section]));
  const found: FoundFile[] = [];

  async function add(files: SectionFile[]): Promise<void> {
    for (const { location, section } of files) {
      if (!section) continue;
      const twin = [...known.values()].find(({ fingerprint }) => sameFingerprint(fingerprint, section.fingerprint));
      const name = twin?.name ?? uniqueName(section.name, known);
      found.push({ name, location, section });
      if (twin) continue;
      known.set(name, { ...section, name });
      await matcher.add({ ...section, name }).catch((error) => onError(error, location));
    }
  }
  return { found, lookUp: () => searchCatalogues(searches, matcher, add) };
}

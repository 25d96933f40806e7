import type { LibraryMatcher } from '../../match/library-matcher.ts';
import type { SectionFile } from '../types.ts';
import type { CatalogueSearch } from './search.ts';

/** Looks up all that the matcher has heard and cannot explain. `add` gives it the sections that are found. */
export async function searchCatalogues(
  searches: readonly CatalogueSearch[],
  matcher: LibraryMatcher,
  add: (files: SectionFile[]) => Promise<void>,
): Promise<void> {
  matcher.setPartial(searches.length > 0);
  for (const search of searches) {
    let matches = matcher.matches();
    for (let files; (files = await search.next({ ...matcher.heardPeaks, matches }));) {
      if (files.length === 0) continue;
      await add(files);
      matches = matcher.matches();
    }
  }
}

import { DoukiError, toDoukiError } from '../../core/util/errors.ts';
import type { LibraryMatcher } from '../../core/match/library-matcher.ts';
import type { Match } from '../../core/match/types.ts';
import type { DecodedAudio } from '../ffmpeg/audio.ts';
import type { Library, LibrarySection } from '../files/library/load-library.ts';
import { isUrl } from '../files/library/location.ts';
import { type JobOptions, stepProgress } from '../job.ts';

/**
 * Seconds of audio between searches, which run while ffmpeg decodes ahead. Each search repeats a little of the one
 * before, so fewer cost less; but the last one starts only when ffmpeg has finished.
 */
const SEARCH_INTERVAL = 90;

/** A section that the matcher refuses moves to the library's errors, as one that could not be read would. */
async function addSections(matcher: LibraryMatcher, sections: readonly LibrarySection[], library: Library) {
  for (const section of sections) {
    await matcher.add(section).catch((error: unknown) => {
      library.errors.push(toDoukiError(error, 'corrupt', section.location));
      library.sections.splice(library.sections.indexOf(section), 1);
    });
  }
}

/** Returns a function that looks up what the matcher cannot explain, in the library's catalogues. */
async function lookUpsFor(matcher: LibraryMatcher, library: Library, signal?: AbortSignal) {
  const { catalogues } = library;
  if (!catalogues) return undefined;
  const { searchCatalogues } = await import('../../core/library/catalogue/listen.ts');
  const { CatalogueSearch } = await import('../../core/library/catalogue/search.ts');
  const options = { reader: catalogues.reader, signal, onError: (error: DoukiError) => library.errors.push(error) };
  const searches = catalogues.sources.map(
    (source) => new CatalogueSearch(source, { ...options, frugal: isUrl(source.location) }),
  );
  return () => searchCatalogues(searches, matcher, (files) => addSections(matcher, catalogues.adopt(files), library));
}

/** Returns a function that finds the library's sections in an audio track. Each call hears its track alone. */
export async function listenerFor(library: Library, options: JobOptions) {
  const { LibraryMatcher } = await import('../../core/match/library-matcher.ts');
  const loadLandmarks = () => import('../../core/match/landmarks/landmark-matcher.ts');
  const matcher = new LibraryMatcher({ loadLandmarks, backlog: 0 });
  // What a catalogue found for other videos is left to be found again, or a long season would slow down as it went.
  await addSections(
    matcher,
    library.sections.filter(({ name }) => !library.catalogues?.found.has(name)),
    library,
  );
  const lookUp = await lookUpsFor(matcher, library, options.signal);
  if (library.sections.length === 0 && !lookUp) {
    throw library.errors.at(-1) ?? new DoukiError('not-found', 'the library holds no section');
  }

  return async (audio: DecodedAudio, label: string): Promise<Match[]> => {
    const report = stepProgress(options, label);
    let searchedAt = -Infinity;
    matcher.reset();
    for await (const chunk of audio) {
      matcher.push(chunk);
      report(chunk.time, audio.duration);
      if (Math.abs(chunk.time - searchedAt) < SEARCH_INTERVAL) continue;
      searchedAt = chunk.time;
      while (matcher.work());
      await lookUp?.();
    }
    matcher.flush();
    await lookUp?.();
    return matcher.matches();
  };
}

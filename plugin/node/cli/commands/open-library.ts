import { DoukiError } from '../../../core/util/errors.ts';
import { statOf } from '../../files/read.ts';
import { defaultLibrary } from '../../files/library/default-library.ts';
import type { Library } from '../../files/library/load-library.ts';
import { fail } from '../terminal/output.ts';

/** The folder of the default library, for a command that needs something to be in it. */
export async function existingDefaultLibrary(dataDir?: string): Promise<string> {
  const folder = await defaultLibrary(dataDir);
  if (await statOf(folder)) return folder;
  const message = 'the default library is empty; name a LIBRARY, or add to it with "douki create"';
  throw new DoukiError('not-found', message, { url: folder });
}

/** Prints the library's errors so far, and takes them off it. */
export function reportLibraryErrors(library: Library | undefined, except?: unknown): void {
  for (const error of library?.errors.splice(0) ?? []) if (error !== except) fail(error);
}

/** Loads the LIBRARY arguments. A bad file is reported and the rest go on; with nothing left, this throws. */
export async function openLibrary(locations: readonly string[], dataDir?: string): Promise<Library> {
  const { loadLibrary } = await import('../../files/library/load-library.ts');
  const library = await loadLibrary(locations.length > 0 ? locations : await existingDefaultLibrary(dataDir));
  const fatal = library.sections.length === 0 && !library.catalogues && library.errors.at(-1);
  reportLibraryErrors(library, fatal);
  if (fatal) throw fatal;
  return library;
}

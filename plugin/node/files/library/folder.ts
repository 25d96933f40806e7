// Which files of a folder make its library.
import { join } from 'node:path';
import { DoukiError } from '../../../core/util/errors.ts';
import { CATALOGUE_FILE, CATALOGUE_FOLDER } from '../../../core/format/catalogue/manifest.ts';
import { INDEX_FILE } from '../../../core/format/library-index.ts';
import { listFiles, statOf } from '../read.ts';

/** Up to here a library that has a catalogue keeps an index too, of 15 MB at most, which hears through more noise. */
export const MAX_INDEXED_HOURS = 50;

export const outgrowsIndex = ({ seconds }: { seconds: number }): boolean => seconds > MAX_INDEXED_HOURS * 3600;

/** The `.douki` files in a folder and below it. */
export const sectionFilesIn = (folder: string): Promise<string[]> =>
  listFiles(folder, /\.douki$/i, { deep: true, except: CATALOGUE_FOLDER });

/** The files that a folder stands for. Its own are trusted over its index, which can be stale. */
export async function libraryFilesIn(folder: string): Promise<{ files: string[]; errors: DoukiError[] }> {
  const files = await sectionFilesIn(folder);
  const catalogue = join(folder, CATALOGUE_FILE);
  const made = (await statOf(catalogue))?.mtimeMs;
  const errors: DoukiError[] = [];
  if (made !== undefined) {
    const { storedManifest } = await import('../catalogue/stored.ts');
    const stored = await storedManifest(folder).catch((error: DoukiError) => void errors.push(error));
    if (stored && outgrowsIndex(stored.manifest)) {
      // The change time, since a copy may keep the time at which its original was modified.
      const stats = await Promise.all(files.map(statOf));
      return { files: [catalogue, ...files.filter((_, i) => (stats[i]?.ctimeMs ?? Infinity) > made)], errors };
    }
  }
  if (files.length > 0) return { files, errors };
  if (await statOf(join(folder, INDEX_FILE))) return { files: [join(folder, INDEX_FILE)], errors };
  throw new DoukiError('not-found', 'this folder holds no .douki file', { url: folder });
}

import { dirname, join, relative, resolve, sep } from 'node:path';
import { type DoukiError, toDoukiError } from '../../../core/util/errors.ts';
import { CATALOGUE_FILE } from '../../../core/format/catalogue/manifest.ts';
import { readDouki } from '../../../core/format/douki-reader.ts';
import { INDEX_FILE, indexEntryOf, readIndex, writeIndex } from '../../../core/format/library-index.ts';
import type { IndexEntry, Section } from '../../../core/format/types.ts';
import { readBytes, statOf } from '../read.ts';
import { writeWhole } from '../write.ts';
import type { JobOptions } from '../../job.ts';
import { sectionFilesIn } from './folder.ts';
import { locate } from './location.ts';

const entryFor = (section: Section, path: string, index: string) =>
  indexEntryOf(section, relative(dirname(index), path).split(sep).join('/'));

/** Lists the `.douki` files in and below a folder, as entries of an index at `index`. Bad files go into `errors`. */
export async function folderEntries(
  folder: string,
  index = join(folder, INDEX_FILE),
  { signal, onProgress }: JobOptions = {},
): Promise<{ entries: IndexEntry[]; errors: DoukiError[] }> {
  const entries: IndexEntry[] = [];
  const errors: DoukiError[] = [];
  const paths = await sectionFilesIn(folder);
  for (const [i, path] of paths.entries()) {
    signal?.throwIfAborted();
    onProgress?.({ label: `Reading ${folder}`, fraction: i / paths.length });
    try {
      entries.push(entryFor(readDouki(await readBytes(path), { name: path }), path, index));
    } catch (error) {
      errors.push(toDoukiError(error, 'io', path));
    }
  }
  return { entries, errors };
}

/**
 * Brings a folder's index up to date with sections that were just written, leaving its other entries as they are.
 * A folder without an index gets one only if `create` is set. Its catalogue, if it has one, is updated too.
 */
export async function updateIndex(
  folder: string,
  written: readonly { path: string; section: Section }[],
  { create, onWarning, onProgress }: { create: boolean } & JobOptions,
): Promise<void> {
  const index = join(folder, INDEX_FILE);
  const hasCatalogue = await statOf(join(folder, CATALOGUE_FILE));
  try {
    if (hasCatalogue) {
      const { errors } = await (await import('./folder-catalogue.ts')).updateFolder(folder, { onWarning, onProgress });
      return errors.forEach((error) => onWarning?.(`${error.message}; it is left out of the catalogue`));
    }
    if (!(await statOf(index))) {
      if (!create) return;
      const { entries, errors } = await folderEntries(folder);
      for (const error of errors) onWarning?.(`${error.message}; it is left out of the index`);
      return await writeWhole(index, writeIndex(entries));
    }
    const { entries, errors } = readIndex(await readBytes(index), { name: index });
    // Writing it back would lose the entries that could not be read.
    if (errors.length > 0) throw errors[0];
    const byPath = new Map(entries.map((entry) => [resolve(locate(entry.url, index)), entry]));
    for (const { path, section } of written) byPath.set(resolve(path), entryFor(section, path, index));
    await writeWhole(index, writeIndex(byPath.values()), { force: true });
  } catch (error) {
    const [subject, command] = hasCatalogue ? ['catalogue', 'douki index --catalogue'] : ['index', 'douki index'];
    onWarning?.(`${toDoukiError(error, 'io', index).message}; the ${subject} was not updated, so run "${command}"`);
  }
}

// A library folder that has a catalogue, and an index beside it for as long as that is small.
import { createHash } from 'node:crypto';
import { join, relative, sep } from 'node:path';
import type { DoukiError } from '../../../core/util/errors.ts';
import { readDouki } from '../../../core/format/douki-reader.ts';
import { INDEX_FILE, indexEntryOf, readIndex, urlOfPath, writeIndex } from '../../../core/format/library-index.ts';
import type { IndexEntry } from '../../../core/format/types.ts';
import type { FolderFile, FolderFiles } from '../catalogue/records.ts';
import { type CatalogueOptions, type CatalogueUpdate, updateCatalogue } from '../catalogue/update-catalogue.ts';
import { readBytes, statOf } from '../read.ts';
import { writeWhole } from '../write.ts';
import { MAX_INDEXED_HOURS, outgrowsIndex, sectionFilesIn } from './folder.ts';

export const folderFileOf = (path: string, stats: { size: number; mtimeMs: number }): FolderFile => ({
  path,
  size: stats.size,
  modified: Math.floor(stats.mtimeMs),
});

export const staleIndexWarning = (index: string): string =>
  `${index} is no longer kept up to date, since the library is over ${MAX_INDEXED_HOURS} hours: use catalogue.json`;

async function filesIn(folder: string): Promise<FolderFiles> {
  const files: FolderFile[] = [];
  for (const path of await sectionFilesIn(folder)) {
    // Reading a file that has no stats will say what is wrong with it.
    files.push(
      folderFileOf(relative(folder, path).split(sep).join('/'), (await statOf(path)) ?? { size: 0, mtimeMs: 0 }),
    );
  }
  async function read(path: string) {
    const name = join(folder, path);
    const bytes = await readBytes(name);
    return {
      entry: indexEntryOf(readDouki(bytes, { name }), path),
      hash: createHash('sha256').update(bytes).digest('hex'),
    };
  }
  return { files, read };
}

/** The index of the files, from the old one's entries wherever the catalogue found a file unchanged. */
async function indexOf(
  { files, read }: FolderFiles,
  old: Uint8Array | undefined,
  isUnchanged: (file: FolderFile) => boolean,
) {
  let known = new Map<string, IndexEntry>();
  try {
    if (old) known = new Map(readIndex(old).entries.map((entry) => [entry.url, entry]));
  } catch (error) {
    // A broken index is simply made again, but a newer release's may hold what this one would lose.
    if ((error as DoukiError).code === 'unsupported-version') throw error;
  }
  const entries: IndexEntry[] = [];
  for (const file of files) {
    const kept = isUnchanged(file) && known.get(urlOfPath(file.path));
    // The catalogue has reported the files that cannot be read.
    const entry = kept || (await read(file.path).catch(() => undefined))?.entry;
    if (entry) entries.push(entry);
  }
  return { content: Buffer.from(writeIndex(entries)), names: entries.map(({ name }) => name) };
}

export interface FolderUpdate extends CatalogueUpdate {
  /** Unless the library has outgrown it. */
  index?: { changed: boolean; names: string[] };
}

/** Updates the folder's catalogue, and its index. An index that is older than the catalogue needs `force`. */
export async function updateFolder(folder: string, options: CatalogueOptions): Promise<FolderUpdate> {
  const files = await filesIn(folder);
  const reread = new Set<string>();
  const read = (path: string) => (reread.add(path), files.read(path));
  const result = await updateCatalogue(folder, { ...files, read }, options);

  const path = join(folder, INDEX_FILE);
  const stats = await statOf(path);
  if (outgrowsIndex(result.manifest)) {
    if (stats && result.changed) options.onWarning?.(staleIndexWarning(path));
    return result;
  }
  const old = stats && (await readBytes(path));
  const isUnchanged = ({ path, modified }: FolderFile) => !reread.has(path) && modified <= (stats?.mtimeMs ?? 0);
  const { content, names } = await indexOf(files, old, isUnchanged);
  const changed = !old || !content.equals(old);
  const isFirst = result.changed && result.manifest.revision === 1;
  if (changed) await writeWhole(path, content, { force: options.force || !isFirst });
  return { ...result, index: { changed, names } };
}

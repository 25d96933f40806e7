// Makes a folder's catalogue, or brings it up to date. The manifest is written last, and until then readers see the
// catalogue exactly as it was.
import { existsSync } from 'node:fs';
import { readdir, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { DoukiError } from '../../../core/util/errors.ts';
import {
  CATALOGUE_FILE,
  CATALOGUE_FOLDER,
  isTableName,
  type Manifest,
  partPath,
  writeManifest,
} from '../../../core/format/catalogue/manifest.ts';
import { MAX_LINKS, pageOf, RECORDS_IN_PAGE, writePage } from '../../../core/format/catalogue/page.ts';
import type { IndexEntry } from '../../../core/format/types.ts';
import type { JobOptions } from '../../job.ts';
import { fileError } from '../file-error.ts';
import { withScratchFolder } from '../scratch.ts';
import { type WriteOptions, writeWhole } from '../write.ts';
import { LinkFinder } from './links.ts';
import { withLock } from './lock.ts';
import { type FolderFiles, isLive, liveFiles, Records } from './records.ts';
import { PostingSorter } from './sorter.ts';
import { storedManifest, storedRecords, writePart } from './stored.ts';
import { addToTable, hasRoom, newTable, readTable, type Table, writeTable } from './table.ts';

/** It is there while parts that are in use hold more than the manifest says, as after an update that was cut short. */
const UNFINISHED = '.unfinished';

export interface CatalogueOptions extends JobOptions, WriteOptions {
  /** If no file has changed, read the whole table to see that it is sound. */
  verify?: boolean;
}

export interface CatalogueUpdate {
  manifest: Manifest;
  /** The sections that the manifest lists itself. */
  entries: IndexEntry[];
  changed: boolean;
  /** One for each file that was left out. */
  errors: DoukiError[];
}

type Stored = NonNullable<Awaited<ReturnType<typeof storedManifest>>>;

/** Adds the folder's new files to its catalogue and takes out those that are gone. A damaged one is made again. */
export async function updateCatalogue(
  folder: string,
  files: FolderFiles,
  options: CatalogueOptions = {},
): Promise<CatalogueUpdate> {
  const attempt = (old: Stored | undefined, revision: number) =>
    withScratchFolder(async (scratch) => {
      const sorters = ['postings', 'pairs'].map((name) => new PostingSorter(join(scratch, name)));
      return update(folder, files, old, revision, sorters, options).finally(() =>
        sorters.forEach((each) => each.close()),
      );
    });

  async function locked(): Promise<CatalogueUpdate> {
    const old = await storedManifest(folder).catch((error: DoukiError) => {
      // A newer release's may hold what this one would lose.
      if (error.code === 'unsupported-version') throw error;
      if (options.force) return undefined;
      throw new DoukiError('exists', `${error.message}; use --force to replace it`, { cause: error });
    });
    const revision = (old?.manifest.revision ?? 0) + 1;
    const result = await attempt(old, revision).catch((error: unknown) => {
      if (!old || !(error instanceof DoukiError) || error.code !== 'corrupt') throw error;
      options.onWarning?.(`${error.url}: this part is damaged or missing, so the catalogue is made again`);
      return attempt(undefined, revision);
    });
    if (result.manifest.table !== old?.manifest.table)
      await removeTables(folder, [result.manifest.table, old?.manifest.table]);
    return result;
  }
  return withLock(join(folder, CATALOGUE_FOLDER), locked, options.signal).catch((error: unknown) => {
    throw fileError(error, folder);
  });
}

async function update(
  folder: string,
  files: FolderFiles,
  old: Stored | undefined,
  revision: number,
  [postings, pairs]: PostingSorter[],
  options: CatalogueOptions,
): Promise<CatalogueUpdate> {
  const before = old?.manifest;
  const unfinished = join(folder, CATALOGUE_FOLDER, UNFINISHED);
  const records = new Records(before ? storedRecords(folder, before) : [], old?.entries ?? [], revision, (posting) =>
    postings.add(posting),
  );
  await records.update(files, options);
  const { list, entries, errors, changedPages } = records;
  const isSound = before && !existsSync(unfinished);
  if (isSound && changedPages.size === 0) {
    if (options.verify) await readTable(folder, before, () => undefined, options);
    return { manifest: before, entries, changed: false, errors };
  }

  const links = new LinkFinder(pairs, before?.records ?? 0);
  const inPlace = isSound === true && hasRoom(before, postings.count);
  let table: Table;
  if (inPlace) {
    await writeFile(unfinished, '');
    await addToTable(folder, before, postings, links, options);
    table = { table: before.table, pieces: before.pieces, postings: before.postings + postings.count };
  } else {
    const kept = list.map(isLive);
    if (before) await readTable(folder, before, (posting) => kept[posting.record] && postings.add(posting), options);
    table = newTable(postings.count);
    await writeTable(folder, table, postings, links, options);
    for (const number of list.keys()) changedPages.add(pageOf(number));
  }
  for (const { record, songs } of links.links()) {
    const all = [...list[record].links, ...songs].filter((song) => isLive(list[song]));
    list[record].links = all.slice(0, MAX_LINKS);
    changedPages.add(pageOf(record));
    if (all.length <= MAX_LINKS) continue;
    const name = list[record].files[0]?.url;
    options.onWarning?.(
      `${name} holds ${all.length} of the catalogue's songs, and only ${MAX_LINKS} will show with it`,
    );
  }
  for (const page of changedPages) {
    const content = writePage(list.slice(page * RECORDS_IN_PAGE, (page + 1) * RECORDS_IN_PAGE));
    writePart(join(folder, partPath(table, 'pages', page)), content, inPlace);
  }

  const live = list.filter((record) => isLive(record) && !record.listed);
  const manifest = {
    revision,
    ...table,
    records: list.length,
    files: live.reduce((sum, record) => sum + liveFiles(record).length, 0),
    seconds: Math.round(live.reduce((sum, { duration }) => sum + duration, 0)),
  };
  await writeWhole(join(folder, CATALOGUE_FILE), writeManifest(manifest, entries), { force: true });
  await rm(unfinished, { force: true });
  return { manifest, entries, changed: true, errors };
}

/** The table before the present one stays, for those who are still reading it. */
async function removeTables(folder: string, kept: (string | undefined)[]): Promise<void> {
  const tables = join(folder, CATALOGUE_FOLDER);
  for (const name of await readdir(tables)) {
    if (isTableName(name) && !kept.includes(name)) await rm(join(tables, name), { recursive: true });
  }
}

// A catalogue's files on disk. They are read and written synchronously: a table has 150 small files for each hour,
// and the thread pool would take several times as long.
import { mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { DoukiError, toDoukiError } from '../../../core/util/errors.ts';
import { CATALOGUE_FILE, type Manifest, partPath } from '../../../core/format/catalogue/manifest.ts';
import { type CatalogueRecord, readPage, RECORDS_IN_PAGE } from '../../../core/format/catalogue/page.ts';
import { type Posting, readPiece } from '../../../core/format/catalogue/piece.ts';
import { readLibraryContent } from '../../../core/format/library.ts';
import type { IndexEntry } from '../../../core/format/types.ts';
import { fileError, systemCode } from '../file-error.ts';
import { readBytes, statOf } from '../read.ts';

type Kind = Parameters<typeof partPath>[1];

/** The folder's manifest and the entries in it, if it has one. */
export async function storedManifest(
  folder: string,
): Promise<{ manifest: Manifest; entries: IndexEntry[] } | undefined> {
  const path = join(folder, CATALOGUE_FILE);
  if (!(await statOf(path))) return undefined;
  const content = readLibraryContent(await readBytes(path), { name: path });
  if (content.kind === 'catalogue') return content;
  throw new DoukiError('invalid-index', 'this is not a catalogue', { url: path });
}

function readPart<Content>(
  folder: string,
  manifest: Manifest,
  kind: Kind,
  number: number,
  parse: (bytes: Uint8Array, number: number, manifest: Manifest) => Content,
): Content {
  const path = join(folder, partPath(manifest, kind, number));
  try {
    return parse(readFileSync(path), number, manifest);
  } catch (error) {
    if (systemCode(error) !== 'ENOENT') throw toDoukiError(fileError(error, path), 'corrupt', path);
    throw new DoukiError('corrupt', 'this part of the catalogue is missing', { url: path, cause: error });
  }
}

export const storedPostings = (folder: string, manifest: Manifest, piece: number): Posting[] =>
  readPart(folder, manifest, 'pieces', piece, readPiece);

export const storedRecords = (folder: string, manifest: Manifest): CatalogueRecord[] =>
  Array.from({ length: Math.ceil(manifest.records / RECORDS_IN_PAGE) }, (_, page) =>
    readPart(folder, manifest, 'pages', page, readPage),
  ).flat();

/**
 * Writes a part. One that is `inUse` is replaced in a single step. None is flushed, which would take minutes: a part
 * that a power cut damages fails its checksum, and the next update makes the table again.
 */
export function writePart(path: string, content: Uint8Array | string, inUse: boolean): void {
  const target = inUse ? `${path}.tmp` : path;
  try {
    try {
      writeFileSync(target, content);
    } catch (error) {
      if (systemCode(error) !== 'ENOENT') throw error;
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(target, content);
    }
    if (inUse) renameSync(target, path);
  } catch (error) {
    throw fileError(error, path);
  }
}

// Writes the pieces of a table. New postings go into the pieces that are in use, where readers pass them over until the
// manifest counts their records. Once the pieces are too full for that, a new table is written beside the old one.
import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { type Manifest, partPath } from '../../../core/format/catalogue/manifest.ts';
import { pieceOf, type Posting, writePiece } from '../../../core/format/catalogue/piece.ts';
import type { JobOptions } from '../../job.ts';
import type { LinkFinder } from './links.ts';
import { byKey, groups, type PostingSorter } from './sorter.ts';
import { storedPostings, writePart } from './stored.ts';

/** Postings in a piece of a new table, about 1 KB, and the mean at which it is replaced. Fewer means more files. */
const PIECE = { usual: 100, fullest: 150 };
/** A key that more sections have than this says little, and would swell its piece. Songs keep their places first. */
const MAX_POSTINGS_OF_KEY = 256;
/** Pieces between pauses, in which a server answers requests. */
const SLICE = 64;

export type Table = Pick<Manifest, 'table' | 'pieces' | 'postings'>;

export const hasRoom = ({ pieces, postings }: Manifest, more: number): boolean =>
  postings + more <= pieces * PIECE.fullest;

async function pause(piece: number, pieces: number, label: string, { signal, onProgress }: JobOptions): Promise<void> {
  onProgress?.({ label, fraction: piece / pieces });
  await setImmediate();
  signal?.throwIfAborted();
}

/** Reads every piece, and throws at one that is damaged. */
export async function readTable(
  folder: string,
  manifest: Manifest,
  visit: (posting: Posting) => void,
  options: JobOptions,
) {
  for (let piece = 0; piece < manifest.pieces; piece++) {
    if (piece % SLICE === 0) await pause(piece, manifest.pieces, 'Reading the catalogue', options);
    for (const posting of storedPostings(folder, manifest, piece)) visit(posting);
  }
}

function thinned(postings: Posting[], links: LinkFinder): Posting[] {
  return [...groups(postings, ({ key }) => key)].flatMap((ofKey) => {
    if (ofKey.length > 1) links.see(ofKey);
    if (ofKey.length <= MAX_POSTINGS_OF_KEY) return ofKey;
    return ofKey.sort((a, b) => +b.song - +a.song).slice(0, MAX_POSTINGS_OF_KEY);
  });
}

export const newTable = (postings: number): Table => ({
  table: randomBytes(4).toString('hex'),
  pieces: Math.ceil(postings / PIECE.usual) || 1,
  postings,
});

export async function writeTable(
  folder: string,
  table: Table,
  all: PostingSorter,
  links: LinkFinder,
  options: JobOptions,
) {
  const filled = groups(all.sorted(), ({ key }) => pieceOf(key, table));
  for (let piece = 0, next = filled.next(); piece < table.pieces; piece++) {
    if (piece % SLICE === 0) await pause(piece, table.pieces, 'Writing the catalogue', options);
    const postings = !next.done && pieceOf(next.value[0].key, table) === piece ? next.value : [];
    if (postings.length > 0) next = filled.next();
    writePart(
      join(folder, partPath(table, 'pieces', piece)),
      writePiece(thinned(postings, links), piece, table),
      false,
    );
  }
}

export async function addToTable(
  folder: string,
  manifest: Manifest,
  added: PostingSorter,
  links: LinkFinder,
  options: JobOptions,
) {
  let written = 0;
  for (const postings of groups(added.sorted(), ({ key }) => pieceOf(key, manifest))) {
    const piece = pieceOf(postings[0].key, manifest);
    if (written++ % SLICE === 0) await pause(piece, manifest.pieces, 'Adding to the catalogue', options);
    const all = thinned([...storedPostings(folder, manifest, piece), ...postings].sort(byKey), links);
    writePart(join(folder, partPath(manifest, 'pieces', piece)), writePiece(all, piece, manifest), true);
  }
}

// Enough about a file that we wrote to tell later whether it is whole, was cut short, or was changed by someone.
import { createHash } from 'node:crypto';
import { withFileSource } from './file-source.ts';
import { statOf } from './read.ts';

/** A file is hashed up to this size, which holds any subtitles. Of a video, the start is enough. */
const HASHED = { whole: 2 ** 24, ofLarger: 2 ** 16 };
/** Bytes to a block, and characters to its hash. An edit is missed only in the last block of a file that was also cut. */
const BLOCK = { bytes: 256, characters: 4 };

export interface FileStamp {
  size: number;
  /** A short hash of each block, end to end. */
  blocks: string;
}

export type FileState = 'whole' | 'missing' | 'cut-short' | 'changed';

function hashBlocks(bytes: Uint8Array): string {
  let hashes = '';
  for (let at = 0; at < bytes.length; at += BLOCK.bytes) {
    const hash = createHash('sha256').update(bytes.subarray(at, at + BLOCK.bytes));
    hashes += hash.digest('base64').slice(0, BLOCK.characters);
  }
  return hashes;
}

const hashedOf = (size: number) => (size <= HASHED.whole ? size : HASHED.ofLarger);

export const stampOf = (path: string): Promise<FileStamp> =>
  withFileSource(path, undefined, async (source) => ({
    size: source.size,
    blocks: hashBlocks(await source.read(0, hashedOf(source.size))),
  }));

export async function stateOf(path: string, stamp: FileStamp): Promise<FileState> {
  const stats = await statOf(path);
  if (!stats) return 'missing';
  if (!stats.isFile() || stats.size > stamp.size) return 'changed';
  const bytes = await withFileSource(path, undefined, (source) => source.read(0, hashedOf(stamp.size)));
  const blocks = hashBlocks(bytes);
  if (stats.size === stamp.size) return blocks === stamp.blocks ? 'whole' : 'changed';
  // Text that ends with a whole line may have been shortened on purpose.
  const isEdited = !/\.mkv$/i.test(path) && bytes.at(-1) === 0x0a;
  return !isEdited && stamp.blocks.startsWith(blocks.slice(0, -BLOCK.characters)) ? 'cut-short' : 'changed';
}

// A ZIP of a season's subtitles stands for the files in it, as a folder does. Their paths are like `subs.zip/01.srt`.
import { DoukiError, toDoukiError } from '../../core/util/errors.ts';
import { seasonEntries } from '../../core/subtitles/archives/unpack.ts';
import { MAX_BYTES } from '../../core/subtitles/limits.ts';
import { readBytes, statOf } from './read.ts';

/** The paths of the files in a season's ZIP. Any other file stands for itself. */
export async function filesFor(path: string): Promise<string[]> {
  if (!/\.zip$/i.test(path) || !(await statOf(path))?.isFile()) return [path];
  const entries = seasonEntries(await readBytes(path));
  return entries ? entries.map(({ name }) => `${path}/${name}`) : [path];
}

/** The file on the disk that a path is, or lies in. */
export async function containerOf(path: string): Promise<string> {
  const archive = /^.*\.zip(?=\/)/is.exec(path)?.[0];
  return archive !== undefined && (await statOf(archive))?.isFile() ? archive : path;
}

const entryAt = async (zip: string, path: string) =>
  seasonEntries(await readBytes(zip))?.find(({ name }) => `${zip}/${name}` === path);

/** Reads a file, which may lie in a season's ZIP. */
export async function readMember(path: string): Promise<Uint8Array> {
  const container = await containerOf(path);
  if (container === path) return readBytes(path);
  const entry = await entryAt(container, path);
  try {
    if (entry) return entry.read(MAX_BYTES);
    throw new DoukiError('not-found', 'the ZIP has no episode of this name');
  } catch (error) {
    throw toDoukiError(error, 'corrupt', path);
  }
}

/** A file's size, in a ZIP or out of one. One that cannot be read has none. */
export async function sizeOf(path: string): Promise<number> {
  const container = await containerOf(path);
  return (container === path ? await statOf(path) : await entryAt(container, path))?.size ?? 0;
}

import type { Stats } from 'node:fs';
import { readdir, readFile, stat } from 'node:fs/promises';
import { extname, join } from 'node:path';
import { DoukiError } from '../../core/util/errors.ts';
import { onFile } from './file-error.ts';

/** Nothing that is read whole comes near this; a video given in place of subtitles does, and must not fill memory. */
export const MAX_FILE_BYTES = 256 * 2 ** 20;

export const statOf = (path: string): Promise<Stats | undefined> => stat(path).catch(() => undefined);

export const isFolder = async (path: string): Promise<boolean> => (await statOf(path))?.isDirectory() ?? false;

/** Reads a whole file. */
export async function readBytes(path: string): Promise<Uint8Array> {
  const { size } = await onFile(path, stat(path));
  if (size > MAX_FILE_BYTES) {
    const message = `the file is over ${MAX_FILE_BYTES / 2 ** 20} MiB, too large for a section, subtitles or a font`;
    throw new DoukiError('too-large', message, { url: path });
  }
  const { buffer, byteOffset, length } = await onFile(path, readFile(path));
  return new Uint8Array(buffer, byteOffset, length);
}

/** Orders names the same way on every machine, with "2" before "10". */
export function compareNames(a: string, b: string): number {
  const [first, second] = [a, b].map((name) => name.replace(/\d+/g, (digits) => digits.padStart(12, '0')));
  return first < second ? -1 : first > second ? 1 : Number(a > b) - Number(a < b);
}

/** The paths of the files in `folder` whose names match, in order. Hidden files and folders are left out, and any named `except`. */
export async function listFiles(
  folder: string,
  pattern: RegExp,
  { deep = false, except = '' } = {},
): Promise<string[]> {
  const entries = await onFile(folder, readdir(folder, { withFileTypes: true }));
  const paths: string[] = [];
  for (const entry of entries.sort((a, b) => compareNames(a.name, b.name))) {
    if (entry.name.startsWith('.') || entry.name === except) continue;
    const path = join(folder, entry.name);
    if (!entry.isDirectory()) {
      if (pattern.test(entry.name)) paths.push(path);
    } else if (deep) {
      paths.push(...(await listFiles(path, pattern, { deep, except })));
    }
  }
  return paths;
}

/** The paths of the folders in `folder`, linked ones too, in order. Hidden ones are left out. */
export async function listFolders(folder: string): Promise<string[]> {
  const entries = await onFile(folder, readdir(folder, { withFileTypes: true }));
  const paths: string[] = [];
  for (const entry of entries.sort((a, b) => compareNames(a.name, b.name))) {
    const path = join(folder, entry.name);
    if (!entry.name.startsWith('.') && !entry.isFile() && (await isFolder(path))) paths.push(path);
  }
  return paths;
}

/** Whether an output is meant as a folder: it is one, ends with a slash, or has no extension. */
export async function namesFolder(output: string): Promise<boolean> {
  return (await statOf(output))?.isDirectory() ?? (/[/\\]$/.test(output) || !extname(output));
}

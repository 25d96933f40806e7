import { rmSync } from 'node:fs';
import { chmod, link, lstat, mkdir, open, rename, rm, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { DoukiError } from '../../core/util/errors.ts';
import { ifInterrupted } from './cleanup.ts';
import { onFile, systemCode } from './file-error.ts';
import { statOf } from './read.ts';

export interface WriteOptions {
  /** Replace files that exist. */
  force?: boolean;
}

export interface OutputFile {
  path: string;
  /** The content, or a function that writes it to the temporary path that it is given. */
  content: string | Uint8Array | ((temporaryPath: string) => Promise<unknown>);
}

const existsError = (path: string) =>
  new DoukiError('exists', 'this file exists; use --force to replace it', { url: path });

/** Fails as writing these paths would. Call it before long work, to spare the wait. */
export async function checkWritable(paths: readonly string[], { force }: WriteOptions = {}): Promise<void> {
  for (const path of paths) {
    const stats = await statOf(path);
    if (stats && !stats.isFile()) {
      const message = stats.isDirectory() ? 'this is a folder, not a file' : 'this is not an ordinary file';
      throw new DoukiError('io', message, { url: path });
    }
    if (!force && (await lstat(path).catch(() => undefined))) throw existsError(path);
  }
}

async function prepare({ path, content }: OutputFile, temporary: string): Promise<void> {
  await mkdir(dirname(temporary), { recursive: true });
  if (typeof content === 'function') await content(temporary);
  else await writeFile(temporary, content, { flag: 'wx' });
  const handle = await open(temporary, 'r+');
  await handle.sync().finally(() => handle.close());
  const replaced = await statOf(path);
  // Some file systems have no modes to keep.
  if (replaced) await chmod(temporary, replaced.mode).catch(() => undefined);
}

async function publish(temporary: string, path: string, { force }: WriteOptions): Promise<void> {
  if (force) return rename(temporary, path);
  try {
    // Unlike a rename, a link fails if another process has taken the name since we looked.
    await link(temporary, path);
  } catch (error) {
    if (systemCode(error) === 'EEXIST') throw existsError(path);
    // FAT, exFAT and many network shares have no links.
    await checkWritable([path]);
    await rename(temporary, path);
  }
}

/**
 * Writes files whole or not at all, making folders as needed. Each is written and flushed under a hidden name
 * beside its place, and none takes its real name until all are ready. A symbolic link is replaced, not followed.
 */
export async function writeFiles(files: readonly OutputFile[], options: WriteOptions = {}): Promise<void> {
  await checkWritable(
    files.map(({ path }) => path),
    options,
  );
  const temporaries = files.map(({ path }) => join(dirname(path), `.douki-${crypto.randomUUID()}.tmp`));
  const release = ifInterrupted(() => temporaries.forEach((temporary) => rmSync(temporary, { force: true })));
  try {
    for (const [i, file] of files.entries()) await onFile(file.path, prepare(file, temporaries[i]));
    for (const [i, { path }] of files.entries()) await onFile(path, publish(temporaries[i], path, options));
  } finally {
    await Promise.allSettled(temporaries.map((temporary) => rm(temporary, { force: true })));
    release();
  }
}

/** Writes one file whole or not at all. */
export const writeWhole = (path: string, content: OutputFile['content'], options?: WriteOptions): Promise<void> =>
  writeFiles([{ path, content }], options);

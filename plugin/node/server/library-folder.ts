// The disk, as the server may touch it: ordinary files in and below one folder. A symbolic link is never followed.
import { constants, type Stats } from 'node:fs';
import { lstat, mkdir, open, readdir, realpath, rm } from 'node:fs/promises';
import { dirname, join, relative, sep } from 'node:path';
import { DoukiError } from '../../core/util/errors.ts';
import { CATALOGUE_FOLDER } from '../../core/format/catalogue/manifest.ts';
import { MAX_UNPACKED_BYTES } from '../../core/format/layout.ts';
import { fileError, onFile } from '../files/file-error.ts';
import { writeWhole, type WriteOptions } from '../files/write.ts';
import { notFound } from './http-error.ts';

/** LZMA makes what it cannot compress a little larger. */
const MAX_FILE_BYTES = 1.05 * MAX_UNPACKED_BYTES;

/** Every `path` here is relative to the folder, with `/` between its parts. */
export class LibraryFolder {
  private constructor(readonly root: string) {}

  static async open(folder: string): Promise<LibraryFolder> {
    await onFile(folder, mkdir(folder, { recursive: true }));
    return new LibraryFolder(await onFile(folder, realpath(folder)));
  }

  /** The `.douki` files, each with a stamp that changes when the file does. */
  async list(): Promise<Map<string, string>> {
    const paths = await this.sectionPaths('');
    const stamps = await Promise.all(paths.map((path) => this.stampOf(path)));
    return new Map(paths.flatMap((path, i) => (stamps[i] ? [[path, stamps[i]]] : [])));
  }

  /** Undefined unless it is an ordinary file. */
  async stampOf(path: string): Promise<string | undefined> {
    const stats = await this.statsOf(path);
    return stats?.isFile() ? `${stats.ino} ${stats.size} ${stats.ctimeMs}` : undefined;
  }

  async statsOf(path: string): Promise<Stats | undefined> {
    return lstat(join(this.root, path)).catch(() => undefined);
  }

  async has(path: string): Promise<boolean> {
    return (await this.statsOf(path)) !== undefined;
  }

  /** Opens a file for reading. The caller closes it. */
  async open(path: string) {
    const file = await this.locate(path);
    // Without O_NONBLOCK, a named pipe of that name would hang the call.
    const handle = await open(file, constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK).catch((error) => {
      throw error.code === 'ENOENT' || error.code === 'ELOOP' ? notFound(`file "${path}"`) : fileError(error, file);
    });
    const stats = await handle.stat();
    if (stats.isFile()) return { handle, size: stats.size };
    await handle.close();
    throw notFound(`file "${path}"`);
  }

  async read(path: string): Promise<Uint8Array> {
    const { handle, size } = await this.open(path);
    try {
      if (size > MAX_FILE_BYTES) throw new DoukiError('too-large', 'the file is larger than 64 MiB', { url: path });
      return await handle.readFile();
    } finally {
      await handle.close();
    }
  }

  /** Writes a file whole or not at all. Once this resolves, it survives a power cut. */
  async write(path: string, content: string | Uint8Array, options?: WriteOptions): Promise<void> {
    const file = await this.locate(path);
    await writeWhole(file, content, options);
    await flushFolder(dirname(file));
  }

  async remove(path: string): Promise<void> {
    const file = await this.locate(path);
    await onFile(file, rm(file, { force: true }));
    await flushFolder(dirname(file));
  }

  /** Removes the temporary files of writes that a crash cut short. */
  async sweep(): Promise<void> {
    const leftovers = (await readdir(this.root)).filter((name) => /^\.douki-[0-9a-f]+\.tmp$/.test(name));
    for (const name of leftovers) await this.remove(name);
  }

  private async sectionPaths(prefix: string): Promise<string[]> {
    const entries = await readdir(join(this.root, prefix), { withFileTypes: true }).catch((error) => {
      // One folder that is closed to us, such as a volume's lost+found, must not take the library down.
      if (prefix && ['EACCES', 'EPERM', 'ENOENT'].includes(error.code)) return [];
      throw fileError(error, join(this.root, prefix));
    });
    const paths: string[] = [];
    for (const entry of entries.filter(({ name }) => !name.startsWith('.') && name !== CATALOGUE_FOLDER)) {
      if (entry.isDirectory()) paths.push(...(await this.sectionPaths(`${prefix}${entry.name}/`)));
      else if (/\.douki$/i.test(entry.name)) paths.push(prefix + entry.name);
    }
    return paths;
  }

  /** Checks again that the way to a file holds no link, since a folder can be swapped for one after it was listed. */
  private async locate(path: string): Promise<string> {
    const file = join(this.root, path);
    const parent = await realpath(dirname(file)).catch(() => undefined);
    if (parent !== dirname(file) || relative(this.root, file).split(sep)[0] === '..') throw notFound(`file "${path}"`);
    return file;
  }
}

/** A new name is durable only once its folder is flushed. Windows cannot open a folder, and needs no flush. */
async function flushFolder(folder: string): Promise<void> {
  const handle = await open(folder, 'r').catch(() => undefined);
  await handle?.sync().catch(() => undefined);
  await handle?.close();
}

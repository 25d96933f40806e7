// Room on disk for a file too large for memory. Files are named after a lock, which the page that made them holds
// for as long as a download may be reading them. Any page may delete a file whose lock is free.
import { DoukiError } from '../../../core/util/errors.ts';

const FOLDER = 'douki-studio';

export interface Scratch {
  write(bytes: Uint8Array): void;
  finish(): Promise<Blob>;
}

/** The part of the origin-private file system that only workers have. */
interface SyncFileHandle extends FileSystemFileHandle {
  createSyncAccessHandle(): Promise<{ write(bytes: Uint8Array, options: { at: number }): number; close(): void }>;
}

const folder = async () => (await navigator.storage.getDirectory()).getDirectoryHandle(FOLDER, { create: true });

/** In a worker. Where there is no private file system, as in some private windows, the browser's blob store serves. */
export async function createScratch(reservation: string, name: string): Promise<Scratch> {
  try {
    return await onDisk(
      (await (await folder()).getFileHandle(`${reservation}.${name}`, { create: true })) as SyncFileHandle,
    );
  } catch {
    const parts: Blob[] = [];
    return { write: (bytes) => parts.push(new Blob([bytes.slice()])), finish: async () => new Blob(parts) };
  }
}

export async function removeScratch(reservation: string, name: string): Promise<void> {
  await folder()
    .then((files) => files.removeEntry(`${reservation}.${name}`))
    .catch(() => undefined);
}

async function onDisk(handle: SyncFileHandle): Promise<Scratch> {
  const file = await handle.createSyncAccessHandle();
  let at = 0;
  return {
    write(bytes) {
      try {
        if (file.write(bytes, { at }) !== bytes.length) throw new Error('short write');
      } catch (cause) {
        const message = 'the browser has no room for a working copy. Free some disk space, or leave the private window';
        throw new DoukiError('io', message, { cause });
      }
      at += bytes.length;
    },
    finish() {
      file.close();
      return handle.getFile();
    },
  };
}

/** On the page. Gives a name to make scratch files under, which no other tab will delete until `release` or the page's end. */
export async function reserveScratch(): Promise<{ name: string; release(): void }> {
  const name = `scratch-${crypto.getRandomValues(new Uint32Array(2)).join('-')}`;
  if (!navigator.locks) return { name, release() {} };
  return new Promise((resolve) => {
    const held = navigator.locks.request(name, () => new Promise<void>((release) => resolve({ name, release })));
    // A worker that was just stopped takes a moment to let go of its file.
    held.then(
      () => setTimeout(sweepScratch, 3000),
      () => resolve({ name, release() {} }),
    );
  });
}

/** Deletes the scratch files that nobody has reserved. What cannot go now goes on the next visit. */
export async function sweepScratch(): Promise<void> {
  try {
    const files = (await folder()) as FileSystemDirectoryHandle & { keys(): AsyncIterable<string> };
    for await (const name of files.keys()) {
      await navigator.locks.request(
        name.split('.')[0],
        { ifAvailable: true },
        (lock) => lock && files.removeEntry(name),
      );
    }
  } catch {
    // There is no private file system here, or a file is still open.
  }
}

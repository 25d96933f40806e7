import { rmSync } from 'node:fs';
import { mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { DoukiError } from '../../../core/util/errors.ts';
import { ifInterrupted } from '../cleanup.ts';
import { fileError, onFile, systemCode } from '../file-error.ts';

/** How long another update is waited for. Adding a season takes less; a first build may take hours. */
const PATIENCE_MS = 30_000;
const POLL_MS = 100;

/** The locks of this process. One with its id that is not among them was left by an earlier process, as in a container. */
const held = new Set<string>();

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

async function acquire(path: string, signal?: AbortSignal): Promise<void> {
  for (const deadline = Date.now() + PATIENCE_MS; ; await setTimeout(POLL_MS, undefined, { signal })) {
    try {
      if (!held.has(path)) return await writeFile(path, `${process.pid}`, { flag: 'wx' });
    } catch (error) {
      if (systemCode(error) !== 'EEXIST') throw fileError(error, path);
    }
    const owner = Number(await readFile(path, 'utf8').catch(() => ''));
    if (owner && !held.has(path) && (owner === process.pid || !isRunning(owner))) await rm(path, { force: true });
    else if (Date.now() > deadline) {
      const message = `process ${owner} is updating the catalogue; if it is not, delete this file`;
      throw new DoukiError('io', message, { url: path });
    }
  }
}

/** Runs `work` while no other update of the tables in `folder` does. */
export async function withLock<Result>(
  folder: string,
  work: () => Promise<Result>,
  signal?: AbortSignal,
): Promise<Result> {
  const path = join(folder, '.lock');
  await onFile(folder, mkdir(folder, { recursive: true }));
  await acquire(path, signal);
  held.add(path);
  const unlock = () => rmSync(path, { force: true });
  const release = ifInterrupted(unlock);
  try {
    return await work();
  } finally {
    unlock();
    held.delete(path);
    release();
  }
}

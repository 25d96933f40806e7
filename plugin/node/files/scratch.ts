import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ifInterrupted } from './cleanup.ts';
import { fileError } from './file-error.ts';

/** Lends `work` an empty temporary folder, and removes it however the work ends. */
export async function withScratchFolder<T>(work: (folder: string) => Promise<T>): Promise<T> {
  let folder: string | undefined;
  const remove = () => folder && rmSync(folder, { recursive: true, force: true });
  const release = ifInterrupted(remove);
  try {
    folder = mkdtempSync(join(tmpdir(), 'douki-'));
    return await work(folder);
  } catch (error) {
    throw fileError(error, folder ?? tmpdir());
  } finally {
    remove();
    release();
  }
}

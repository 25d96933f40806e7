import { join } from 'node:path';

/** The folder of the library that is used when none is named. It may not exist yet. */
export async function defaultLibrary(dataDir = process.env.DOUKI_DATA_DIR): Promise<string> {
  const folder = dataDir || (await import('env-paths')).default('douki', { suffix: '' }).data;
  return join(folder, 'library');
}

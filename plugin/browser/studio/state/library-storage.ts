// The libraries that were added in Apply are kept in IndexedDB: a URL, or the bytes of the files.
import { createStore, del, entries, set } from 'idb-keyval';
import { notify } from './activity.ts';

/** The version of a stored library. One of another version is left as it is, for the release that can read it. */
const VERSION = 1;
const DATABASE = 'douki-studio-libraries';
const SWITCHES = 'switched off';

export type StoredLibrary = { id: string; label: string; addedAt: number } & (
  { url: string } | { files: { name: string; bytes: ArrayBuffer }[] }
);

const store = createStore(DATABASE, 'libraries');

const warn = () => notify('warning', 'This browser will not store your libraries, so add them again after a reload.');

export const storeLibrary = (library: StoredLibrary) =>
  set(library.id, { version: VERSION, ...library }, store).catch(warn);

export const forgetLibrary = (id: string) => del(id, store).catch(warn);

export const storeSwitches = (ids: string[]) => set(SWITCHES, { version: VERSION, ids }, store).catch(warn);

/** In the order in which they were added. Where storage is turned off there are none, as was said on adding them. */
export async function storedLibraries(): Promise<{ libraries: StoredLibrary[]; switchedOff: string[] }> {
  const read = async () => {
    // Opening the database would make it, for someone who has nothing to keep.
    const isMade = !indexedDB.databases || (await indexedDB.databases()).some(({ name }) => name === DATABASE);
    return isMade ? entries<string, StoredLibrary & { version: number; ids: string[] }>(store) : [];
  };
  const records = await read().catch(() => []);
  const readable = new Map(records.filter(([, { version }]) => version === VERSION));
  if (readable.size < records.length) {
    notify('warning', 'Some libraries were added in a newer studio. They are kept, but cannot be used here.');
  }
  const switchedOff = readable.get(SWITCHES)?.ids ?? [];
  readable.delete(SWITCHES);
  return { libraries: [...readable.values()].sort((a, b) => a.addedAt - b.addedAt), switchedOff };
}

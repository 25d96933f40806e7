// The episodes in a folder, however a release or a media server has laid it out.
import { basename, resolve } from 'node:path';
import { seasonOfFolder } from '../../core/season/names/episode-numbers.ts';
import { isOutput } from '../../core/season/outputs.ts';
import { DoukiError } from '../../core/util/errors.ts';
import { MEDIA_NAME } from '../files/names.ts';
import { isFolder, listFiles, listFolders } from '../files/read.ts';

/** Folders whose videos are no episodes: a release's extras, a NAS's thumbnails, and editing kits. */
const NOT_EPISODES = /^(extras?|featurettes?|samples?|trailers?|bonus|menus?|nc(op|ed)?s?|@eaDir)$|-kit$/i;
/** Folders down to which episodes are sought, as in `Show/Season 1/Episode 1/`. It also ends a loop of links. */
const MAX_DEPTH = 3;

/**
 * A folder's own videos, and those of its `Season 1/` and the like. One that has neither is searched further down.
 * The folder `except`, to which the job writes, is passed over.
 */
export function episodesIn(folder: string, except?: string): Promise<string[]> {
  const passedOver = [except ?? []].flat().map((path) => resolve(path));
  const isSearched = (path: string) => !NOT_EPISODES.test(basename(path)) && !passedOver.includes(resolve(path));

  async function search(parent: string, depth: number): Promise<string[]> {
    const files = (await listFiles(parent, MEDIA_NAME)).filter((file) => !isOutput(basename(file)));
    const folders = depth < MAX_DEPTH ? (await listFolders(parent)).filter(isSearched) : [];
    const seasons = folders.filter((path) => seasonOfFolder(basename(path)) !== undefined);
    for (const path of files.length + seasons.length > 0 ? seasons : folders)
      files.push(...(await search(path, depth + 1)));
    return files;
  }
  return search(folder, 0);
}

/** The episodes that an argument stands for: itself, unless it is a folder. */
export async function episodesAt(path: string, except?: string): Promise<string[]> {
  const files = (await isFolder(path)) ? await episodesIn(path, except) : [path];
  if (files.length === 0) throw new DoukiError('not-found', 'this folder holds no video or audio', { url: path });
  return files;
}

// The subtitle files that belong to episodes: beside them, in `Subs/`, or in a folder for each, as `Subs/EPISODE/2_English.srt`.
import { basename, dirname, join, resolve } from 'node:path';
import { seasonOfFolder } from '../../core/season/names/episode-numbers.ts';
import { bareLanguage, tagsInName } from '../../core/season/names/name-tags.ts';
import { stemOf } from '../../core/util/file-names.ts';
import { episodesOf } from '../../core/season/names/pair-episodes.ts';
import { isOutput } from '../../core/season/outputs.ts';
import { listFiles, listFolders } from '../files/read.ts';
import { POSSIBLE_SUBTITLE_NAME, subtitleFilesAmong, subtitleFilesIn } from '../files/subtitle-files.ts';
import { episodesIn } from './find-episodes.ts';

const SUBTITLE_FOLDER = /^(subs?|subtitles?)$/i;

const isOurs = (file: string) => isOutput(basename(file));

const subtitlesBelow = async (folder: string) =>
  (await subtitleFilesAmong(await listFiles(folder, POSSIBLE_SUBTITLE_NAME, { deep: true }))).filter(
    (file) => !isOurs(file),
  );

/** A folder's subtitle files, other than those that we wrote. One that has none of its own is searched further down. */
export async function subtitlesIn(folder: string): Promise<string[]> {
  const own = (await subtitleFilesIn(folder)).filter((file) => !isOurs(file));
  return own.length > 0 ? own : subtitlesBelow(folder);
}

/** The files for one video in the `Subs/` beside it, or else in the one beside its season's folder. */
async function inSubtitleFolders(media: string): Promise<string[]> {
  const home = dirname(media);
  const isInSeason = seasonOfFolder(basename(resolve(home))) !== undefined;
  for (const parent of isInSeason ? [home, join(home, '..')] : [home]) {
    for (const folder of (await listFolders(parent)).filter((path) => SUBTITLE_FOLDER.test(basename(path)))) {
      const files = await subtitlesBelow(folder);
      const episodes = [...new Set([media, ...(await episodesIn(parent))].map((path) => resolve(path)))];
      const owners = episodesOf(files, episodes);
      // A film's are named by their language alone.
      const isFilms = (file: string) => episodes.length === 1 && dirname(file) === folder && bareLanguage(file);
      const own = files.filter((file, i) => (owners[i].length === 1 && owners[i][0] === episodes[0]) || isFilms(file));
      if (own.length > 0) return own;
    }
  }
  return [];
}

/** A video's subtitle files, other than `except`: `NAME.srt` and `NAME.en.srt` beside it, and those in `Subs/`. */
export async function sidecarsOf(media: string, except?: string): Promise<string[]> {
  const name = stemOf(basename(media));
  const isNamed = (file: string) => [stemOf(basename(file)), tagsInName(file).base].includes(name);
  const files = [...(await subtitleFilesIn(dirname(media))).filter(isNamed), ...(await inSubtitleFolders(media))];
  return files.filter((file) => except === undefined || resolve(file) !== resolve(except));
}

// The subtitle files that belong to episodes: beside them, in `Subs/`, or in a folder for each, as `Subs/EPISODE/2_English.srt`.
import { basename, dirname, extname, join, resolve } from 'node:path';
import { seasonOfFolder } from '../../core/season/names/episode-numbers.ts';
import { stemOf } from '../../core/util/file-names.ts';
import { languageInName, sameLanguage } from '../../core/util/language-tags.ts';
import { bareLanguage, episodesOf } from '../../core/season/names/pair-files.ts';
import { MIN_DENSITY } from '../../core/subtitles/tracks/subtitles.ts';
import { roleInTitle } from '../../core/subtitles/tracks/titles.ts';
import { listFiles, listFolders } from '../files/read.ts';
import { sizeOf } from '../files/season-zip.ts';
import { POSSIBLE_SUBTITLE_NAME, subtitleFilesAmong, subtitleFilesIn } from '../files/subtitle-files.ts';
import { episodesIn, OWN_SUFFIX } from './find-episodes.ts';
import type { SubtitleFile } from './read-tracks.ts';

const SUBTITLE_FOLDER = /^(subs?|subtitles?)$/i;

const isOurs = (file: string) => basename(file).includes(`${OWN_SUFFIX}.`);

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

/** The dialogue among a video's files: in the first language that has any, and neither signs alone nor captions. */
async function likeliest(files: readonly string[], languages: readonly string[]): Promise<SubtitleFile | undefined> {
  const all = [];
  for (const file of files) {
    const isPlain = (roleInTitle(stemOf(basename(file)), 'subtitles') ?? 'full') === 'full';
    all.push({
      file,
      isPlain,
      language: languageInName(file) ?? bareLanguage(file),
      size: await sizeOf(file),
    });
  }
  const speaks = (wanted: string) => (each: { language?: string }) =>
    each.language && sameLanguage(each.language, wanted);
  const plainFirst = all.toSorted((a, b) => Number(b.isPlain) - Number(a.isPlain));
  const first = languages.map((wanted) => plainFirst.find(speaks(wanted))).find(Boolean) ?? plainFirst.at(0);
  const alike = plainFirst.filter(
    ({ language, file }) => language === first?.language && extname(file) === extname(first?.file ?? ''),
  );
  const fullest = Math.max(...alike.map(({ size }) => size));
  const chosen = alike.find(({ size }) => size >= MIN_DENSITY * fullest);
  return chosen && { file: chosen.file, language: chosen.language };
}

/** A video's subtitle file, other than `except`: `NAME.srt` or `NAME.en.srt` beside it, or else one in `Subs/`. */
export async function sidecarOf(
  media: string,
  { except, language = [] }: { except?: string; language?: string | readonly string[] },
): Promise<SubtitleFile | undefined> {
  const isWanted = (file: string) => except === undefined || resolve(file) !== resolve(except);
  const beside = (await subtitleFilesIn(dirname(media))).filter(isWanted);
  const name = stemOf(basename(media));
  const plain = beside.find((file) => stemOf(basename(file)) === name);
  if (plain) return { file: plain };
  const tagged = beside.filter((file) => stemOf(stemOf(basename(file))) === name && languageInName(file));
  return likeliest(tagged.length > 0 ? tagged : (await inSubtitleFolders(media)).filter(isWanted), [language].flat());
}

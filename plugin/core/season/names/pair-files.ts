// Which episode a subtitle file is for, by its name and its folders. The paths may be a disk's, a drop's or a ZIP's.
import { episodeNumbers, seasonOfFolder } from './episode-numbers.ts';
import { fileNameOf, stemOf } from '../../util/file-names.ts';
import { sameEpisodes } from './pair-episodes.ts';
import { languageNamed } from '../../util/language-tags.ts';

/** A folder name that can only be an episode's. */
const EPISODE_FOLDER = /s\d+[ .-]*e\d|\b\d+x\d\d|\b(e|ep|episode)[ .-]*\d|^\d+$/i;

const parentOf = (path: string) => path.replace(/[/\\]?[^/\\]*$/, '');

/** The language of a file that is named by nothing else, as `2_English.srt` or `eng.srt`. */
export const bareLanguage = (file: string): string | undefined =>
  languageNamed(stemOf(fileNameOf(file)).replace(/^\d+_/, ''));

/** The season that a file's name says, or else its folder, or the one above. */
function seasonOf(path: string): number | undefined {
  const folders = [parentOf(path), parentOf(parentOf(path))].map((folder) => seasonOfFolder(fileNameOf(folder)));
  return episodeNumbers([fileNameOf(path)])[0]?.season ?? folders[0] ?? folders[1];
}

/** A file in a folder of its episode's own, as `Subs/EPISODE/2_English.srt`, goes by that folder's name. */
function goesBy(file: string, episodeNames?: ReadonlySet<string>): string {
  const folder = fileNameOf(parentOf(file));
  const isNamedByFolder = episodeNames?.has(folder) || (EPISODE_FOLDER.test(folder) && bareLanguage(file));
  return isNamedByFolder ? `${parentOf(file)}.srt` : file;
}

/** For each subtitle file, the episodes that it may be for: as `sameEpisodes`, with the help of their folders' names. */
export function episodesOf(files: readonly string[], episodes: readonly string[]): string[][] {
  const names = new Set(episodes.map((episode) => stemOf(fileNameOf(episode))));
  const named = files.map((file) => goesBy(file, names));
  const seasons = new Map(episodes.map((episode) => [episode, seasonOf(episode)]));
  const spansSeasons = new Set([...seasons.values()].filter((season) => season !== undefined)).size > 1;
  return sameEpisodes(named, episodes).map((found, i) => {
    const season = spansSeasons ? seasonOf(named[i]) : undefined;
    return found.filter((episode) => season === undefined || (seasons.get(episode) ?? season) === season);
  });
}

/** Whether the files are of several episodes. The number in `2_English.srt` is a track's. */
export function spanEpisodes(files: readonly string[]): boolean {
  const names = files
    .map((file) => goesBy(file))
    .filter((name) => !/^\d+_/.test(fileNameOf(name)) || !bareLanguage(name));
  return new Set(episodeNumbers(names.map(fileNameOf)).flatMap((number) => number?.episode ?? [])).size > 1;
}

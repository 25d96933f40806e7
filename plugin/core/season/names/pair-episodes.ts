// Which episode a subtitle file is for, by its name and its folders. The paths may be a disk's, a drop's or a ZIP's.
import { fileNameOf, stemOf } from '../../util/file-names.ts';
import { type EpisodeNumber, episodeNumbers, seasonOfFolder } from './episode-numbers.ts';
import { bareLanguage } from './name-tags.ts';

const nameOf = (path: string) => stemOf(fileNameOf(path)).normalize().toLowerCase();

const isSameSpan = (a: EpisodeNumber, b: EpisodeNumber) => a.episode === b.episode && a.last === b.last;
const holds = ({ episode: first, last = first }: EpisodeNumber, { episode }: EpisodeNumber) =>
  episode >= first && episode <= last && Number.isInteger(episode - first);
const isSameSeason = (a: EpisodeNumber, b: EpisodeNumber) => a.season === b.season;
/** A name without a season can be of any, but is not a special. */
const mayBeSameSeason = (a: EpisodeNumber, b: EpisodeNumber) =>
  (a.season === undefined && b.season !== 0) || (b.season === undefined && a.season !== 0);

/** For each of `files`, the `candidates` that may be the same episode: by name, or else by number. */
export function sameEpisodes(files: readonly string[], candidates: readonly string[]): string[][] {
  const [own, theirs] = [files, candidates].map((paths) => episodeNumbers(paths.map(fileNameOf)));
  const names = candidates.map(nameOf);

  return files.map((file, i) => {
    const [name, number] = [nameOf(file), own[i]];
    const byNumber = (agree: typeof mayBeSameSeason, isSame: typeof holds) => (j: number) => {
      const other = theirs[j];
      return number && other && isSame(other, number) && agree(number, other);
    };
    const tests = [
      (j: number) => names[j] === name,
      // As players pair them: NAME.en.srt, or NAME.en.forced.srt.
      (j: number) => name.startsWith(names[j]) && /^(\.[a-z][a-z-]*)+$/.test(name.slice(names[j].length)),
      ...[isSameSeason, mayBeSameSeason].flatMap((agree) => [byNumber(agree, isSameSpan), byNumber(agree, holds)]),
    ];
    return tests.map((test) => candidates.filter((_, j) => test(j))).find((found) => found.length > 0) ?? [];
  });
}

/** A folder name that can only be an episode's. */
const EPISODE_FOLDER = /s\d+[ .-]*e\d|\b\d+x\d\d|\b(e|ep|episode)[ .-]*\d|^\d+$/i;

const parentOf = (path: string) => path.replace(/[/\\]?[^/\\]*$/, '');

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
    const possible = found.filter((episode) => season === undefined || (seasons.get(episode) ?? season) === season);
    // Two shows in folders of their own may each have a `01.mkv`.
    const depths = possible.map((episode) => {
      const folder = episode.replace(/[^/\\]*$/, '');
      return files[i].startsWith(folder) ? folder.length : -1;
    });
    return possible.filter((_, j) => depths[j] === Math.max(...depths));
  });
}

/** Whether the files are of several episodes. The number in `2_English.srt` is a track's. */
export function spanEpisodes(files: readonly string[]): boolean {
  const names = files
    .map((file) => goesBy(file))
    .filter((name) => !/^\d+_/.test(fileNameOf(name)) || !bareLanguage(name));
  return new Set(episodeNumbers(names.map(fileNameOf)).flatMap((number) => number?.episode ?? [])).size > 1;
}

/** Where a video holds several episodes and a file is for one of them: its number, and whether it is the first. */
export function partOf(file: string, video: string): { episode: number; isFirst: boolean } | undefined {
  const [own, whole] = [goesBy(file), video].map((path) => episodeNumbers([fileNameOf(path)])[0]);
  if (!own || !whole?.last || own.last || !holds(whole, own)) return undefined;
  return { episode: own.episode, isFirst: own.episode === whole.episode };
}

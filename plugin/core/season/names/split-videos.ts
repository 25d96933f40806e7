// One subtitle file can be for several videos: a film on two discs, or a double episode that was released in halves.
import { fileNameOf, stemOf } from '../../util/file-names.ts';
import { episodeNumbers } from './episode-numbers.ts';

const DISC = /(?<![a-z])(?:cd|dvd|dis[ck]|part|pt)[ ._-]?\d{1,2}(?!\d)/i;

const wordsOf = (path: string) =>
  `${stemOf(fileNameOf(path)).replace(DISC, ' ').toLowerCase()} `.replace(/[^\p{L}\p{N}]+/gu, ' ').trimStart();

function discsOf(file: string, videos: readonly string[]): string[] {
  if (DISC.test(fileNameOf(file))) return [];
  const discs = videos.filter((video) => DISC.test(fileNameOf(video)));
  const areOneFilm = (group: readonly string[]) => new Set(group.map(wordsOf)).size === 1;
  // If the videos are all one film, the file's name does not matter.
  if (discs.length === videos.length && areOneFilm(discs)) return discs;
  const named = discs.filter((video) => wordsOf(video) && wordsOf(file).startsWith(wordsOf(video)));
  return areOneFilm(named) ? named : [];
}

function episodesIn(file: string, videos: readonly string[]): string[] {
  const [whole] = episodeNumbers([fileNameOf(file)]);
  if (!whole?.last) return [];
  const { season, episode: first, last } = whole;
  const numbers = episodeNumbers(videos.map(fileNameOf));
  const held = videos.filter((_, i) => {
    const own = numbers[i];
    return own && own.episode >= first && own.episode <= last && (own.season ?? season) === (season ?? own.season);
  });
  const episodes = held.map((video) => numbers[videos.indexOf(video)]?.episode);
  return new Set(episodes).size === held.length ? held : [];
}

/** The videos that each hold a part of what a subtitle file is for, if there are several. */
export const videosSharing = (file: string, videos: readonly string[]): string[] | undefined =>
  [discsOf(file, videos), episodesIn(file, videos)].find((found) => found.length > 1);

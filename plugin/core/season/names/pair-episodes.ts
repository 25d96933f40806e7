import { fileNameOf, stemOf } from '../../util/file-names.ts';
import { episodeNumbers, type EpisodeNumber } from './episode-numbers.ts';

const nameOf = (path: string) => stemOf(fileNameOf(path)).normalize().toLowerCase();

/** A name without a season can be of any, but is not a special. */
const mayBeSameSeason = (a: EpisodeNumber, b: EpisodeNumber) =>
  (a.season === undefined && b.season !== 0) || (b.season === undefined && a.season !== 0);

/** For each of `files`, the `candidates` that may be the same episode: by name, or else by number. */
export function sameEpisodes(files: readonly string[], candidates: readonly string[]): string[][] {
  const [own, theirs] = [files, candidates].map((paths) => episodeNumbers(paths.map(fileNameOf)));
  const names = candidates.map(nameOf);

  return files.map((file, i) => {
    const [name, number] = [nameOf(file), own[i]];
    const byNumber = (agree: typeof mayBeSameSeason) => (j: number) => {
      const other = theirs[j];
      return number && other?.episode === number.episode && agree(number, other);
    };
    const tests = [
      (j: number) => names[j] === name,
      // As players pair them: NAME.en.srt, or NAME.en.forced.srt.
      (j: number) => name.startsWith(names[j]) && /^(\.[a-z][a-z-]*)+$/.test(name.slice(names[j].length)),
      byNumber((a, b) => a.season === b.season),
      byNumber(mayBeSameSeason),
    ];
    return tests.map((test) => candidates.filter((_, j) => test(j))).find((found) => found.length > 0) ?? [];
  });
}

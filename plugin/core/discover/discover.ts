// Finds the songs that recur in a season, from its audio alone. docs/discover.md has the method.
//
//   const printer = new EpisodePrinter();            // one for each episode
//   for (const chunk of audio) printer.push(chunk);
//   prints.push(printer.finish());
//   const songs = discoverSongs(prints);
import { lengthOf } from '../time/ranges.ts';
import type { EpisodePrint } from './episode.ts';
import { isSong, trimSharedMusic } from './judge.ts';
import { nameSongs } from './names.ts';
import { propose } from './propose.ts';
import { takeOccurrences, findRecurrences, type Occurrence, OccurrenceSet, secondsShared } from './recurrences.ts';
import { type Link, reversed, verify } from './verify.ts';

export { type EpisodePrint, EpisodePrinter } from './episode.ts';
export type { Occurrence } from './recurrences.ts';

/** Two files are copies of one episode if they have this much in common, in seconds or as a share. No songs come to it. */
const COPY = { seconds: 420, share: 0.9 };

/** A song that two or more episodes have. */
export interface DiscoveredSong {
  /** `opening`, `ending` or `insert`, by its place. Later ones of a kind are `opening-2` and so on. */
  name: string;
  /** Seconds. */
  duration: number;
  /** In order of episode and time. One that is cut short is shorter than `duration`. */
  occurrences: Occurrence[];
  /** The occurrence to make a section from: the first that is whole, with nothing over it. */
  source: Occurrence;
}

/** Without the links between two copies of an episode, in which everything recurs. */
function withoutCopies(links: readonly Link[], { duration }: EpisodePrint): Link[] {
  const common = new Map<number, { seconds: number; until: number }>();
  for (const { other, start, end } of links.toSorted((a, b) => a.start - b.start)) {
    const { seconds, until } = common.get(other) ?? { seconds: 0, until: 0 };
    common.set(other, { seconds: seconds + Math.max(0, end - Math.max(start, until)), until: Math.max(end, until) });
  }
  return links.filter(({ other }) => (common.get(other)?.seconds ?? 0) < Math.min(COPY.seconds, COPY.share * duration));
}

function linkEpisodes(episodes: readonly EpisodePrint[]): Link[][] {
  const links = episodes.map((): Link[] => []);
  for (const proposal of propose(episodes)) {
    const { episode, other, offset } = proposal;
    const isKnown = (link: Link) =>
      link.other === other && Math.abs(link.offset - offset) < 0.02 && secondsShared(link, proposal) > 0;
    if (links[episode].some(isKnown)) continue;
    for (const link of verify(proposal, episodes[episode], episodes[other])) {
      links[episode].push(link);
      links[other].push(reversed(link));
    }
  }
  return links.map((own, i) => withoutCopies(own, episodes[i]));
}

const toMilliseconds = (seconds: number) => Math.round(1000 * seconds) / 1000;

/**
 * The songs that recur in `episodes`, which should be in the order they were shown: openings, then endings, then the
 * rest. Score under dialogue, recaps and previews are left out. With fewer than two episodes there are none.
 * The memory and the work for each episode are bounded, however long the season is.
 */
export function discoverSongs(episodes: readonly EpisodePrint[]): DiscoveredSong[] {
  const season = { episodes, links: linkEpisodes(episodes) };
  const tidy = ({ episode, start, end }: Occurrence) => ({
    episode,
    start: toMilliseconds(Math.max(0, start)),
    end: toMilliseconds(Math.min(end, episodes[episode].duration)),
  });
  const taken = new OccurrenceSet();
  const songs: Omit<DiscoveredSong, 'name'>[] = [];
  for (const recurrence of findRecurrences(season.links)) {
    if (recurrence.some((member) => taken.overlaps(member)) || !isSong(recurrence, season)) continue;
    const members = trimSharedMusic(recurrence, season);
    const source = tidy(members.reduce((first, member) => (member.episode < first.episode ? member : first)));
    const occurrences = takeOccurrences(members, season.links, taken).map(tidy);
    songs.push({ duration: toMilliseconds(lengthOf(source)), occurrences, source });
  }
  return nameSongs(songs, episodes);
}

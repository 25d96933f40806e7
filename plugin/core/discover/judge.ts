// Much recurs that is no song. A song is whole: it starts and ends at the same points wherever it plays. Shared music
// goes on under dialogue, excerpts of one piece each have edges of their own, and a recap or a preview is speech.
import { lengthOf, type TimeRange } from '../time/ranges.ts';
import type { EpisodePrint } from './episode.ts';
import { countEpisodes, EDGE_TOLERANCE, median, type Occurrence, type SeasonLinks } from './recurrences.ts';
import { OccurrenceSet, sameEdges, secondsShared } from './recurrences.ts';
import { likenessAt, pauseShare, riseAt } from './sound.ts';
import { shifted } from './verify.ts';

/** Seconds from which a recording is a song with less proof: a one-minute opening is, and little of a score goes so long unspoken over. */
const LONG = 55;
/**
 * The share of pauses from which a stretch is speech. Songs of the development corpora have up to 0.07, and dialogue
 * 0.1 to 0.3, or less over a loud score.
 */
const SPEECH_PAUSES = 0.125;
/**
 * The likeness across an edge under which it is heard. Where the song corpora were cut into the development series, 98%
 * of the cuts were under `each`, but so were a sixth of the points at which the music went on. So a pair's start and
 * end must also be under `mean`, as 95% of the cuts were.
 */
const BOUNDARY = { each: 0.14, mean: 0.1 };
/** Places in an episode, from 0 to 1, that are its head and its tail. Judged from how programmes are laid out. */
const PLACE = { head: 0.4, tail: 0.6, recap: 0.12, preview: 0.95 };
/** Where a song runs into shared music, its edge is a step of this many decibels, within so many seconds. Set by judgement. */
const STEP = { decibels: 6, within: 8, window: 1, resolution: 0.064 };

type Edge = keyof TimeRange;
const EDGES: readonly Edge[] = ['start', 'end'];

export interface Season {
  episodes: readonly EpisodePrint[];
  links: SeasonLinks;
}

/** Of the rest of the episode, the share that comes before the occurrence. */
export const placeOf = (occurrence: Occurrence, episodes: readonly EpisodePrint[]): number =>
  occurrence.start / Math.max(1, episodes[occurrence.episode].duration - lengthOf(occurrence));

const most = <T>(items: readonly T[], test: (item: T) => boolean) => items.filter(test).length > items.length / 2;

const crosses = (range: TimeRange, time: number) => Math.min(time - range.start, range.end - time) > EDGE_TOLERANCE;

/** Whether another episode has the same recording on both sides of the edge. */
const runsOn = (member: Occurrence, edge: Edge, { links }: Season) =>
  links[member.episode].some(({ identical }) => identical.some((part) => crosses(part, member[edge])));

/** Whether the episodes that have the same recording up to the edge still share music beyond it. */
const goesOnFaintly = (member: Occurrence, edge: Edge, { links }: Season) =>
  most(
    links[member.episode].filter(({ identical }) => identical.some((part) => sameEdges(part, member))),
    (link) => crosses(link, member[edge]),
  );

/** In how many other places the season has a mere piece of it, or has it with other edges. */
function countExcerpts(members: readonly Occurrence[], { links }: Season): number {
  const places = new OccurrenceSet();
  for (const member of members) places.add(member);
  const excerpts = members.flatMap((member) =>
    links[member.episode]
      .filter((link) => !sameEdges(link, member))
      .filter(({ identical }) => identical.some((part) => secondsShared(part, member) > EDGE_TOLERANCE))
      .map((link) => ({ episode: link.other, ...shifted(link, link.offset) })),
  );
  return excerpts.filter((excerpt) => places.add(excerpt)).length;
}

/** Whether it has the place of an opening or of an ending in half of the season. */
function isTheme(members: readonly Occurrence[], { episodes }: Season): boolean {
  const places = members.map((member) => placeOf(member, episodes));
  const count = Math.max(
    ...[places.filter((at) => at < PLACE.head), places.filter((at) => at > PLACE.tail)].map((at) => at.length),
  );
  return count >= Math.max(2, episodes.length / 2);
}

/** Whether one episode opens with it or closes with it, and its neighbour has it as a scene. */
function isPlacedAsReplay(members: readonly Occurrence[], { episodes }: Season): boolean {
  const [earlier, later] = members.toSorted((a, b) => a.episode - b.episode);
  if (members.length > 2 || later.episode !== earlier.episode + 1) return false;
  const [first, second] = [placeOf(earlier, episodes), placeOf(later, episodes)];
  return (second < PLACE.recap && first > PLACE.head) || (first > PLACE.preview && second < PLACE.tail);
}

/** Where a song runs into music that its episodes share too, moves the edge back to where the level drops. */
export function trimSharedMusic(members: readonly Occurrence[], season: Season): Occurrence[] {
  const [start, end] = EDGES.map((edge) => {
    if (!most(members, (member) => goesOnFaintly(member, edge, season))) return 0;
    const inwards = edge === 'start' ? 1 : -1;
    let best = { move: 0, decibels: STEP.decibels };
    for (let distance = 0; distance < STEP.within; distance += STEP.resolution) {
      const move = inwards * distance;
      const rises = members.map((member) => riseAt(season.episodes[member.episode], member[edge] + move, STEP.window));
      const decibels = inwards * median(rises);
      if (decibels > best.decibels) best = { move, decibels };
    }
    return best.move;
  });
  return members.map((member) => ({ ...member, start: member.start + start, end: member.end + end }));
}

const likenesses = (members: readonly Occurrence[], edge: Edge, { episodes }: Season) =>
  members.map((member) => likenessAt(episodes[member.episode], member[edge]));

/** Whether the same recording, or the same music under dialogue, goes on past an edge. A logo or other music beside a song does not count. */
function isPartOfMore(members: readonly Occurrence[], edge: Edge, season: Season): boolean {
  const isFaint = most(members, (member) => goesOnFaintly(member, edge, season));
  const theme = isTheme(members, season);
  if (isFaint && !theme) return true;
  if (members.filter((member) => runsOn(member, edge, season)).length < members.length / 2) return false;
  return (
    isFaint || median(likenesses(members, edge, season)) > BOUNDARY.each || (lengthOf(members[0]) < LONG && !theme)
  );
}

export function isSong(members: readonly Occurrence[], season: Season): boolean {
  const { episodes } = season;
  if (EDGES.some((edge) => isPartOfMore(members, edge, season))) return false;
  const isPair = countEpisodes(members) < 3;
  // An opening may be narrated.
  const isSeasonTheme = !isPair && isTheme(members, season);
  if (!isSeasonTheme && pauseShare(episodes[members[0].episode], members[0]) >= SPEECH_PAUSES) return false;

  const isLong = lengthOf(members[0]) >= LONG;
  const isDoubtful = isPlacedAsReplay(members, season) || countExcerpts(members, season) >= members.length / 2;
  if ((isLong || isSeasonTheme) && !isDoubtful) return true;
  if (isDoubtful && !isLong) return false;
  const trimmed = trimSharedMusic(members, season);
  const atEdges = EDGES.map((edge) => likenesses(trimmed, edge, season));
  if (!isPair) return atEdges.every((values) => median(values) <= BOUNDARY.each);
  // Whatever two episodes share has the same edges in both, so each of them has to be heard.
  const [start, end] = atEdges.map((values) => Math.max(...values));
  return Math.max(start, end) <= BOUNDARY.each && (start + end) / 2 <= BOUNDARY.mean;
}

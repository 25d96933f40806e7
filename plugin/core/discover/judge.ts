// Much recurs that is no song. A song is whole: it starts and ends at the same points wherever it plays. A reused cue
// goes on under dialogue, excerpts of one piece each have edges of their own, and a recap or a preview is speech.
import { lengthOf } from '../match/timeline.ts';
import type { TimeRange } from '../match/types.ts';
import type { EpisodePrint } from './episode.ts';
import { countEpisodes, EDGE_TOLERANCE, median, type Occurrence, type SeasonLinks } from './recurrences.ts';
import { sameEdges, secondsShared } from './recurrences.ts';
import { type Edge, isBoundary, pauseShare, riseAt } from './sound.ts';

/** Seconds from which a recording is a song with less proof: a one-minute opening is, and few cues go so long unspoken over. */
const LONG = 55;
/**
 * The share of pauses from which a stretch is speech. Songs of the development corpora have up to 0.07, and dialogue
 * 0.1 to 0.3, or less over a loud score.
 */
const SPEECH_PAUSES = 0.125;
/** Places in an episode, from 0 to 1, that are its head and its tail. Judged from how programmes are laid out. */
const PLACE = { head: 0.4, tail: 0.6, recap: 0.12, preview: 0.95 };
/** Where a song runs into a shared cue, its edge is a step of this many decibels, within so many seconds. Set by judgement. */
const STEP = { decibels: 6, within: 8, window: 1, resolution: 0.064 };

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

/** Whether an episode outside the recurrence has a mere piece of it. */
function isExcerpted(members: readonly Occurrence[], { links }: Season): boolean {
  return members.some((member) =>
    links[member.episode].some(
      ({ other, identical }) =>
        members.every(({ episode }) => episode !== other) &&
        identical.some((part) => secondsShared(part, member) > EDGE_TOLERANCE),
    ),
  );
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

/** Where a song runs into a cue that its episodes share too, moves the edge back to where the level drops. */
export function trimSharedCue(members: readonly Occurrence[], season: Season): Occurrence[] {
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

export function isSong(members: readonly Occurrence[], season: Season): boolean {
  const { episodes } = season;
  const [isLong, theme, isPair] = [lengthOf(members[0]) >= LONG, isTheme(members, season), countEpisodes(members) < 3];
  const trimmed = trimSharedCue(members, season);
  const isHeard = (edge: Edge) => (member: Occurrence) => isBoundary(episodes[member.episode], member, edge);

  for (const edge of EDGES) {
    const isFaint = most(members, (member) => goesOnFaintly(member, edge, season));
    if (isFaint && !theme) return false;
    if (members.filter((member) => runsOn(member, edge, season)).length < members.length / 2) continue;
    // It is a part of something longer, unless that is a song with a logo or the like beside it.
    if (!isLong || isFaint || !most(members, isHeard(edge))) return false;
  }
  if (theme && !isPair) return true;
  if (pauseShare(episodes[members[0].episode], members[0]) >= SPEECH_PAUSES) return false;
  if (!isPair) return true;

  // Whatever two episodes share has the same edges in both, so here the edges have to be heard.
  const isReplay = isPlacedAsReplay(members, season);
  if (isLong && !isReplay) return true;
  if (!isLong && (isReplay || isExcerpted(members, season))) return false;
  return EDGES.every((edge) => trimmed.every(isHeard(edge)));
}

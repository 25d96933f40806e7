// Sections compete for the same audio, and the best explanation of each stretch wins it. A song inside an episode is
// not a rival of it: both are playing.
import { within } from '../timeline.ts';
import { lengthOf, overlapOf, type TimeRange, totalLength } from '../../time/ranges.ts';
import { mediaTimeAt } from '../../time/time-map.ts';
import { type CandidateMatch, isSong } from './candidate.ts';
import { extentOf, type Occurrence } from './occurrences.ts';

/** A section this many times as long as a song may hold it, and one `surely` times as long does. Set by judgement. */
const HOLDS = { maybe: 1.2, surely: 2 };
/** Two fingerprints of the same audio differ by less than this in survival. Set on the development series. */
const SURVIVAL_MARGIN = 0.08;
/** Seconds by which one occurrence must outlast another to win a tie. It keeps the winner steady as audio arrives. */
const LENGTH_MARGIN = 5;
/** A candidate gives way once rivals win this share of it. Less is a crossfade, in which both play. Set by judgement. */
const LOST_SHARE = 0.5;
/** Seconds that must be left of an established candidate that gave way, for the rest to stand. Set by judgement. */
const LEAST_REST = 5;
/** Seconds by which two subtitlers may differ on where a song starts. Set by judgement. */
const TWIN_STARTS = 15;

/** An accepted candidate, with the occurrence that it is part of. */
export interface Contender extends CandidateMatch {
  occurrence: Occurrence;
  /** How long all the accepted candidates of that occurrence last. */
  seconds: number;
}

const isEstablishedEpisode = (occurrence: Occurrence): boolean => occurrence.isEstablished && !isSong(occurrence);

function holds(episode: Occurrence, song: Occurrence): boolean {
  if (!isSong(song) || episode.duration < HOLDS.maybe * song.duration) return false;
  return episode.duration >= HOLDS.surely * song.duration || (song.isWhole && !song.dubbed && !episode.dubbed);
}

/**
 * Whether two sections could be of one song, from different copies of it. If they fit equally well, both are right, and
 * each may have a language that the other lacks.
 */
function areTwins(a: Contender, b: Contender): boolean {
  const isTheSong = (each: Contender) => isSong(each) && each.occurrence.isWhole && !each.occurrence.dubbed;
  const apart = Math.abs(mediaTimeAt(a.match, 0) - mediaTimeAt(b.match, 0));
  return a.match.section !== b.match.section && apart < TWIN_STARTS && isTheSong(a) && isTheSong(b);
}

/** Whether `a` is the better explanation of a range that both cover. Of equals, the first by name is. */
function beats(a: Contender, b: Contender, range: TimeRange): boolean {
  if (holds(b.occurrence, a.occurrence))
    return a.occurrence.isWhole && b.occurrence.isFragment && !b.occurrence.isEstablished;
  if (holds(a.occurrence, b.occurrence)) return false;
  if (isEstablishedEpisode(a.occurrence) !== isEstablishedEpisode(b.occurrence)) {
    const other = isEstablishedEpisode(a.occurrence) ? b : a;
    if (!other.occurrence.isEstablished) return other === b;
  }
  const [ours, theirs] = [a, b].map(({ support }) => support?.survival.over(range));
  const lead = ours === undefined || theirs === undefined ? 0 : ours - theirs;
  const isTie = Math.abs(lead) <= SURVIVAL_MARGIN;
  const areSteady = () =>
    Math.abs(lead) <= 2 * SURVIVAL_MARGIN && [a, b].every(({ support }) => support?.survival.isSteady(range));
  if (areTwins(a, b) && (isTie || areSteady())) return false;
  if (!isTie) return lead > 0;
  if (a.occurrence.isEstablished !== b.occurrence.isEstablished) return a.occurrence.isEstablished;
  if (Math.abs(a.seconds - b.seconds) > LENGTH_MARGIN) return a.seconds > b.seconds;
  return a.match.section < b.match.section;
}

/** What `winner` takes from `loser`. An episode that is playing also keeps other episodes out of its gaps. */
function taken(winner: Contender, loser: Contender): TimeRange[] {
  if (winner.occurrence === loser.occurrence) return [];
  const ownsGaps =
    isEstablishedEpisode(winner.occurrence) &&
    !loser.occurrence.isEstablished &&
    !isSong(loser) &&
    winner.match.section !== loser.match.section;
  const range = overlapOf(
    ownsGaps
      ? extentOf([winner, ...winner.occurrence.candidates].sort((a, b) => a.match.start - b.match.start))
      : winner.match,
    loser.match,
  );
  return lengthOf(range) > 0 && beats(winner, loser, range) ? [range] : [];
}

function afterLosing(contender: Contender, lost: readonly TimeRange[]): Contender[] {
  if (!lost.length) return [contender];
  let rest = [contender.match];
  for (const { start, end } of lost) {
    rest = within(rest, [
      { start: -Infinity, end: start },
      { start: end, end: Infinity },
    ]);
  }
  if (totalLength(rest) > (1 - LOST_SHARE) * lengthOf(contender.match)) return [contender];
  return rest
    .filter((match) => contender.occurrence.isEstablished && lengthOf(match) >= LEAST_REST)
    .map((match) => ({ ...contender, match }));
}

/** Admits the contenders one by one, so that one which has lost takes nothing from the others. */
export function winnersOf(contenders: readonly Contender[]): Contender[] {
  const byRank = (a: Contender, b: Contender) =>
    +b.occurrence.isEstablished - +a.occurrence.isEstablished ||
    (a.match.section < b.match.section ? -1 : +(a.match.section > b.match.section));
  let winners: Contender[] = [];
  for (const contender of contenders.toSorted(byRank)) {
    const admitted = afterLosing(
      contender,
      winners.flatMap((winner) => taken(winner, contender)),
    );
    winners = [
      ...winners.flatMap((winner) =>
        afterLosing(
          winner,
          admitted.flatMap((each) => taken(each, winner)),
        ),
      ),
      ...admitted,
    ];
  }
  return winners;
}

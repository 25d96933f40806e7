// Sections compete for the same audio, and the best explanation of each stretch wins it. A song inside an episode is
// not a rival of it: both are playing.
import { within } from '../timeline.ts';
import { lengthOf, overlapOf, type TimeRange, totalLength } from '../../time/ranges.ts';
import { mediaTimeAt } from '../../time/time-map.ts';
import { type Claim, isSong } from './claim.ts';
import { extentOf, type Playing } from './playings.ts';

/** A section this many times as long as a song may hold it, and one `surely` times as long does. Set by judgement. */
const HOLDS = { maybe: 1.2, surely: 2 };
/** Two fingerprints of the same audio differ by less than this in survival. Set on the development series. */
const SURVIVAL_MARGIN = 0.08;
/** Seconds by which one playing must outlast another to win a tie. It keeps the winner steady as audio arrives. */
const LENGTH_MARGIN = 5;
/** A claim gives way once rivals win this share of it. Less is a crossfade, in which both play. Set by judgement. */
const LOST_SHARE = 0.5;
/** Seconds that must be left of an established claim that gave way, for the rest to stand. Set by judgement. */
const LEAST_REST = 5;
/** Seconds by which two subtitlers may differ on where a song starts. Set by judgement. */
const TWIN_STARTS = 15;

/** A believed claim, with the playing that it is part of. */
export interface Contender extends Claim {
  playing: Playing;
  /** How long all the believed claims of that playing last. */
  seconds: number;
}

const isEpisodePlaying = (playing: Playing): boolean => playing.isEstablished && !isSong(playing);

function holds(episode: Playing, song: Playing): boolean {
  if (!isSong(song) || episode.duration < HOLDS.maybe * song.duration) return false;
  return episode.duration >= HOLDS.surely * song.duration || (song.isWhole && !song.dubbed && !episode.dubbed);
}

/**
 * Whether two sections could be of one song, from different copies of it. If they fit equally well, both are right, and
 * each may have a language that the other lacks.
 */
function areTwins(a: Contender, b: Contender): boolean {
  const isTheSong = (each: Contender) => isSong(each) && each.playing.isWhole && !each.playing.dubbed;
  const apart = Math.abs(mediaTimeAt(a.match, 0) - mediaTimeAt(b.match, 0));
  return a.match.section !== b.match.section && apart < TWIN_STARTS && isTheSong(a) && isTheSong(b);
}

/** Whether `a` is the better explanation of a range that both claim. Of equals, the first by name is. */
function beats(a: Contender, b: Contender, range: TimeRange): boolean {
  if (holds(b.playing, a.playing)) return a.playing.isWhole && b.playing.isFragment && !b.playing.isEstablished;
  if (holds(a.playing, b.playing)) return false;
  if (isEpisodePlaying(a.playing) !== isEpisodePlaying(b.playing)) {
    const other = isEpisodePlaying(a.playing) ? b : a;
    if (!other.playing.isEstablished) return other === b;
  }
  const [ours, theirs] = [a, b].map(({ support }) => support?.survival.over(range));
  const lead = ours === undefined || theirs === undefined ? 0 : ours - theirs;
  const isTie = Math.abs(lead) <= SURVIVAL_MARGIN;
  const areSteady = () =>
    Math.abs(lead) <= 2 * SURVIVAL_MARGIN && [a, b].every(({ support }) => support?.survival.isSteady(range));
  if (areTwins(a, b) && (isTie || areSteady())) return false;
  if (!isTie) return lead > 0;
  if (a.playing.isEstablished !== b.playing.isEstablished) return a.playing.isEstablished;
  if (Math.abs(a.seconds - b.seconds) > LENGTH_MARGIN) return a.seconds > b.seconds;
  return a.match.section < b.match.section;
}

/** What `winner` takes from `loser`. An episode that is playing also keeps other episodes out of its gaps. */
function taken(winner: Contender, loser: Contender): TimeRange[] {
  if (winner.playing === loser.playing) return [];
  const ownsGaps =
    isEpisodePlaying(winner.playing) &&
    !loser.playing.isEstablished &&
    !isSong(loser) &&
    winner.match.section !== loser.match.section;
  const range = overlapOf(
    ownsGaps
      ? extentOf([winner, ...winner.playing.claims].sort((a, b) => a.match.start - b.match.start))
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
    .filter((match) => contender.playing.isEstablished && lengthOf(match) >= LEAST_REST)
    .map((match) => ({ ...contender, match }));
}

/** Admits the contenders one by one, so that one which has lost takes nothing from the others. */
export function winnersOf(contenders: readonly Contender[]): Contender[] {
  const byRank = (a: Contender, b: Contender) =>
    +b.playing.isEstablished - +a.playing.isEstablished ||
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

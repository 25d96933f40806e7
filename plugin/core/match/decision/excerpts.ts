// What is accepted of an episode that is not itself playing: only its own sound, whole. An opening or a recap is that.
// Shared music is not, since it has dropouts where either episode speaks.
import { BLOCK_SECONDS } from '../block.ts';
import type { Loudness } from '../loudness.ts';
import { over } from '../timeline.ts';
import { lengthOf, type TimeRange } from '../../time/ranges.ts';
import { sectionEndOf } from '../../time/time-map.ts';
import type { Match } from '../types.ts';
import { type CandidateMatch, CLEAN_SURVIVAL, isSong, LINE_MARGIN, TOUCH } from './candidate.ts';
import { isSharedMusic } from './shared-music.ts';

/** Seconds without a dropout that are accepted wherever they are: longer than a scene goes without a word. */
const LONG_RUN = 30;
/** Where a long run goes on into shared music, this many seconds at its end may be that music. Set by judgement. */
const RUN_MARGIN = 5;
/** The shortest excerpt, in seconds. Under this it is as likely a shared sound effect. Set on the development series. */
const SHORTEST = 2;
/** Seconds that an excerpt must last before it is accepted, while its end is yet to be heard. Set by judgement. */
const PROBATION = { atStart: 5, within: 10 };
/** Seconds on either side of an excerpt in which its alignment must find no more of the section. */
export const CONTEXT = 30;
/** Block scores over `chance` there may add up to `most`. Set on the development series. */
const CONTEXT_SCORE = { chance: 3, most: 10 };
/** A lone excerpt may be a sound between two lines, so it gives up the seconds that those could reach into it. */
const INSET = { start: LINE_MARGIN.after, end: LINE_MARGIN.before };
/** The clips of a recap confirm each other, and give up only the uncertainty of an edge. */
const RECAP_INSET = { start: 0.25, end: 0.25 };
/** An excerpt of under this many seconds has too few peaks to tell whether it is steady. */
const STEADY_FROM = 6;

/** The long parts of a candidate that have no dropout. */
export function cleanRuns({ match, support }: CandidateMatch): TimeRange[] {
  if (!support) return [];
  const runs: TimeRange[] = [];
  let start = match.start;
  for (const dropout of [...support.survival.dropouts, { start: match.end, end: match.end }]) {
    const run = { start, end: dropout.start };
    if (lengthOf(run) >= LONG_RUN && (support.survival.over(run) ?? 1) >= CLEAN_SURVIVAL.long) runs.push(run);
    start = dropout.end;
  }
  return runs;
}

/** Whether the candidate's alignment finds the section before or after it too, as it does all through shared music. */
function goesOnFaintly({ match, support }: CandidateMatch): boolean {
  const [first, last] = [match.start, match.end].map((time) => Math.floor(time / BLOCK_SECONDS));
  const reach = Math.round(CONTEXT / BLOCK_SECONDS);
  let total = 0;
  for (let away = 1; away <= reach; away++) {
    for (const number of [first - away, last + away]) {
      total += Math.max(0, (support?.hypothesis.evidence.get(number)?.score ?? 0) - CONTEXT_SCORE.chance);
    }
  }
  return total > CONTEXT_SCORE.most;
}

export function isClean({ match, support }: CandidateMatch): boolean {
  if (!support) return true;
  const least = lengthOf(match) < PROBATION.within ? CLEAN_SURVIVAL.brief : CLEAN_SURVIVAL.long;
  return (
    !support.survival.dropouts.length &&
    (lengthOf(match) < STEADY_FROM || support.survival.isSteady(match)) &&
    (support.survival.over(match) ?? 1) >= least
  );
}

function isBrief(candidate: CandidateMatch, loudness: Loudness): boolean {
  const { start, end } = candidate.match;
  const context = { start: start - CONTEXT, end: end + CONTEXT };
  return (
    lengthOf(candidate.match) < LONG_RUN &&
    isClean(candidate) &&
    !goesOnFaintly(candidate) &&
    !loudness.isDropped(context)
  );
}

export interface Knowledge {
  /** No more audio comes. */
  ended: boolean;
  /** The library has episodes that the matcher lacks, so a short excerpt cannot be told from shared music. */
  isPartial: boolean;
}

/** The parts of a candidate that are accepted. `all` is every section's candidates. */
export function excerptsOf(
  candidate: CandidateMatch,
  all: readonly CandidateMatch[],
  loudness: Loudness,
  { ended, isPartial }: Knowledge,
): Match[] {
  const { match } = candidate;
  if (!isBrief(candidate, loudness)) {
    return cleanRuns(candidate)
      .filter((run) => candidate.support?.survival.isSteady(run) && !isSharedMusic(candidate, run, all))
      .map(({ start, end }) => {
        const margin = (beyond: number) => (beyond > RUN_MARGIN ? RUN_MARGIN : 0);
        return over(match, start + margin(start - match.start), end - margin(match.end - end));
      });
  }
  const isOpenBefore = match.sectionStart < TOUCH || !loudness.heard.around(match.start - TOUCH);
  const isOpenAfter = !loudness.heard.around(match.end + 2 * TOUCH);
  const endsSection = sectionEndOf(match) > candidate.duration - TOUCH;
  const probation = match.sectionStart < TOUCH ? PROBATION.atStart : PROBATION.within;
  const needsProbation = (isOpenAfter && !ended && !endsSection) || (isPartial && !isSong(candidate));
  if (needsProbation && lengthOf(match) < probation) return [];
  if (isSharedMusic(candidate, match, all)) return [];
  const adjoins = (other: CandidateMatch) =>
    other !== candidate &&
    other.match.section === match.section &&
    other.match.start < match.end + TOUCH &&
    other.match.end > match.start - TOUCH;
  const isRecap = all.some((other) => adjoins(other) && isClean(other) && !goesOnFaintly(other));
  if (!isRecap && lengthOf(match) < SHORTEST && !(isOpenBefore && isOpenAfter)) return [];
  const inset = isRecap ? RECAP_INSET : INSET;
  // One that has ended is not the episode playing, so a line from before what was heard may not reach into it either.
  const keepsStart = isOpenBefore && (isOpenAfter || endsSection || match.sectionStart < TOUCH);
  const start = match.start + (keepsStart ? 0 : inset.start);
  const end = match.end - (isOpenAfter || endsSection ? 0 : inset.end);
  return start < end ? [over(match, start, end)] : [];
}

// An occurrence is one pass through a section: its candidates, in order in both the media and the section. It is
// established once it stays in step for longer than any piece of a score lasts, and covers most of what it should.
import { firstWhere, lengthOf, type TimeRange, totalLength } from '../../time/ranges.ts';
import { mediaTimeAt, sectionEndOf } from '../../time/time-map.ts';
import type { Loudness } from '../loudness.ts';
import { STEP_SECONDS, type SurvivalProfile } from '../survival.ts';
import { type CandidateMatch, isSong, NO_CUT, skipBetween } from './candidate.ts';
import { cleanRuns, isClean } from './excerpts.ts';

/** Seconds by which a section may seem to run backwards across a join, since edges are inexact. Set by judgement. */
const ORDER_SLACK = 2;
/** The longest cut or ad break within an occurrence, in seconds. Set by judgement. */
const MAX_SKIP = 600;
/** Candidates whose offsets differ by under this many seconds are in step, but for a trimmed shot. Set by judgement. */
const TRIM = 3;
/** The seconds that may go unexplained within one run. Set on the development series. */
const RUN_GAP = { uncut: 120, trimmed: 10 };
/**
 * The seconds that a cut or an ad break must add to an occurrence: `each`, and `perSecond` of its length. Less lets a
 * dub stray to another scene that has the same music. Set on the development series.
 */
const JOIN_COST = { each: 10, perSecond: 0.05 };
/** Seconds of the section or of the media that may go unexplained at a join that is seamless. Set by judgement. */
const SEAM = 2;
/**
 * Seconds in step that establish an episode: `faint` ones, where only its music and effects need be heard; `clean`
 * ones, more than an opening has; and `alone`, however little of the episode that is. Less shows a dub sooner, and lets
 * longer shared music through. Set by judgement.
 */
const IN_STEP = { faint: 75, clean: 120, alone: 300 };
/** The least share of the heard audio, of what the whole section would take up, that an occurrence must cover. */
const MOST = 0.5;
/** Seconds by which an occurrence may start after its section should have. Set by judgement. */
const LATE_START = 10;
/** An episode is a dub if this share of its longest run is dropouts. Set on the development series. */
const DUB_SHARE = 0.1;
/** A song may be masked, so only absences count: this many seconds, and this share of it. Set on the song corpora. */
const ABSENT = { seconds: 0.75, share: 0.04 };

export interface Occurrence {
  candidates: CandidateMatch[];
  /** The section's length in seconds. */
  duration: number;
  /** Whether it covers most of the heard audio that the whole section would take up. */
  isWhole: boolean;
  isEstablished: boolean;
  /** Whether it covers little of that, or was not there from the start of it. */
  isFragment: boolean;
  /** Whether the section has voices that the audio lacks: a dub, an instrumental, or shared music. */
  dubbed: boolean;
}

const areInStep = (before: CandidateMatch, after: CandidateMatch): boolean =>
  Math.abs(skipBetween(before.match, after.match)) < TRIM;

function mayFollow({ match: before }: CandidateMatch, { match: after }: CandidateMatch): boolean {
  const skip = skipBetween(before, after);
  return (
    Math.abs(skip) < TRIM || (Math.abs(skip) < MAX_SKIP && after.sectionStart > sectionEndOf(before) - ORDER_SLACK)
  );
}

function joinCost(before: CandidateMatch, after: CandidateMatch): number {
  if (areInStep(before, after)) return 0;
  return JOIN_COST.each + JOIN_COST.perSecond * Math.abs(skipBetween(before.match, after.match));
}

const isSeamless = ({ match: before }: CandidateMatch, { match: after }: CandidateMatch): boolean =>
  Math.min(after.start - before.end, after.sectionStart - sectionEndOf(before)) < SEAM;

/** Whether a candidate too short to pay for its joins has a place in a chain all the same: at a cut, or at an end. */
function fitsBetween(
  before: CandidateMatch | undefined,
  candidate: CandidateMatch,
  after: CandidateMatch | undefined,
): boolean {
  if (before && after) return !areInStep(before, after) && mayFollow(before, candidate) && mayFollow(candidate, after);
  const [first, second] = [before ?? candidate, after ?? candidate];
  return mayFollow(first, second) && isSeamless(first, second) && isClean(candidate);
}

/** The chain of candidates that explains the most seconds, by dynamic programming. `candidates` are in order of start. */
function longestChain(candidates: readonly CandidateMatch[]): CandidateMatch[] {
  const chains: { seconds: number; previous: number }[] = [];
  let best = 0;
  for (const [i, candidate] of candidates.entries()) {
    const chain = { seconds: 0, previous: -1 };
    for (let j = 0; j < i; j++) {
      const seconds = chains[j].seconds - joinCost(candidates[j], candidate);
      if (seconds > chain.seconds && mayFollow(candidates[j], candidate))
        Object.assign(chain, { seconds, previous: j });
    }
    chain.seconds += lengthOf(candidate.match);
    chains.push(chain);
    if (chain.seconds > chains[best].seconds) best = i;
  }
  const chosen: CandidateMatch[] = [];
  for (let i = best; i >= 0; i = chains[i].previous) chosen.push(candidates[i]);
  chosen.reverse();
  for (const candidate of candidates.filter((each) => !chosen.includes(each))) {
    const at = firstWhere(chosen.length, (i) => chosen[i].match.start > candidate.match.start);
    if (fitsBetween(chosen[at - 1], candidate, chosen[at])) chosen.splice(at, 0, candidate);
  }
  return chosen;
}

/** Whether chance could hardly have put two candidates so: at the very same offset, or side by side and nearly so. */
function isOneRun({ match: before }: CandidateMatch, { match: after }: CandidateMatch, loudness: Loudness): boolean {
  const skip = Math.abs(skipBetween(before, after));
  const gap = loudness.secondsHeard({ start: before.end, end: Math.max(before.end, after.start) });
  return skip < NO_CUT ? gap < RUN_GAP.uncut : skip < TRIM && gap < RUN_GAP.trimmed;
}

function runsInStep(candidates: readonly CandidateMatch[], loudness: Loudness): CandidateMatch[][] {
  const runs: CandidateMatch[][] = [];
  for (const [i, candidate] of candidates.entries()) {
    if (i > 0 && isOneRun(candidates[i - 1], candidate, loudness)) runs[runs.length - 1].push(candidate);
    else runs.push([candidate]);
  }
  return runs;
}

export const extentOf = (candidates: readonly CandidateMatch[]): TimeRange => ({
  start: candidates[0].match.start,
  end: candidates[candidates.length - 1].match.end,
});

function isDubbed(candidates: readonly CandidateMatch[]): boolean {
  if (candidates.some(({ dubbed }) => dubbed)) return true;
  const profiles = candidates.flatMap(({ support }) => support?.survival ?? []);
  const total = (measure: (profile: SurvivalProfile) => number) =>
    profiles.reduce((sum, each) => sum + measure(each), 0);
  const seconds = total((each) => each.seconds);
  if (!isSong(candidates[0])) return total((each) => each.dropouts.length * STEP_SECONDS) > DUB_SHARE * seconds;
  return total((each) => each.absentSeconds) >= Math.max(ABSENT.seconds, ABSENT.share * seconds);
}

function toOccurrence(candidates: CandidateMatch[], loudness: Loudness): Occurrence {
  const [first, last] = [candidates[0], candidates[candidates.length - 1]];
  const { duration } = first;
  const runs = runsInStep(candidates, loudness).map((run) => {
    const seconds = loudness.secondsHeard(extentOf(run));
    return { run, seconds, faint: seconds - totalLength(run.flatMap(cleanRuns)) };
  });
  const longest = runs.reduce((best, run) => (run.seconds > best.seconds ? run : best));
  const covered = runs.reduce((sum, { seconds }) => sum + seconds, 0);
  const whole = { start: mediaTimeAt(first.match, 0), end: mediaTimeAt(last.match, duration) };
  const isWhole = covered >= MOST * loudness.secondsHeard(whole);
  const isLongEnough =
    isSong(first) || runs.some(({ seconds, faint }) => faint >= IN_STEP.faint || seconds - faint >= IN_STEP.clean);
  const isSettled = candidates.some(({ support }) => !support);
  return {
    candidates,
    duration,
    isWhole: isWhole || isSettled,
    isEstablished: isSettled || (isWhole && isLongEnough) || longest.seconds >= IN_STEP.alone,
    isFragment:
      !isWhole ||
      loudness.secondsHeard({ start: whole.start, end: Math.max(whole.start, first.match.start) }) > LATE_START,
    dubbed: isDubbed(isSong(first) ? candidates : longest.run),
  };
}

/** An episode that plays with its own voices has no use for a short stretch without them: that is shared music. */
function withoutSharedMusic(occurrence: Occurrence, loudness: Loudness): Occurrence {
  if (!occurrence.isEstablished || occurrence.dubbed || isSong(occurrence)) return occurrence;
  const kept = runsInStep(occurrence.candidates, loudness).filter(
    (run) => lengthOf(extentOf(run)) >= IN_STEP.faint || !isDubbed(run),
  );
  return { ...occurrence, candidates: kept.flat() };
}

/** Sorts one section's candidates into occurrences, the longest first. */
export function occurrencesOf(candidates: readonly CandidateMatch[], loudness: Loudness): Occurrence[] {
  const occurrences: Occurrence[] = [];
  for (let rest = candidates.toSorted((a, b) => a.match.start - b.match.start); rest.length;) {
    const chain = longestChain(rest);
    occurrences.push(withoutSharedMusic(toOccurrence(chain, loudness), loudness));
    rest = rest.filter((candidate) => !chain.includes(candidate));
  }
  return occurrences;
}

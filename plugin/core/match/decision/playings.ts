// A playing is one pass through a section: its claims, in order in both the media and the section. A playing that stays
// in step for longer than any cue of a score lasts, and covers most of what it should, is established.
import { firstWhere, lengthOf, type TimeRange, totalLength } from '../../time/ranges.ts';
import { mediaTimeAt, sectionEndOf } from '../../time/time-map.ts';
import type { Loudness } from '../loudness.ts';
import { STEP_SECONDS, type SurvivalProfile } from '../survival.ts';
import { type Claim, isSong, NO_CUT, skipBetween } from './claim.ts';
import { cleanRuns, isClean } from './excerpts.ts';

/** Seconds by which a section may seem to run backwards across a join, since edges are inexact. Set by judgement. */
const ORDER_SLACK = 2;
/** The longest cut or ad break within a playing, in seconds. Set by judgement. */
const MAX_SKIP = 600;
/** Claims whose offsets differ by under this many seconds are in step, but for a trimmed shot. Set by judgement. */
const TRIM = 3;
/** The seconds that may go unexplained within one run. Set on the development series. */
const RUN_GAP = { uncut: 120, trimmed: 10 };
/**
 * The seconds that a cut or an ad break must add to a playing: `each`, and `perSecond` of its length. Less lets a dub
 * stray to another scene that has the same cue. Set on the development series.
 */
const JOIN_COST = { each: 10, perSecond: 0.05 };
/** Seconds of the section or of the media that may go unexplained at a join that is seamless. Set by judgement. */
const SEAM = 2;
/**
 * Seconds in step that establish an episode: `faint` ones, where only its music and effects need be heard; `clean` ones,
 * more than an opening has; and `alone`, however little of the episode that is. Less shows a dub sooner, and
 * lets a longer reused cue through. Set by judgement.
 */
const IN_STEP = { faint: 75, clean: 120, alone: 300 };
/** The least share of the heard audio, of what the whole section would take up, that a playing must cover. */
const MOST = 0.5;
/** Seconds by which a playing may start after its section should have. Set by judgement. */
const LATE_START = 10;
/** An episode is a dub if this share of its longest run is dropouts. Set on the development series. */
const DUB_SHARE = 0.1;
/** A song may be masked, so only absences count: this many seconds, and this share of it. Set on the song corpora. */
const ABSENT = { seconds: 0.75, share: 0.04 };

export interface Playing {
  claims: Claim[];
  /** The section's length in seconds. */
  duration: number;
  /** Whether it covers most of the heard audio that the whole section would take up. */
  isWhole: boolean;
  isEstablished: boolean;
  /** Whether it covers little of that, or was not there from the start of it. */
  isFragment: boolean;
  /** Whether the section has voices that the audio lacks: a dub, an instrumental, or a reused cue. */
  dubbed: boolean;
}

const areInStep = (before: Claim, after: Claim): boolean => Math.abs(skipBetween(before.match, after.match)) < TRIM;

function mayFollow({ match: before }: Claim, { match: after }: Claim): boolean {
  const skip = skipBetween(before, after);
  return (
    Math.abs(skip) < TRIM || (Math.abs(skip) < MAX_SKIP && after.sectionStart > sectionEndOf(before) - ORDER_SLACK)
  );
}

function joinCost(before: Claim, after: Claim): number {
  if (areInStep(before, after)) return 0;
  return JOIN_COST.each + JOIN_COST.perSecond * Math.abs(skipBetween(before.match, after.match));
}

const isSeamless = ({ match: before }: Claim, { match: after }: Claim): boolean =>
  Math.min(after.start - before.end, after.sectionStart - sectionEndOf(before)) < SEAM;

/** Whether a claim too short to pay for its joins has a place in a chain all the same: at a cut, or at an end. */
function fitsBetween(before: Claim | undefined, claim: Claim, after: Claim | undefined): boolean {
  if (before && after) return !areInStep(before, after) && mayFollow(before, claim) && mayFollow(claim, after);
  const [first, second] = [before ?? claim, after ?? claim];
  return mayFollow(first, second) && isSeamless(first, second) && isClean(claim);
}

/** The chain of claims that explains the most seconds, by dynamic programming. `claims` are in order of start. */
function longestChain(claims: readonly Claim[]): Claim[] {
  const chains: { seconds: number; previous: number }[] = [];
  let best = 0;
  for (const [i, claim] of claims.entries()) {
    const chain = { seconds: 0, previous: -1 };
    for (let j = 0; j < i; j++) {
      const seconds = chains[j].seconds - joinCost(claims[j], claim);
      if (seconds > chain.seconds && mayFollow(claims[j], claim)) Object.assign(chain, { seconds, previous: j });
    }
    chain.seconds += lengthOf(claim.match);
    chains.push(chain);
    if (chain.seconds > chains[best].seconds) best = i;
  }
  const chosen: Claim[] = [];
  for (let i = best; i >= 0; i = chains[i].previous) chosen.push(claims[i]);
  chosen.reverse();
  for (const claim of claims.filter((each) => !chosen.includes(each))) {
    const at = firstWhere(chosen.length, (i) => chosen[i].match.start > claim.match.start);
    if (fitsBetween(chosen[at - 1], claim, chosen[at])) chosen.splice(at, 0, claim);
  }
  return chosen;
}

/** Whether chance could hardly have put two claims so: at the very same offset, or side by side and nearly so. */
function isOneRun({ match: before }: Claim, { match: after }: Claim, loudness: Loudness): boolean {
  const skip = Math.abs(skipBetween(before, after));
  const gap = loudness.secondsHeard({ start: before.end, end: Math.max(before.end, after.start) });
  return skip < NO_CUT ? gap < RUN_GAP.uncut : skip < TRIM && gap < RUN_GAP.trimmed;
}

function runsInStep(claims: readonly Claim[], loudness: Loudness): Claim[][] {
  const runs: Claim[][] = [];
  for (const [i, claim] of claims.entries()) {
    if (i > 0 && isOneRun(claims[i - 1], claim, loudness)) runs[runs.length - 1].push(claim);
    else runs.push([claim]);
  }
  return runs;
}

export const extentOf = (claims: readonly Claim[]): TimeRange => ({
  start: claims[0].match.start,
  end: claims[claims.length - 1].match.end,
});

function isDubbed(claims: readonly Claim[]): boolean {
  if (claims.some(({ dubbed }) => dubbed)) return true;
  const profiles = claims.flatMap(({ support }) => support?.survival ?? []);
  const total = (measure: (profile: SurvivalProfile) => number) =>
    profiles.reduce((sum, each) => sum + measure(each), 0);
  const seconds = total((each) => each.seconds);
  if (!isSong(claims[0])) return total((each) => each.dropouts.length * STEP_SECONDS) > DUB_SHARE * seconds;
  return total((each) => each.absentSeconds) >= Math.max(ABSENT.seconds, ABSENT.share * seconds);
}

function toPlaying(claims: Claim[], loudness: Loudness): Playing {
  const [first, last] = [claims[0], claims[claims.length - 1]];
  const { duration } = first;
  const runs = runsInStep(claims, loudness).map((run) => {
    const seconds = loudness.secondsHeard(extentOf(run));
    return { run, seconds, faint: seconds - totalLength(run.flatMap(cleanRuns)) };
  });
  const longest = runs.reduce((best, run) => (run.seconds > best.seconds ? run : best));
  const covered = runs.reduce((sum, { seconds }) => sum + seconds, 0);
  const whole = { start: mediaTimeAt(first.match, 0), end: mediaTimeAt(last.match, duration) };
  const isWhole = covered >= MOST * loudness.secondsHeard(whole);
  const isLongEnough =
    isSong(first) || runs.some(({ seconds, faint }) => faint >= IN_STEP.faint || seconds - faint >= IN_STEP.clean);
  const isSettled = claims.some(({ support }) => !support);
  return {
    claims,
    duration,
    isWhole: isWhole || isSettled,
    isEstablished: isSettled || (isWhole && isLongEnough) || longest.seconds >= IN_STEP.alone,
    isFragment:
      !isWhole ||
      loudness.secondsHeard({ start: whole.start, end: Math.max(whole.start, first.match.start) }) > LATE_START,
    dubbed: isDubbed(isSong(first) ? claims : longest.run),
  };
}

/** An episode that plays with its own voices has no use for a short stretch without them: that is a reused cue. */
function withoutReusedCues(playing: Playing, loudness: Loudness): Playing {
  if (!playing.isEstablished || playing.dubbed || isSong(playing)) return playing;
  const kept = runsInStep(playing.claims, loudness).filter(
    (run) => lengthOf(extentOf(run)) >= IN_STEP.faint || !isDubbed(run),
  );
  return { ...playing, claims: kept.flat() };
}

/** Sorts one section's claims into playings, the longest first. */
export function playingsOf(claims: readonly Claim[], loudness: Loudness): Playing[] {
  const playings: Playing[] = [];
  for (let rest = claims.toSorted((a, b) => a.match.start - b.match.start); rest.length;) {
    const chain = longestChain(rest);
    playings.push(withoutReusedCues(toPlaying(chain, loudness), loudness));
    rest = rest.filter((claim) => !chain.includes(claim));
  }
  return playings;
}

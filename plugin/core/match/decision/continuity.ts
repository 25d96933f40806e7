// Where nothing of a section can be heard, it may still be playing: in silence, and in a dub's scenes of speech alone.
// Matches are carried across such stretches, as far as nothing contradicts them.
import { FRAMES_PER_SECOND } from '../../fingerprint/grid.ts';
import { firstWhere } from '../../time/ranges.ts';
import { mediaTimeAt, sectionEndOf, sectionTimeAt } from '../../time/time-map.ts';
import { scoresOf } from '../evidence.ts';
import { LEVELS, STEPS } from '../hits/hit-finder.ts';
import type { Loudness } from '../loudness.ts';
import { STEP_SECONDS } from '../survival.ts';
import { over } from '../timeline.ts';
import type { Match } from '../types.ts';
import { type CandidateMatch, isSong, LINE_MARGIN, NO_CUT, skipBetween } from './candidate.ts';
import type { Occurrence } from './occurrences.ts';

/** Seconds for which a dub goes on through speech with no match ahead to confirm it. About a scene; set by judgement. */
const MAX_COAST = 60;
/**
 * Unmatched sound that goes on for this many seconds without a pause is other music, such as an ad. It takes more to
 * part two matches that are in step: a replaced song, say. Set on the development series.
 */
const OTHER_MUSIC = { atEdge: 8, inStep: 30 };
/** The seconds that a sound takes to fade into silence, in which a codec may lose its peaks. Set by judgement. */
const FADE = 3;
/** A section with no peak for this many seconds is silent. */
const SILENT = 1;
/**
 * Once an alignment is known, a single effect confirms it. `share` is the prior that a step holds one, and `score` the
 * log-likelihood that moves an edge. Set on the development series.
 */
const EFFECT = { share: 0.15, score: 6 };

type Direction = 1 | -1;

const edgeOf = ({ start, end }: Match, direction: Direction): number => (direction > 0 ? end : start);
const nearer = (direction: Direction, ...times: number[]): number =>
  direction > 0 ? Math.min(...times) : Math.max(...times);
const further = (direction: Direction, ...times: number[]): number => nearer(direction > 0 ? -1 : 1, ...times);

const silenceOf = ({ support }: CandidateMatch): number => support?.survival.silence ?? -Infinity;

/** Going from `from`, the media time of the section's next peak. */
function nextPeak({ match, support }: CandidateMatch, from: number, direction: Direction): number {
  const codes = support?.hypothesis.alignment.reference.codes;
  if (!codes) return from;
  const frame = sectionTimeAt(match, from) * FRAMES_PER_SECOND;
  const index = firstWhere(codes.length / 2, (i) => codes[2 * i] >= frame) - +(direction < 0);
  return index < 0 || 2 * index >= codes.length
    ? direction * Infinity
    : mediaTimeAt(match, codes[2 * index] / FRAMES_PER_SECOND);
}

/** How far the section and the audio are both silent, beyond an edge. */
function acrossSilence(
  candidate: CandidateMatch,
  edge: number,
  limit: number,
  direction: Direction,
  loudness: Loudness,
): number {
  const silence = silenceOf(candidate);
  for (let fade = 0; fade <= FADE; fade += STEP_SECONDS) {
    const from = edge + direction * fade;
    const sound = nearer(direction, nextPeak(candidate, from, direction), limit);
    if ((sound - from) * direction < SILENT) continue;
    const until = loudness.quietUntil(edge + direction * Math.min(fade, SILENT), sound, silence);
    if ((until - from) * direction < SILENT) continue;
    // The section's next sound may be a line that is not in this audio.
    return Math.abs(limit - until) < STEP_SECONDS
      ? limit
      : until - direction * (direction > 0 ? LINE_MARGIN.before : LINE_MARGIN.after);
  }
  return edge;
}

/** How far sound effects, too slight to make a match of their own, bear out a candidate's alignment beyond its edge. */
function acrossEffects({ support }: CandidateMatch, edge: number, limit: number, direction: Direction): number {
  let [total, reached] = [0, edge];
  for (let step = Math.round(edge / STEP_SECONDS) - +(direction < 0); ; step += direction) {
    const number = Math.floor(step / STEPS);
    const far = (step + +(direction > 0)) * STEP_SECONDS;
    const evidence = support?.hypothesis.evidence.get(number);
    const score = evidence && scoresOf(evidence)[(step - number * STEPS) * LEVELS + 1];
    if (score === undefined || (limit - far) * direction < 0 || Math.abs(far - reached) > MAX_COAST) return reached;
    total += Math.log(1 - EFFECT.share + EFFECT.share * Math.exp(score));
    if (total > (reached === edge ? EFFECT.score : EFFECT.score / 2)) [total, reached] = [0, far];
  }
}

/** Whether the section goes on from one candidate to the next, with no cut and nothing else heard between them. */
function goesOn(before: CandidateMatch, after: CandidateMatch, dubbed: boolean, loudness: Loudness): boolean {
  const gap = { start: before.match.end, end: after.match.start };
  if (Math.abs(skipBetween(before.match, after.match)) > NO_CUT) return false;
  if (gap.end <= gap.start) return true;
  if (loudness.isDropped(gap)) return false;
  const silence = Math.max(silenceOf(before), silenceOf(after));
  if (dubbed) return loudness.speechUntil(gap.start, gap.end, silence, OTHER_MUSIC.inStep) === gap.end;
  const [from, to] = [gap.start + FADE, gap.end - FADE];
  return from >= to || nextPeak(before, from, 1) >= to || loudness.quietUntil(from, to, silence) === to;
}

/** How far an edge can go without passing the section's own end, what was heard, or the candidate beside it. */
function limitOf(
  candidate: CandidateMatch,
  neighbour: Match | undefined,
  direction: Direction,
  loudness: Loudness,
): number {
  const { match, duration } = candidate;
  const edge = edgeOf(match, direction);
  const heard = loudness.heard.around(edge - direction * STEP_SECONDS);
  const limits = [
    mediaTimeAt(match, direction > 0 ? duration : 0),
    heard ? (direction > 0 ? heard.end : heard.start) : edge,
  ];
  if (neighbour && direction > 0) limits.push(neighbour.start, mediaTimeAt(match, neighbour.sectionStart));
  if (neighbour && direction < 0) limits.push(neighbour.end, mediaTimeAt(match, sectionEndOf(neighbour)));
  return further(direction, edge, nearer(direction, ...limits));
}

const movedTo = (match: Match, edge: number, direction: Direction): Match =>
  direction > 0 ? over(match, match.start, edge) : over(match, edge, match.end);

/**
 * Moves every edge outwards by `reach`. The cut between two candidates lies somewhere in whatever both of them reach,
 * so neither gets that part.
 */
function extend(
  candidates: readonly CandidateMatch[],
  loudness: Loudness,
  reach: (candidate: CandidateMatch, edge: number, limit: number, direction: Direction) => number,
): CandidateMatch[] {
  const moved = (i: number, direction: Direction): Match => {
    const candidate = candidates[i];
    const limit = limitOf(candidate, candidates[i + direction]?.match, direction, loudness);
    const edge = edgeOf(candidate.match, direction);
    return candidate.support && limit !== edge
      ? movedTo(candidate.match, reach(candidate, edge, limit, direction), direction)
      : candidate.match;
  };
  const [earlier, later] = ([-1, 1] as const).map((direction) => candidates.map((_, i) => moved(i, direction)));
  return candidates.map((candidate, i) => {
    const [previous, next] = [later[i - 1], earlier[i + 1]];
    const { match } = candidate;
    const start = Math.max(
      earlier[i].start,
      ...(previous ? [previous.end, mediaTimeAt(match, sectionEndOf(previous))] : []),
    );
    const end = Math.min(later[i].end, ...(next ? [next.start, mediaTimeAt(match, next.sectionStart)] : []));
    return { ...candidate, match: over(match, Math.min(match.start, start), Math.max(match.end, end)) };
  });
}

/** The accepted candidates of an occurrence, carried across what cannot be heard. */
export function continued(
  candidates: readonly CandidateMatch[],
  occurrence: Occurrence,
  loudness: Loudness,
): CandidateMatch[] {
  const dubbed = occurrence.dubbed && occurrence.isEstablished;
  let result = candidates.map((candidate, i) => {
    const next = candidates[i + 1];
    if (!next || !goesOn(candidate, next, dubbed, loudness)) return candidate;
    return {
      ...candidate,
      match: over(candidate.match, candidate.match.start, Math.max(candidate.match.end, next.match.start)),
    };
  });
  result = extend(result, loudness, (...args) => acrossSilence(...args, loudness));
  // A song without its singer may be cut short by speech, and must not go on under it.
  if (!dubbed || isSong(occurrence)) return result;
  result = extend(result, loudness, acrossEffects);
  return extend(result, loudness, (candidate, edge, limit, direction) => {
    const far = nearer(direction, limit, edge + direction * MAX_COAST);
    return loudness.speechUntil(edge, far, silenceOf(candidate), OTHER_MUSIC.atEdge);
  });
}

import type { Hypothesis } from '../hypothesis.ts';
import type { SurvivalProfile } from '../survival.ts';
import { sectionTimeAt } from '../../time/time-map.ts';
import type { Match } from '../types.ts';

/** A match as one section's own search found it. It may be rejected once it is set beside the other sections'. */
export interface CandidateMatch {
  match: Match;
  /** The section's length in seconds. */
  duration: number;
  /** What the candidate rests on. A final one, in audio that is no longer held, has none. */
  support?: { hypothesis: Hypothesis; survival: SurvivalProfile };
  /** For a final candidate: whether its occurrence was a dub. */
  dubbed?: boolean;
}

/**
 * A section up to this many seconds is taken for a song, which may be faint and partial. A longer one is an episode or
 * a film, whose score turns up in other episodes. Set by judgement: over most songs, and under most episodes.
 */
const LONGEST_SONG = 360;

/** Matches whose offsets differ by under this many seconds, about a frame of video, have no cut between them. */
export const NO_CUT = 0.04;

/** The seconds for which a line is usually on screen before its first word and after its last. */
export const LINE_MARGIN = { before: 0.25, after: 0.75 };
/** The survival that an excerpt must have. A recap has 0.8 or more, and a poor encode 0.7. Set on the development series. */
export const CLEAN_SURVIVAL = { brief: 0.8, long: 0.7 };
/** Seconds within which an edge touches another. */
export const TOUCH = 0.5;

export const isSong = ({ duration }: { duration: number }): boolean => duration <= LONGEST_SONG;

/** The seconds of the section that are skipped from one match to the next: positive at a cut, negative at an ad break. */
export const skipBetween = (before: Match, after: Match): number =>
  after.sectionStart - sectionTimeAt(before, after.start);

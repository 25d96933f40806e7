import type { Match } from '../match/types.ts';
import type { TimeRange } from '../time/ranges.ts';

/** A cue in the file's own time, which is the section time of the matches. Cues may overlap and come in any order. */
export interface TimedCue extends TimeRange {
  /** Plain text. Its length and its stops say where the voice pauses, and `[door slams]` that there is none. */
  text?: string;
}

export type Verdict =
  /** The matches place the lines. */
  | 'fits'
  /** The file needs no change. Its one match moves nothing. */
  | 'in-time'
  /** The file is for other media, such as another episode. */
  | 'does-not-fit'
  /** The file, or the reference, has too few lines to tell. */
  | 'too-few-lines'
  /** The audio has next to no speech. */
  | 'no-speech'
  /** The evidence is too thin to say, or only part of the media was heard and it does not settle the matter yet. */
  | 'unsure';

/** The user's word that a cue starts at a media time, give or take a reaction. */
export interface Anchor {
  /** The cue's `start`. */
  sectionTime: number;
  mediaTime: number;
}

export interface AlignOptions {
  /** The `section` of the matches. Default `subtitles`. */
  section?: string;
  /** With an anchor, the file is taken to fit. */
  anchors?: readonly Anchor[];
  /** Whether there is media beyond what was heard, or beyond the reference's cues. Default false. */
  partial?: boolean;
  /** The user's word on the matches' `rate`. By default it is searched for. */
  speed?: number;
  /** False for one offset throughout, with no break or cut. Default true. */
  splits?: boolean;
}

export interface Alignment {
  verdict: Verdict;
  /** In order, and apart in both media time and section time. Empty unless the verdict is `fits` or `in-time`. */
  matches: Match[];
  /** With the verdict `unsure`: the likeliest single offset and speed. */
  guess?: Match;
  /** The indices of the cues that no match holds, because they fall before the media or in a cut. */
  leftOut: number[];
  /** How much likelier what was heard is with this file than without, as a natural logarithm. */
  evidence: number;
}

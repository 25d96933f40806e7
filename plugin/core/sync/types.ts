import type { DoukiError } from '../util/errors.ts';
import type { TrackTraits } from '../containers/types.ts';
import type { Match } from '../match/types.ts';
import type { SpeechActivity } from '../speech/activity.ts';
import type { AlignOptions, TimedCue, Verdict } from '../speech/types.ts';
import type { TimeRange } from '../time/ranges.ts';

/** Subtitles that should be in time with the media: one of its tracks, or a file. */
export interface CueReference {
  cues: readonly TimedCue[];
  /** Whether it arrives piece by piece with a stream, so that it is not faulted for what it lacks. */
  isStreamed?: boolean;
}

/** The video or audio that the file was timed against. */
export interface MediaReference {
  /** Seconds. */
  duration: number;
  /** Where its fingerprint occurs in the media. */
  matches: Match[];
  /** The number of the media's audio track that was matched. */
  audioTrack: number;
}

/** Another file for the same media, which has been placed. */
export interface Sibling {
  cues: readonly TimedCue[];
  placed: Pick<SyncPlan, 'verdict' | 'matches'>;
}

export type Reference = CueReference | MediaReference | Sibling;

/** The media's audio. Its tracks are numbered from 0. */
export interface AudioSource {
  tracks: readonly TrackTraits[];
  /** The numbers of those to try, in order. There is at least one. */
  order: readonly number[];
  /** A track's speech: all of it, or at least that in `stretches` of media time. */
  speech(track: number, stretches?: readonly TimeRange[]): Promise<SpeechActivity>;
}

/** What a front end has to place a file by. Each function is called only if its answer is needed. */
export interface SyncSources<Named extends Reference = Reference> {
  /** Seconds of media, where that is known. */
  duration?: number;
  /** What the user said to go by. With one, no other track is tried. */
  named?: Named & (CueReference | MediaReference);
  /** The media's own subtitle tracks, the likeliest first. */
  tracks?(): Promise<readonly (Named & CueReference)[]>;
  siblings?: readonly (Named & Sibling)[];
  audio?: AudioSource;
}

export interface SyncOptions extends Pick<AlignOptions, 'section' | 'speed' | 'splits'> {
  /** The user's word on the seconds to add to each time, once it is divided by `speed`. Nothing is then searched. */
  offset?: number;
}

export type SyncMethod = 'speech' | 'track' | 'fingerprints' | 'sibling' | 'hand';

export type ReferenceFault =
  /** It has the file's own times, and so would share their fault. */
  | 'copy'
  /** It has too few lines, and would miss the breaks between them. */
  | 'sparse'
  /** It covers only a part of the media. */
  | 'short'
  | 'no-fit'
  /** The speech puts its lines elsewhere. */
  | 'out-of-time';

/** Something that the user should know of how the plan came about. */
export type SyncReason<Named extends Reference = Reference> =
  /** `late` is for `out-of-time`: the seconds by which its stray lines are late, or early if negative. */
  | { kind: 'passed-over'; reference: Named; fault: ReferenceFault; late?: number }
  /** The named reference is gone by despite this fault. */
  | { kind: 'weak'; reference: Named; fault: ReferenceFault }
  /** A track that nobody named is gone by, though no speech bears it out. */
  | { kind: 'unchecked'; reference: Named }
  | { kind: 'audio-failed'; audioTrack: number; error: DoukiError };

/** Where a file's lines go, by what, and why. `Named` is the front end's own kind of reference, which comes back as it is. */
export interface SyncPlan<Named extends Reference = Reference> {
  verdict: Verdict;
  method: SyncMethod;
  /** Their section time is the file's. Empty unless the verdict is `fits` or `in-time`. */
  matches: Match[];
  /** With the verdict `unsure`: the likeliest single offset and speed. */
  guess?: Match;
  /** The aligner's, where the method is `speech` or `track`. */
  evidence?: number;
  /** What was gone by, or refused by, unless that was the speech or a hand. */
  reference?: Named;
  /** The audio track that was gone by. With the method `speech` and none, there was nothing to listen to. */
  audioTrack?: number;
  /** The speech that was gone by. */
  activity?: SpeechActivity;
  reasons: SyncReason<Named>[];
}

/** A plan before its reasons are added. */
export type Finding<Named extends Reference = Reference> = Omit<SyncPlan<Named>, 'reasons'>;

export type LeftOutReason = 'before-start' | 'cut' | 'after-end';

/** A line that the media has no time for, at the file's own times. */
export interface LeftOutLine extends TimeRange {
  text: string;
  reason: LeftOutReason;
}

// Places a file in media that is playing. The choice is `planSync`'s; this makes its trials a little at a time.
import type { SpeechActivity } from '../speech/activity.ts';
import { LiveAligner } from '../speech/live-aligner.ts';
import type { Anchor, TimedCue } from '../speech/types.ts';
import { totalLength } from '../time/ranges.ts';
import { type Trial, tryCues } from './by-cues.ts';
import { alignToMedia, checkOf, type TrackCheck } from './by-speech.ts';
import { isPlaced } from './places.ts';
import { planSync, type Trials } from './plan-sync.ts';
import type { CueReference, SyncPlan } from './types.ts';

/** Seconds of the media that may be unheard when it counts as heard in full. Audio and video seldom end together. */
const UNHEARD = 1.5;
/** A file that is placed is aligned again as a whole only up to this many seconds of media: it holds up the engine. */
const MAX_REALIGNED = 3600;
/** Seconds of audio after which the lack of any speech is worth saying. Shorter says it of most title sequences. */
const SILENT_FOR = 60;
/** Seconds around a streamed track's cues in which it is trusted over speech. */
const TRACK_REACH = 30;

/** How things stand in a player. */
export interface Playback {
  playhead: number;
  duration: number;
  /** What has been heard so far. */
  activity: SpeechActivity;
  /** The fullest of the page's text tracks. It is the same object for as long as its cues are the same. */
  track?: CueReference;
}

type Spoken = Awaited<ReturnType<Trials['speech']>>;

/** One file in one video. Until it is placed, its verdict is `unsure`, with a `guess` only once all has been heard. */
export class LiveSync {
  readonly #cues: readonly TimedCue[];
  readonly #anchors: Anchor[] = [];
  #live?: { aligner: LiveAligner; activity: SpeechActivity };
  /** By the speech of the whole media, once all of it has been heard. */
  #whole?: Spoken;
  #tried?: { track: CueReference; trial: Trial };
  #checker?: { track: CueReference; activity: SpeechActivity; aligner: LiveAligner };
  #check: TrackCheck = { verdict: 'unknown' };

  constructor(cues: readonly TimedCue[]) {
    this.#cues = cues;
  }

  /** Whether more speech could still change the verdict. */
  get isListening(): boolean {
    return !this.#whole;
  }

  anchor(anchor: Anchor): void {
    this.#anchors.push(anchor);
    this.#live?.aligner.anchor(anchor);
  }

  async plan(playback: Playback): Promise<SyncPlan> {
    const { playhead, duration, activity, track } = playback;
    if (this.#anchors.length > 0) {
      const { verdict, matches } = this.#aligner(activity).update(playhead);
      return { verdict, matches, method: 'hand', reasons: [] };
    }
    const isAway = track?.isStreamed && !track.cues.some(({ start }) => Math.abs(start - playhead) < TRACK_REACH);
    const tracks = async () => (track && !(isAway && isPlaced(this.#bySpeech(playback))) ? [track] : []);
    const audio = { tracks: [], order: [0], speech: async () => activity };
    const plan = await planSync(this.#cues, { duration, tracks, audio }, undefined, {
      cues: (reference) => this.#byTrack(reference, duration),
      check: async (reference) => this.#checked(reference, playback),
      speech: async () => this.#bySpeech(playback),
    });
    // A track's refusal counts only where nothing can be heard, which is so under DRM.
    const refusal = activity.heard.length === 0 && plan.verdict === 'unsure' && this.#tried?.trial.found?.verdict;
    return refusal === 'does-not-fit' ? { ...plan, verdict: refusal } : plan;
  }

  #aligner(activity: SpeechActivity): LiveAligner {
    if (this.#live?.activity === activity) return this.#live.aligner;
    const aligner = new LiveAligner(this.#cues, activity);
    for (const anchor of this.#anchors) aligner.anchor(anchor);
    this.#live = { aligner, activity };
    return aligner;
  }

  #bySpeech({ playhead, duration, activity }: Playback): Spoken {
    const live = this.#aligner(activity);
    const heard = totalLength(activity.heard);
    if (heard > 0 && heard > duration - UNHEARD && (duration < MAX_REALIGNED || !isPlaced(live.alignment))) {
      this.#whole ??= alignToMedia(this.#cues, activity, { duration });
    }
    if (this.#whole && isPlaced(this.#whole)) return this.#whole;
    const found = live.update(playhead);
    // A short video can be too little for the whole-file verdict, and still enough for the live one.
    if (isPlaced(found) && this.#whole?.verdict !== 'does-not-fit') return found;
    if (this.#whole) return this.#whole;
    const isSilent = found.verdict === 'unsure' && heard > SILENT_FOR && !activity.hasSpeech;
    return { verdict: isSilent ? 'no-speech' : found.verdict, matches: [] };
  }

  #byTrack(track: CueReference, duration: number): Trial {
    if (this.#tried?.track !== track) {
      this.#tried = { track, trial: tryCues(this.#cues, track, { isNamed: false, duration }) };
    }
    return this.#tried.trial;
  }

  /** A whole track is followed all along. A streamed one is new every few seconds, so the first word on it stands. */
  #checked(track: CueReference, { playhead, activity }: Playback): TrackCheck {
    if (track.isStreamed && this.#check.verdict !== 'unknown') return this.#check;
    if (this.#checker?.track !== track || this.#checker.activity !== activity) {
      this.#checker = { track, activity, aligner: new LiveAligner(track.cues, activity) };
    }
    const check = checkOf(track.cues, this.#checker.aligner.update(playhead), activity.heard);
    if (check.verdict !== 'unknown') this.#check = check;
    return this.#check;
  }
}

import { totalLength } from '../../../../core/time/ranges.ts';
import { FRAME_SECONDS, type SpeechActivity } from '../../../../core/speech/activity.ts';
import { alignToCues, alignToSpeech } from '../../../../core/speech/align.ts';
import { LiveAligner } from '../../../../core/speech/live-aligner.ts';
import { endOf, unmoved } from '../../../../core/speech/matches.ts';
import type { Alignment, Anchor, TimedCue } from '../../../../core/speech/types.ts';
import type { SyncMethod, SyncStatus } from '../../types.ts';
import type { Placement, Progress, ReferenceTrack } from './protocol.ts';

/** Seconds of the media that may be unheard when it counts as heard in full. Audio and video seldom end together. */
const UNHEARD = 1.5;
/** A file that is placed is aligned again as a whole only up to this many seconds of media: it holds up the engine. */
const MAX_REALIGNED = 3600;
/** Seconds of audio after which the lack of any speech is worth saying. Shorter says it of most title sequences. */
const SILENT_FOR = 60;
/** Seconds around a streamed track's cues in which it is trusted over speech. */
const TRACK_REACH = 30;

const isPlaced = (alignment?: Alignment): alignment is Alignment =>
  alignment?.verdict === 'fits' || alignment?.verdict === 'in-time';

/** Places one file in one video by the best evidence there is: the viewer's word, a text track, and then speech. */
export class FileAligner {
  readonly cues: readonly TimedCue[];
  readonly #anchors: Anchor[] = [];
  #live?: { aligner: LiveAligner; activity: SpeechActivity };
  #byTrack?: { alignment?: Alignment; reference: ReferenceTrack };
  /** By the speech of the whole media, once all of it has been heard. */
  #whole?: Alignment;

  constructor(cues: readonly TimedCue[]) {
    this.cues = cues;
  }

  /** False where a whole text track has settled the matter. */
  get needsSpeech(): boolean {
    return this.#anchors.length > 0 || !(this.#byTrack?.reference.complete && isPlaced(this.#byTrack.alignment));
  }

  anchor(anchor: Anchor): void {
    this.#anchors.push(anchor);
    this.#live?.aligner.anchor(anchor);
  }

  place({ playhead, duration }: Progress, activity: SpeechActivity, reference?: ReferenceTrack): Placement {
    const live = this.#liveAligner(activity);
    if (this.#anchors.length > 0) return placed(live.update(playhead), 'hand');

    const byTrack = reference && this.#alignToTrack(reference);
    if (reference?.complete && isPlaced(byTrack)) return placed(byTrack, 'track');

    const heard = totalLength(activity.heard);
    if (heard > 0 && heard > duration - UNHEARD && (duration < MAX_REALIGNED || !isPlaced(live.alignment))) {
      this.#whole ??= alignToSpeech(this.cues, activity);
    }
    const bySpeech = isPlaced(this.#whole) ? this.#whole : live.update(playhead);
    const isNearTrack = reference?.cues.some(({ start }) => Math.abs(start - playhead) < TRACK_REACH);
    if (isPlaced(byTrack) && (isNearTrack || !isPlaced(bySpeech))) return placed(byTrack, 'track');
    // A short video can be too little for the whole-file verdict, and still enough for the live one.
    if (isPlaced(bySpeech) && this.#whole?.verdict !== 'does-not-fit') return placed(bySpeech, 'speech');

    const { verdict } = this.#whole ?? bySpeech;
    if (verdict !== 'unsure') return this.#unplaced(verdict as SyncStatus);
    // A track of signs alone fits no file, so its word counts only where nothing can be heard.
    if (heard === 0 && byTrack?.verdict === 'does-not-fit') return this.#unplaced('does-not-fit');
    return this.#unplaced(heard > SILENT_FOR && !activity.hasSpeech ? 'no-speech' : 'unsynced');
  }

  #liveAligner(activity: SpeechActivity): LiveAligner {
    if (this.#live?.activity === activity) return this.#live.aligner;
    const aligner = new LiveAligner(this.cues, activity);
    for (const anchor of this.#anchors) aligner.anchor(anchor);
    this.#live = { aligner, activity };
    return aligner;
  }

  #alignToTrack(reference: ReferenceTrack): Alignment | undefined {
    if (this.#byTrack?.reference === reference) return this.#byTrack.alignment;
    const { cues, complete } = reference;
    const alignment = isCopy(this.cues, cues) ? undefined : alignToCues(this.cues, cues, { partial: !complete });
    this.#byTrack = { alignment, reference };
    return alignment;
  }

  #unplaced(status: SyncStatus): Placement {
    return { status, by: null, matches: [{ ...unmoved(this.cues, ''), confidence: 0 }] };
  }
}

const placed = ({ verdict, matches }: Alignment, by: SyncMethod): Placement => ({
  status: verdict === 'in-time' ? 'in-time' : 'synced',
  by,
  matches,
});

/** A page may offer the very file as its text track, which then says nothing of whether it is in time. */
const isCopy = (cues: readonly TimedCue[], others: readonly TimedCue[]) =>
  cues.length === others.length &&
  cues[0]?.text === others[0]?.text &&
  Math.abs(endOf(cues) - endOf(others)) < FRAME_SECONDS;

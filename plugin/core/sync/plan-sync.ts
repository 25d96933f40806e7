// The one choice of what places a subtitle file, for the command, the studio and the player. In order:
//
//   1. The user's own offset.
//   2. A reference that the user named. Speech stands in only for what it has no say on, and never overrules it.
//   3. A placed sibling, for a file of a few of its lines.
//   4. A track of the media that fits, covers it, has times of its own, and that the speech does not contradict.
//   5. The speech of each audio track in turn.
import { DoukiError } from '../util/errors.ts';
import { tryAudioTracks } from '../season/audio-tracks.ts';
import { DEFAULT_SECTION } from '../speech/matches.ts';
import type { TimedCue } from '../speech/types.ts';
import { placer } from '../subtitles/in-place/placer.ts';
import { rangeOf } from '../subtitles/karaoke.ts';
import { bySibling, type Trial, tryCues } from './by-cues.ts';
import { tryMedia } from './by-fingerprints.ts';
import { alignToMedia, checkTrack, type TrackCheck } from './by-speech.ts';
import { DISAGREEMENT, isPlaced, movesOf, settledToEnds } from './places.ts';
import type { AudioSource, CueReference, Finding, Reference } from './types.ts';
import type { SyncOptions, SyncPlan, SyncReason, SyncSources } from './types.ts';

/** Speech agrees with a reference if it puts this share of the lines that the reference spans in the same place. */
const MIN_AGREEMENT = 0.8;
/** The speeds that a user may give. Beyond them, the number is more likely a frame rate or a percentage. */
const SPEEDS = { slowest: 0.25, fastest: 4 };

/** The costly measurements that the choice rests on. A player makes them a little at a time, and remembers them. */
export interface Trials {
  cues(reference: CueReference, isNamed: boolean): Trial;
  check(reference: CueReference, audio: AudioSource): Promise<TrackCheck>;
  speech(audio: AudioSource, track: number): Promise<Omit<Finding, 'method' | 'reference'>>;
}

function wholeTrials(cues: readonly TimedCue[], options: SyncOptions & { duration?: number }): Trials {
  return {
    cues: (reference, isNamed) => tryCues(cues, reference, { ...options, isNamed }),
    check: (reference, audio) => checkTrack(reference.cues, audio, options.duration),
    async speech(audio, track) {
      const activity = await audio.speech(track);
      const { verdict, matches, guess, evidence } = alignToMedia(cues, activity, options);
      return { verdict, matches, guess, evidence, activity };
    },
  };
}

export function checkSyncOptions({ speed, offset }: SyncOptions): void {
  if (speed !== undefined && !(typeof speed === 'number' && speed >= SPEEDS.slowest && speed <= SPEEDS.fastest)) {
    throw new DoukiError('invalid-argument', `the speed must be from ${SPEEDS.slowest} to ${SPEEDS.fastest}: ${speed}`);
  }
  if (offset !== undefined && !Number.isFinite(offset)) {
    throw new DoukiError('invalid-argument', `the offset must be a number of seconds: ${offset}`);
  }
}

/** Places `cues`, which are on the file's clock. A file that does not fit is no error: the verdict says so. */
export async function planSync<Named extends Reference>(
  cues: readonly TimedCue[],
  sources: SyncSources<Named>,
  options: SyncOptions = {},
  trials = wholeTrials(cues, { ...options, duration: sources.duration }),
): Promise<SyncPlan<Named>> {
  const choice = new Choice(cues, sources, options, trials);
  return { ...(await choice.make()), reasons: choice.reasons };
}

class Choice<Named extends Reference> {
  readonly reasons: SyncReason<Named>[] = [];
  readonly #cues: readonly TimedCue[];
  readonly #sources: SyncSources<Named>;
  readonly #options: SyncOptions;
  readonly #trials: Trials;
  #spoken?: Promise<Finding<Named>>;
  /** The first refusal by a reference. */
  #refusal?: Finding<Named>;

  constructor(cues: readonly TimedCue[], sources: SyncSources<Named>, options: SyncOptions, trials: Trials) {
    this.#cues = cues;
    this.#sources = sources;
    this.#options = options;
    this.#trials = trials;
  }

  async make(): Promise<Finding<Named>> {
    const { offset } = this.#options;
    if (offset !== undefined) return this.#byHand(offset);
    const { named } = this.#sources;
    const found = named ? await this.#byNamed(named) : (this.#bySibling() ?? (await this.#byTrack()));
    if (found) return found;
    const spoken = await this.#bySpeech();
    if (isPlaced(spoken) || !this.#refusal) return spoken;
    // A reference's refusal says more than silence does, and its guess more than none.
    return spoken.verdict === 'no-speech' || (this.#refusal.guess && !spoken.guess) ? this.#refusal : spoken;
  }

  #byHand(offset: number): Finding<Named> {
    const { speed: rate = 1, section = DEFAULT_SECTION } = this.#options;
    const map = { section, start: 0, end: Infinity, sectionStart: -offset * rate, rate, confidence: 1 };
    return { method: 'hand', ...settledToEnds(this.#cues, [map], this.#sources.duration) };
  }

  async #byNamed(reference: NonNullable<SyncSources<Named>['named']>): Promise<Finding<Named> | undefined> {
    const { found, fault } =
      'cues' in reference
        ? this.#trials.cues(reference, true)
        : tryMedia(this.#cues, reference, { ...this.#options, duration: this.#sources.duration });
    if (!fault) return found && { ...found, reference };
    if (
      found &&
      isPlaced(found) &&
      'cues' in reference &&
      !agrees(this.#cues, await this.#bySpeech(), found, reference)
    ) {
      this.reasons.push({ kind: 'weak', reference, fault });
      return { ...found, reference };
    }
    this.#passOver(reference, { found, fault });
    return undefined;
  }

  #bySibling(): Finding<Named> | undefined {
    for (const reference of this.#sources.siblings ?? []) {
      const placed = bySibling(this.#cues, reference, this.#sources.duration);
      if (placed && isPlaced(placed)) return { ...placed, method: 'sibling', reference };
    }
    return undefined;
  }

  async #byTrack(): Promise<Finding<Named> | undefined> {
    for (const reference of (await this.#sources.tracks?.()) ?? []) {
      const { found, fault } = this.#trials.cues(reference, false);
      if (fault || !found) {
        this.#passOver(reference, { found, fault });
        continue;
      }
      const check = await this.#check(reference, found);
      if (check.verdict === 'out-of-time') {
        this.reasons.push({ kind: 'passed-over', reference, fault: check.verdict, late: check.late });
        continue;
      }
      if (check.verdict === 'unknown') this.reasons.push({ kind: 'unchecked', reference });
      return { ...found, reference };
    }
    return undefined;
  }

  /** Audio that cannot be decoded leaves a track unchecked, since the track needs none. */
  async #check(reference: CueReference, byTrack: Omit<Finding, 'reference'>): Promise<TrackCheck> {
    const { audio } = this.#sources;
    if (!audio) return { verdict: 'unknown' };
    try {
      const check = await this.#trials.check(reference, audio);
      if (check.verdict !== 'unknown' || byTrack.verdict === 'in-time') return check;
      // Even thin speech counts against a track where it puts the file just where the file already is.
      const { matches, guess } = await this.#trials.speech(audio, audio.order[0]);
      const moves = movesOf(this.#cues, guess ? [guess] : matches);
      const late = movesOf(this.#cues, byTrack.matches).find(({ by }) => Math.abs(by) > 2 * DISAGREEMENT)?.by;
      const staysPut = moves.length > 0 && moves.every(({ by }) => Math.abs(by) < DISAGREEMENT);
      return staysPut && late ? { verdict: 'out-of-time', late } : check;
    } catch (error) {
      if (!isUnreadable(error)) throw error;
      this.reasons.push({ kind: 'audio-failed', audioTrack: audio.order[0], error });
      return { verdict: 'unknown' };
    }
  }

  #passOver(reference: Named, { found, fault = 'no-fit' }: Trial): void {
    this.reasons.push({ kind: 'passed-over', reference, fault });
    if (found && !isPlaced(found)) this.#refusal ??= { ...found, reference };
  }

  #bySpeech(): Promise<Finding<Named>> {
    return (this.#spoken ??= this.#listen());
  }

  async #listen(): Promise<Finding<Named>> {
    const { audio } = this.#sources;
    if (!audio) return { verdict: 'no-speech', method: 'speech', matches: [] };
    const { result, results } = await tryAudioTracks<Finding<Named>>(audio.order, {
      forSpeech: audio.tracks,
      listen: async (audioTrack) => ({
        ...(await this.#trials.speech(audio, audioTrack)),
        method: 'speech',
        audioTrack,
      }),
      isFinal: isPlaced,
      onPassedOver: (audioTrack, error) => this.reasons.push({ kind: 'audio-failed', audioTrack, error }),
    });
    if (isPlaced(result)) return result;
    return results.find(({ guess }) => guess) ?? results.find(({ verdict }) => verdict !== 'no-speech') ?? result;
  }
}

const isUnreadable = (error: unknown): error is DoukiError =>
  error instanceof DoukiError && ['invalid-media', 'no-audio'].includes(error.code);

/** Whether the speech puts the lines that a reference spans where the reference does. */
function agrees(
  cues: readonly TimedCue[],
  spoken: Pick<Finding, 'matches'>,
  found: Pick<Finding, 'matches'>,
  reference: CueReference,
): boolean {
  const span = rangeOf(reference.cues);
  const [bySpeech, byReference] = [spoken, found].map(({ matches }) => placer(matches));
  const errors = cues.flatMap((cue) => {
    const start = byReference(cue)?.start ?? NaN;
    return start >= span.start && start < span.end ? Math.abs((bySpeech(cue)?.start ?? Infinity) - start) : [];
  });
  return errors.filter((error) => error < DISAGREEMENT).length > MIN_AGREEMENT * errors.length;
}

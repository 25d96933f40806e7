import type { CueReference } from '../../../core/sync/types.ts';

/** How often a streamed track is aligned to anew, at most. Each time is a search of the whole file. */
const REALIGN_MS = 4000;
/** Seconds. A track that starts and ends this near the media's ends, with no longer gap, is taken to be whole. */
const MAX_GAP = 600;
/** `HTMLTrackElement.LOADED`. Only `ERROR` is higher. */
const LOADED = 2;

/** The `src` of a track that a player fills by script, and selects by its mode. */
const PLACEHOLDER = /^(data:[^,]*,(WEBVTT)?)?$/;

const carriesSpeech = ({ kind }: TextTrack) => kind === 'subtitles' || kind === 'captions';

export interface PageTracksOptions {
  /** Whether a track carries our own lines. */
  isOurs(track: TextTrack): boolean;
  /** The tracks that a player keeps off the element, as video.js does. */
  playerTracks?(): ArrayLike<TextTrack>;
}

/** Finds the fullest of one source's own text tracks, and leaves each in the mode that it found it in. */
export class PageTracks {
  readonly #video: HTMLVideoElement;
  readonly #options: PageTracksOptions;
  /** The `<track>` that was set to `hidden`, since a disabled one loads nothing and shows no cues. */
  #woken?: HTMLTrackElement;
  #hasWoken = false;
  #latest = { count: 0, complete: false, at: -Infinity };

  constructor(video: HTMLVideoElement, options: PageTracksOptions) {
    this.#video = video;
    this.#options = options;
  }

  /** The reference, if its cues have changed since it was last taken. */
  takeUpdate(): CueReference | undefined {
    const elements = this.#elements();
    if (!this.#hasWoken && elements.length > 0 && elements.every(({ track }) => track.mode === 'disabled')) {
      this.#hasWoken = true;
      this.#woken = elements.find(({ label }) => !/forced|signs|songs/i.test(label)) ?? elements[0];
      this.#woken.track.mode = 'hidden';
    }
    const reference = this.#fullest(elements);
    if (this.#woken && this.#woken.readyState >= LOADED) this.dispose();
    return reference;
  }

  dispose(): void {
    if (this.#woken?.track.mode === 'hidden') this.#woken.track.mode = 'disabled';
    this.#woken = undefined;
  }

  #elements(): HTMLTrackElement[] {
    const elements = [...this.#video.querySelectorAll('track')];
    return elements.filter(
      ({ src, track }) => !PLACEHOLDER.test(src) && carriesSpeech(track) && !this.#options.isOurs(track),
    );
  }

  #fullest(elements: readonly HTMLTrackElement[]): CueReference | undefined {
    const countOf = (track?: TextTrack) => track?.cues?.length ?? 0;
    const [track] = [...this.#video.textTracks, ...Array.from(this.#options.playerTracks?.() ?? [])]
      .filter((each) => carriesSpeech(each) && !this.#options.isOurs(each))
      .sort((a, b) => countOf(b) - countOf(a));
    const [count, at, latest] = [countOf(track), performance.now(), this.#latest];
    // A streamed track also loses cues, as the player drops what it has played.
    if (count === 0 || count === latest.count || (latest.complete && count < latest.count)) return undefined;
    if (at - latest.at < REALIGN_MS) return undefined;

    const cues = Array.from(track.cues as unknown as ArrayLike<VTTCue>, ({ startTime, endTime, text = '' }) => {
      return { start: startTime, end: endTime, text };
    }).sort((a, b) => a.start - b.start);
    const { duration } = this.#video;
    const gap = Math.min(MAX_GAP, duration / 4);
    const isFile = 'src' in track ? Boolean(track.src) : elements.some((element) => element.track === track);
    const complete =
      isFile || [...cues, { start: duration }].every(({ start }, i) => start - (cues[i - 1]?.end ?? 0) < gap);
    this.#latest = { count, complete, at };
    return { cues, isStreamed: !complete };
  }
}

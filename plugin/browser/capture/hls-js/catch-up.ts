import { concat } from '../../../core/util/bytes.ts';
import type { DecoderLink } from '../decoder-link.ts';
import { AHEAD } from '../file/read-ahead.ts';
import { rangeAt, type TimeRange, toRanges } from '../../../core/time/ranges.ts';
import type { CaptureMessage } from '../types.ts';
import { type BufferAppending, type Fragment, type Hls, loadFragment } from './hls.ts';

/** Stands for the player's audio buffer in messages. The tap numbers its buffers from 0. */
const BUFFER = -1;

export interface CatchUpOptions {
  link: DecoderLink;
  /** Whether the tap has found the audio buffer, and so hears what is appended. */
  isTapped(): boolean;
  /** A download has ended. */
  onChange(): void;
  onError(error: unknown): void;
}

function spanOf({ elementaryStreams: { audio, audiovideo } }: Fragment): TimeRange | undefined {
  const stream = audio ?? audiovideo;
  return stream ? { start: stream.startPTS, end: stream.endPTS } : undefined;
}

/** The segments of the audio that is playing which the player has appended, at any quality. */
export function bufferedFragments(hls: Hls): Fragment[] {
  const separate = hls.audioTracks[hls.audioTrack];
  const playlists = separate?.details ? [separate] : hls.levels;
  return playlists.flatMap(({ details }) => details?.fragments.filter(spanOf) ?? []);
}

const middleOf = ({ start, end }: TimeRange) => (start + end) / 2;

/**
 * Hears ahead in an hls.js that was playing before we came. The tap has missed what is buffered, and the header without
 * which later appends cannot be decoded. So buffered segments are read again as the playhead nears them, and later
 * appends are taken from the player's events. The player itself is only read from.
 */
export class CatchUp {
  readonly #aborter = new AbortController();
  readonly #missed: Set<Fragment>;
  /** After one failure, more downloads would most likely be wasted too. */
  #status: 'idle' | 'downloading' | 'stopped' = 'idle';
  /**
   * MPEG-TS has no header but the one that hls.js made up and has let go. So the first segment that is appended is read
   * again for its codec, and until then the appends are held.
   */
  #primer?: Fragment;
  #held: CaptureMessage[] = [];
  #primed = false;
  #initSegment?: Uint8Array;
  readonly #media: HTMLMediaElement;
  readonly #hls: Hls;
  readonly #options: CatchUpOptions;

  constructor(media: HTMLMediaElement, hls: Hls, options: CatchUpOptions) {
    this.#media = media;
    this.#hls = hls;
    this.#options = options;
    this.#missed = new Set(bufferedFragments(hls));
    hls.on('hlsBufferAppending', this.#onAppending);
  }

  /** Whether a download is under way. */
  get busy(): boolean {
    return this.#status === 'downloading';
  }

  /** Reads the next missed segment, if the playhead has come near one. */
  follow(): void {
    if (this.#status !== 'idle' || this.#options.link.busy) return;
    const frag = this.#primer ?? this.#nextMissed();
    if (frag) void this.#run(frag);
  }

  dispose(): void {
    this.#status = 'stopped';
    this.#aborter.abort();
    this.#hls.off('hlsBufferAppending', this.#onAppending);
  }

  #nextMissed(): Fragment | undefined {
    const { currentTime, playbackRate, buffered } = this.#media;
    const held = toRanges(buffered);
    let next: Fragment | undefined;
    let before = currentTime + AHEAD * Math.max(1, playbackRate);
    for (const frag of this.#missed) {
      const span = spanOf(frag);
      if (!span || rangeAt(this.#options.link.heard, middleOf(span))) this.#missed.delete(frag);
      else if (span.end > currentTime && span.start < before && rangeAt(held, middleOf(span))) {
        [next, before] = [frag, span.start];
      }
    }
    return next;
  }

  async #run(frag: Fragment): Promise<void> {
    this.#status = 'downloading';
    try {
      await this.#read(frag);
      this.#status = 'idle';
    } catch (error) {
      this.#status = 'stopped';
      if (!this.#aborter.signal.aborted) this.#options.onError(error);
    }
    this.#missed.delete(frag);
    if (frag === this.#primer) this.#primer = undefined;
    this.#options.onChange();
  }

  async #read(frag: Fragment): Promise<void> {
    const hls = this.#hls;
    const { signal } = this.#aborter;
    const segment = await loadFragment(hls, frag, signal);
    signal.throwIfAborted();
    const span = spanOf(frag);
    if (!span) return;
    const init = frag.initSegment?.data;
    const primes = frag === this.#primer ? BUFFER : undefined;
    const zero = hls.streamController?.initPTS?.[frag.cc];
    // In fMP4, the span is that of all the tracks together, so it does not say where the audio starts.
    const offset = init && zero ? -zero.baseTime / zero.timescale : undefined;
    if (init && offset === undefined) throw new Error('This hls.js does not say where its buffered segments lie.');
    const bytes = concat([init ? this.#headers(init) : [], segment]);
    this.#options.link.send({ type: 'segment', bytes, span, offset, primes });
    if (primes === undefined) return;
    this.#primed = true;
    for (const message of this.#held.splice(0)) this.#options.link.send(message);
  }

  /** The video's header goes before the audio's, since its edit list says where the picture is. */
  #headers(init: Uint8Array): Uint8Array {
    const { levels, currentLevel } = this.#hls;
    return concat([levels[currentLevel]?.details?.fragments[0]?.initSegment?.data ?? [], init]);
  }

  /** hls.js takes an exception in a listener for a failure of its own. */
  readonly #onAppending = (_: string, append: BufferAppending): void => {
    try {
      if (append.type !== 'video' && !this.#options.isTapped()) this.#hear(append);
    } catch (error) {
      this.#options.onError(error);
    }
  };

  #hear({ frag, data, offset = 0 }: BufferAppending): void {
    const init = frag.initSegment?.data ?? undefined;
    const bytes = concat([init && init !== this.#initSegment ? this.#headers(init) : [], data]);
    this.#initSegment = init;
    const settings = { timestampOffset: offset, windowStart: 0, windowEnd: Infinity };
    const message: CaptureMessage = { type: 'append', buffer: BUFFER, bytes, settings, more: false };
    if (init || this.#primed) return this.#options.link.send(message);
    if (this.#status === 'stopped') return;
    this.#held.push(message);
    this.#primer ??= frag;
    this.follow();
  }
}

import type { Frame } from '../../core/containers/types.ts';
import type { DoukiError } from '../../core/util/errors.ts';
import type { PcmChunk } from '../../core/fingerprint/types.ts';
import type { DecodeRequest } from './decode/types.ts';
import type * as containers from './file/containers.ts';
import type * as hls from './hls/playlist-audio.ts';
import type { TimeRange } from '../../core/time/ranges.ts';

/**
 * Ranges of audio nearer than this many seconds count as one. Chosen, not measured: segments miss each other by a frame
 * or two, and more would hide real holes.
 */
export const JOIN = 0.1;

/** How the audio is heard: from what the player appends, by reading the file or playlist ahead, or as it plays. */
export type CaptureMethod = 'mse' | 'file' | 'webaudio';

/** Why nothing is heard. */
export type DeafReason =
  /** There is no source yet, or none of it has been loaded. */
  | 'waiting'
  /** The audio is encrypted, or could be heard only by WebAudio, which encrypted media forbids. */
  | 'encrypted'
  /** The media comes from another origin, which does not allow reading it. */
  | 'cross-origin'
  /** The media has no audio. */
  | 'no-audio'
  /** The browser withholds WebAudio until the viewer clicks or presses a key. */
  | 'suspended'
  /** This browser has no way to hear this media that leaves its sound alone. */
  | 'unsupported';

/** Exactly one of the two is null. */
export interface CaptureState {
  method: CaptureMethod | null;
  reason: DeafReason | null;
}

export type Fetch = (url: string, init: RequestInit) => Promise<Response>;

/** The lazily loaded parts. */
export interface CaptureAssets {
  /** Loads the bundle of `file/containers.ts` and `hls/playlist-audio.ts`, on the main thread. */
  loadContainers(): Promise<typeof containers & typeof hls>;
  /** A URL of the bundle of `webaudio/worklet.ts`. If it cannot be loaded, a ScriptProcessorNode stands in. */
  workletUrl(): string | Promise<string>;
}

/** What `Capture`, the half beside the media element, needs. No callback is called before its constructor returns. */
export interface CaptureOptions {
  assets: CaptureAssets;
  /** Carries a message to `CaptureDecoder.receive`. Every message must arrive, in order. */
  send(message: CaptureMessage, transfer: ArrayBuffer[]): void;
  onState(state: CaptureState): void;
  /** The element has a new source, or none. `PcmSink.reset` follows on the other side. */
  onSourceChange?(): void;
  /** A method failed, and the next one is tried. */
  onError(error: DoukiError): void;
  /** Used to read files ahead. */
  fetch?: Fetch;
  /** The hls.js instance that plays the element, if the page says so. */
  hls?: object;
}

/** Where `CaptureDecoder` puts what it hears. A matcher is one. */
export interface PcmSink {
  push(chunk: PcmChunk): void;
  /** The audio has ended. */
  flush(): void;
  /** What was heard there has been replaced, or has left a live window. */
  forget(range: TimeRange): void;
  /** There is a new source. */
  reset(): void;
}

/** How a SourceBuffer was set when bytes were appended to it. */
export interface AppendSettings {
  timestampOffset: number;
  windowStart: number;
  windowEnd: number;
  /**
   * In sequence mode the browser chooses the offset, so this is what it was after the append.
   * For a stream with no timestamps of its own, that is where the append ended.
   */
  offsetAfter?: number;
}

/** A segment that the player buffered before we came, read again. */
export interface Segment {
  /** With its header, if it has one. */
  bytes: Uint8Array;
  /** Where the player put it. Unless there is an `offset`, its audio fills just this. */
  span: TimeRange;
  /** Seconds to add to its timestamps. */
  offset?: number;
}

/** From `Capture` to `CaptureDecoder`. Opaque to whoever carries it, and fit for `postMessage`. */
export type CaptureMessage =
  /** `count` numbers this message. Those that follow count on from it, except for `live-pcm` and `decoded`. */
  | { type: 'reset'; count: number }
  /** `more` says that the rest of this append follows. */
  | { type: 'append'; buffer: number; bytes: Uint8Array; settings: AppendSettings; more: boolean }
  /** The buffer's parser was reset, so a segment that was half appended will never be finished. */
  | { type: 'abort'; buffer: number }
  | { type: 'close'; buffer: number }
  /** `primes` is a buffer whose header was missed, and whose appends are in this segment's codec. */
  | ({ type: 'segment'; primes?: number } & Segment)
  | { type: 'frames'; frames: Frame[] }
  | { type: 'live-pcm'; chunk: PcmChunk }
  /** The answer to a `decode` reply; no channels if it failed. */
  | { type: 'decoded'; id: number; channels: Float32Array[]; sampleRate: number }
  | { type: 'forget'; range: TimeRange }
  | { type: 'end' };

/** From `CaptureDecoder` back to `Capture.receive`. Opaque too. */
export type CaptureReply =
  /** Messages up to number `handled` are done with, and `heard` has been decoded since the last reset. */
  | { type: 'progress'; handled: number; heard: TimeRange[] }
  | DecodeRequest
  | { type: 'encrypted'; handled: number }
  | { type: 'error'; message: string };

/**
 * Seconds to give the matcher as `carry` while the method is `webaudio`, which hears only the present. It must span the
 * matcher's own delay, and is also how long a match outlives its song. Chosen, not fitted: the test streams check that
 * a line stays up with it, and that a match ends within 2 s of a cut.
 */
export const WEBAUDIO_CARRY = 1.25;

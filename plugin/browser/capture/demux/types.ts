import type { AudioConfig, Packet } from '../types.ts';

/** A packet on its stream's own clock, with what is needed to decode it. */
export interface Frame extends Packet {
  config: AudioConfig;
}

/** What the buffers of one source know together. */
export interface Picture {
  /** Seconds of the video's edit list that Chromium leaves out; undefined until a video track is seen. */
  ignored?: number;
}

/** Takes the audio out of a byte stream that may be cut anywhere. */
export interface Demuxer {
  /** The frames that `bytes` complete. Throws a DoukiError on malformed bytes; `abort` makes it fit for more. */
  push(bytes: Uint8Array): Frame[];
  /** Drops the unfinished segment and keeps the track. */
  abort(): void;
  /** Whether the stream says that it is encrypted. It then gives no frames. */
  readonly encrypted: boolean;
  /** Whether the stream has timestamps. Without them, frames are timed from 0 in each `push`. */
  readonly timed: boolean;
}

/** The most bytes that a header, an index of samples or a frame may take. Real ones take a few kilobytes. */
export const MAX_ELEMENT_BYTES = 4 << 20;

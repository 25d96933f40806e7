import type { Bytes } from '../util/bytes.ts';

/** Random access to a file. Reads come one at a time. Matroska's are many and small, so buffer its source. */
export interface ByteSource {
  readonly size: number;
  /** The bytes from `start` to `end`, or as many as the file has. The caller may keep them. */
  read(start: number, end: number): Promise<Bytes>;
}

/** One cue as a container stores it, timed in seconds. */
export interface TextBlock {
  start: number;
  end: number;
  data: string;
  /** What Matroska stores beside it: for WebVTT, the cue's settings. */
  addition?: string;
}

/** A coded audio track, as WebCodecs describes one. */
export interface AudioConfig {
  codec: string;
  sampleRate: number;
  numberOfChannels: number;
  description?: Uint8Array;
}

/** One coded frame. */
export interface Packet {
  /** Seconds: the time of the first sample that it decodes to, priming included. */
  time: number;
  /** Seconds, or 0 where the container does not say. */
  duration: number;
  data: Uint8Array;
}

/** A packet on its stream's own clock, with what is needed to decode it. */
export interface Frame extends Packet {
  config: AudioConfig;
}

/** Shared by the demuxers of one MediaSource, whose audio and video may come in separate streams. */
export interface EditListState {
  /** Whether the browser ignores an edit list that starts with an empty edit, as Chromium does. */
  readonly ignoresEmptyEdits: boolean;
  /** Whether it ignores every other edit list too, as WebKitGTK does. */
  readonly ignoresAllEdits?: boolean;
  /** Seconds of the video's edit list that such a browser ignores; undefined until a video track is seen. */
  videoIgnored?: number;
}

/** Takes the audio out of a byte stream that may be cut anywhere. */
export interface Demuxer {
  /** The frames that `bytes` complete. Throws a DoukiError on malformed bytes; `abort` makes it fit for more. */
  push(bytes: Uint8Array): Frame[];
  /** Drops the unfinished segment and keeps the track. */
  abort(): void;
  /** Whether the stream says that its audio is encrypted. It then gives no frames. */
  readonly encrypted: boolean;
  /** Whether the stream has timestamps. Without them, frames only follow one another. */
  readonly timed: boolean;
}

/** The most bytes that a header, a sample table or a frame may take. Not tuned: real ones take kilobytes. */
export const MAX_ELEMENT_BYTES = 4 << 20;

/** What a container says that a track is for, where it is not the programme's own sound or dialogue. */
export type TrackFlag = 'forced' | 'commentary' | 'hearing-impaired' | 'visual-impaired';

/** What a container says of an audio or subtitle track. */
export interface TrackTraits {
  language: string;
  /** Its title. */
  label?: string;
  /** Whether players should pick it over the file's other tracks of its kind. */
  isDefault: boolean;
  flags?: readonly TrackFlag[];
}

/** A named stretch of a file, in seconds. */
export interface Chapter {
  start: number;
  end: number;
  /** Empty if it has none. */
  title: string;
}

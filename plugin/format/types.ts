import type { Fingerprint } from '../fingerprint/types.ts';

/** A stretch of audio with subtitles timed against it: the content of one `.douki` file. */
export interface Section {
  name: string;
  /** Seconds. */
  duration: number;
  /** Where the audio came from: a file name without its folder, and the section's start in it in seconds. */
  source?: { file: string; start: number };
  fingerprint: Fingerprint;
  /** The first track is the default. */
  tracks: SubtitleTrack[];
  fonts: Font[];
}

/** One language of a section's subtitles. */
export interface SubtitleTrack {
  /** A BCP 47 tag; `und` where it is not known. */
  language: string;
  /** What a menu calls the track. */
  label?: string;
  /** The ASS script, timed from the section's start. */
  script: string;
}

/** A font that a section's subtitles use. */
export interface Font {
  /** A file name. It comes from the file, so it is not safe to use as a path. */
  name: string;
  data: Uint8Array;
}

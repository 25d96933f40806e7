import type { DoukiError } from '../util/errors.ts';
import type { Fingerprint } from '../fingerprint/types.ts';

/** A part of a `.douki` file to which other tools and later releases may add keys. */
export interface Extensible {
  /** The keys that this release does not know, as a MessagePack map. They are written back byte for byte. */
  extra?: Uint8Array;
}

/** A stretch of audio with subtitles timed against it: the content of one `.douki` file. */
export interface Section extends Extensible {
  name: string;
  /** Seconds. */
  duration: number;
  source?: SectionSource;
  fingerprint: Fingerprint & Extensible;
  /** The first track is the default. */
  tracks: SubtitleTrack[];
  fonts: Font[];
}

/** Where a section's audio came from. */
export interface SectionSource extends Extensible {
  /** A file name without its folder. */
  file: string;
  /** The section's start in that file, in seconds. */
  start: number;
}

/** One language of a section's subtitles. */
export interface SubtitleTrack extends Extensible {
  /** A BCP 47 tag; `und` where it is not known. */
  language: string;
  /** What a menu calls the track. */
  label?: string;
  /** The ASS script, timed from the section's start. */
  script: string;
}

/** A font that a section's subtitles use. */
export interface Font extends Extensible {
  /** A file name. It comes from the file, so it is not safe to use as a path. */
  name: string;
  data: Uint8Array;
}

/** A section as a library index lists it: enough to match it, and where to get the rest. */
export interface IndexEntry {
  /** Unique within the index. Matches carry this name, even if the `.douki` file has another. */
  name: string;
  /** Seconds. */
  duration: number;
  source?: SectionSource;
  fingerprint: Fingerprint;
  /** The `.douki` file, as a percent-encoded URL relative to the index. */
  url: string;
  /** The language of each subtitle track. */
  languages: string[];
}

/** The content of a `douki.json`. */
export interface LibraryIndex {
  entries: IndexEntry[];
  /** One error for each entry that could not be read and was left out. */
  errors: DoukiError[];
}

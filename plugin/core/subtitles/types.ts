import type { TimeRange } from '../time/ranges.ts';

// A "script" is always the text of an ASS file. Every other format is read into one and written from one.

/** Something that was skipped, changed or found lacking, while the work went on. */
export interface SubtitleWarning {
  /** One line for a person. It does not repeat `line`. */
  message: string;
  /** The line of the input file, from 1, where there is one. */
  line?: number;
}

/** Reports a warning. */
export type Warn = (message: string, line?: number) => void;

/** An adapter for one subtitle format. Pass your own in the `formats` option; they are tried before the built-in ones. */
export interface SubtitleFormat {
  /** A short lower-case name, such as `srt`. */
  name: string;
  /** Lower-case file extensions without the dot. */
  extensions: readonly string[];
  /** Whether the text is in this format. The text has no byte-order mark, and its lines end with `\n`. */
  detect(text: string): boolean;
  /** Turns the text into cues or, where the format has typesetting, into an ASS script. */
  read(text: string, warn: Warn): CueInput[] | string;
  /** Writes this format from whichever suits it: the subtitles as plain cues, or as an ASS script. */
  write?(subtitles: { readonly cues: readonly PlainCue[]; readonly script: string }): string;
  /**
   * Moves every time by `seconds` and changes nothing else. So that the file's bytes survive, the text keeps its own
   * line endings and only its ASCII characters are decoded.
   */
  shift?(text: string, seconds: number, warn: Warn): string;
}

/** A run of a cue's text in one style. */
export interface CueSpan {
  /** Plain text, with `\n` between lines. */
  text: string;
  italic?: boolean;
  bold?: boolean;
  underline?: boolean;
  /** `#rrggbb`. */
  color?: string;
  /** When it is sung, in seconds from the start of its cue. In ASS this becomes a `\k` tag. */
  karaoke?: TimeRange;
}

/** A cue without typesetting, timed in seconds. */
export interface PlainCue extends TimeRange {
  /** Plain text, with `\n` between lines. It is not markup: escape it before it goes into a `VTTCue`. */
  text: string;
  /** The same text with its emphasis. */
  spans: CueSpan[];
  /** Its place on the screen, as on a numeric keypad: 2 is bottom centre and 8 is top centre. */
  alignment: number;
  /** Who sings or says it. In ASS this is the event's `Name`. */
  speaker?: string;
}

/** A cue as an adapter gives it. `spans`, where given, must spell `text`. */
export type CueInput = Pick<PlainCue, 'start' | 'end' | 'text'> & Partial<PlainCue>;

/** A song found in a script. */
export interface Song extends TimeRange {
  /** `opening`, `ending`, `insert`, with a number where one repeats. Unique in the script, and safe as a file name. */
  name: string;
  /** The styles of its lines. */
  styles: string[];
}

/** The ways to settle two scripts' lines that are on screen together. */
export type MergeMode = 'layer' | 'move' | 'style' | 'keep-first' | 'pair';
export const MERGE_MODES: readonly MergeMode[] = ['layer', 'move', 'style', 'keep-first', 'pair'];

/** As much of a font as subtitles need; a section's `Font` is one. */
export interface FontFile {
  name: string;
  data: Uint8Array;
}

/** As much of a subtitle track as subtitles need; a section's `SubtitleTrack` is one. */
export interface ScriptTrack {
  language: string;
  label?: string;
  script: string;
}

/** As much of a section as an export needs; a `Section` is one. */
export interface SubtitledSection {
  name: string;
  source?: { file: string; start: number };
  tracks: readonly ScriptTrack[];
  fonts: readonly FontFile[];
}

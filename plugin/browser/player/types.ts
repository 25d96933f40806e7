import type { DoukiError, ErrorCode } from '../../core/util/errors.ts';
import type { Match } from '../../core/match/types.ts';
import type { TimeRange } from '../../core/time/ranges.ts';

/** The URL of a `.douki` file or of a library index (`douki.json`), or a list of either. */
export type SyncUrl = string | URL | readonly (string | URL)[];

/** A subtitle file (SRT, WebVTT, ASS, TTML, LRC and others) by its URL, or as a `File` or `Blob`; or a list of them. */
export type SubtitleSource = string | URL | Blob | readonly (string | URL | Blob)[];

/** As much of `fetch` as libraries are downloaded with. */
export type Fetch = (url: string, init: RequestInit) => Promise<Response>;

/** As much of Web Storage as the viewer's choices are kept in. */
export type SettingsStorage = Pick<Storage, 'getItem' | 'setItem'>;

/** The options of `player.douki()`. */
export interface DoukiOptions {
  /** The library. It can also be given later, to `load()`. */
  syncUrl?: SyncUrl;
  /** Subtitle files to sync by speech or by the page's text track. They can also be given to `addSubtitles()`. */
  subtitles?: SubtitleSource;
  /** Whether a subtitle file can be dropped on the video. Default true. */
  drop?: boolean;
  /** Downloads libraries and subtitle files in place of the global `fetch`: to add credentials, say. */
  fetch?: Fetch;
  /** BCP 47 tags in order of preference, used until the viewer picks a language. Default: the browser's languages. */
  language?: string | readonly string[];
  /** Whether subtitles show, until the viewer says otherwise. Default true. */
  enabled?: boolean;
  /** Where the viewer's choices and synced files' times are remembered; `null` for nowhere. Default `localStorage`. */
  storage?: SettingsStorage | null;
  /**
   * `dom` draws lines as DOM elements, and `text-track` sends plain lines to the browser's own caption display.
   * Neither loads jassub. Default `auto`.
   */
  renderer?: 'auto' | 'dom' | 'text-track';
  /** Elements that lines keep clear of while they show: a selector, an element, or a list. Common players need none. */
  avoid?: string | Element | readonly (string | Element)[];
  /** The folder that holds a copy of this package's `dist/`, where its workers, wasm and font cannot be found. */
  assetsUrl?: string | URL;
}

/** The options of `attach()`. */
export interface AttachOptions extends DoukiOptions {
  /** The hls.js instance that plays the video, if one does. With it, a video that is playing already is heard ahead. */
  hls?: object;
}

/**
 * How the audio is heard: `mse` and `file` hear ahead of the playhead, `webaudio` hears only the present.
 * It is `waiting` until there is something to hear, and `none` when nothing works.
 */
export type Hearing = 'waiting' | 'mse' | 'file' | 'webaudio' | 'none';

/** Why the audio cannot be heard. `suspended` ends with the viewer's first click or key. */
export type DeafReason = 'encrypted' | 'cross-origin' | 'no-audio' | 'suspended' | 'unsupported';

/** A subtitle language that the viewer can pick. */
export interface Language {
  /** A BCP 47 tag; `und` where it is not known. */
  language: string;
  /** What the subtitler called it. */
  label?: string;
}

/**
 * How far a subtitle file has got. Its lines have moved if it is `synced`, and otherwise show at its own times:
 * `in-time` because they are right, `unsynced` for want of evidence so far, `unsure` for want of it in the whole video,
 * and the rest for the reason that they name.
 */
export type SyncStatus = 'unsynced' | 'synced' | 'in-time' | 'unsure' | 'does-not-fit' | 'too-few-lines' | 'no-speech';

/** What placed a file: the video's `speech`, the page's own text `track`, or the viewer's `hand`. */
export type SyncMethod = 'speech' | 'track' | 'hand';

/** A subtitle file that was added, and how it stands against the current source. */
export interface SubtitleFileState {
  /** Its file name, made unique. It is the `section` of its matches. */
  name: string;
  /** From a name such as `ep1.pt-BR.srt`; otherwise `und`. */
  language: string;
  /** Whether this is the one file that shows. */
  shown: boolean;
  status: SyncStatus;
  /** Null unless `status` is `synced` or `in-time`. */
  by: SyncMethod | null;
  /** Whether its place is from an earlier visit. */
  remembered: boolean;
  /** Seconds by which its lines moved later, before any break. `matches` has the rest. */
  offset: number;
  /** Seconds of the file for each second of the video. */
  rate: number;
  /** How many lines do not show, because their scene is missing or their place is in doubt. */
  leftOut: number;
  /** What could not be read of it. */
  warnings: readonly string[];
}

/** A line of a subtitle file as plain text, at the file's own times. */
export interface SubtitleLine extends TimeRange {
  text: string;
}

/** What an instance is doing. Each change makes a new object and a `statechanged` event. */
export interface DoukiState {
  /** Whether a library or a subtitle file is being downloaded or unpacked. */
  loading: boolean;
  /** How many sections are being listened for. */
  sections: number;
  hearing: Hearing;
  /** Why `hearing` is `none`; otherwise null. */
  reason: DeafReason | null;
  /** Where lines go: an `overlay` on the picture, a plain `text-track`, or `none` while there is nothing to show. */
  renderer: 'none' | 'overlay' | 'text-track';
  /** Whether some or all lines are drawn without jassub, and so without their full typesetting. */
  simplified: boolean;
  /** Whether subtitles show. */
  enabled: boolean;
  /** The languages of the sections that have matched or, until one has, of the whole library. */
  languages: readonly Language[];
  /** The one of `languages` that shows; null while there are none. */
  language: string | null;
  /** Seconds by which the viewer has nudged subtitles later; negative for earlier. */
  delay: number;
  /** The subtitle files, the latest first. */
  subtitles: readonly SubtitleFileState[];
}

/** The events of an instance, by name. */
export interface DoukiEventMap {
  /** `matches` has changed: a match was found, extended, revised or cleared. */
  match: { type: 'match'; matches: readonly Match[] };
  /** `heard` has changed. */
  heard: { type: 'heard'; heard: readonly TimeRange[] };
  /** Something of ours failed. Playback goes on. `code`, `message` and `url` are those of `error`. */
  error: { type: 'error'; error: DoukiError; code: ErrorCode; message: string; url?: string };
  /** `state` has changed. */
  statechanged: {
    type: 'statechanged';
    changes: { [Key in keyof DoukiState]?: { from: DoukiState[Key]; to: DoukiState[Key] } };
  };
  /** The instance is being disposed. */
  dispose: { type: 'dispose' };
}

/** A listener for the event of that name. */
export type DoukiListener<Type extends keyof DoukiEventMap> = (event: DoukiEventMap[Type]) => void;

/** What `player.douki()` and `attach()` return. */
export interface Douki {
  /** Where sections occur in the current source, by start. They are revised as more is heard. */
  readonly matches: readonly Match[];
  /** The stretches of the current source that have been heard, in media time. */
  readonly heard: readonly TimeRange[];
  readonly state: Readonly<DoukiState>;
  /** The lines of the subtitle file that shows, in order. */
  readonly lines: readonly SubtitleLine[];
  on<Type extends keyof DoukiEventMap>(type: Type, listener: DoukiListener<Type>): void;
  off<Type extends keyof DoukiEventMap>(type: Type, listener: DoukiListener<Type>): void;
  /**
   * Replaces the library; audio already heard is searched again. Resolves once every URL has loaded or failed.
   * Failures are `error` events, not rejections.
   */
  load(syncUrl: SyncUrl): Promise<void>;
  /**
   * Adds a subtitle file and shows it, at its own times until it has been synced. Resolves once it has been read, and
   * rejects if it cannot be. Of a list, the good files are added all the same.
   */
  addSubtitles(source: SubtitleSource): Promise<void>;
  /** Removes the subtitle file of that name, or all of them. */
  removeSubtitles(name?: string): void;
  /**
   * Says that one of `lines` starts to be spoken now; by default, the one on screen or nearest to it. The lines move
   * there, the nudge is reset, and the search goes on from that.
   */
  spokenNow(line?: SubtitleLine): Promise<void>;
  /** A `.douki` file of what has been heard, with the lines of the subtitle file that shows, as they are now placed. */
  exportSection(): Promise<Uint8Array>;
  /** Shows or hides subtitles, and remembers the choice. */
  setEnabled(enabled: boolean): void;
  /** Picks a language by BCP 47 tag, and remembers the choice. A section that lacks it shows its best other one. */
  setLanguage(language: string): void;
  /** Moves subtitles later by this many seconds, or earlier if negative, and remembers the total. */
  nudge(seconds: number): void;
  /** The subtitles of every match so far as one ASS script, timed against this video, with its fonts embedded. */
  exportSubtitles(): Promise<string>;
  /** Saves `exportSubtitles()` as an `.ass` file. */
  download(fileName?: string): Promise<void>;
  /** Stops listening and removes everything that was added to the page. */
  dispose(): void;
}

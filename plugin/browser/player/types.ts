import type { DoukiError, ErrorCode } from '../../core/errors.ts';
import type { Match, TimeRange } from '../../core/match/types.ts';

/** The URL of a `.douki` file or of a library index (`douki.json`), or a list of either. */
export type SyncUrl = string | URL | readonly (string | URL)[];

/** As much of `fetch` as libraries are downloaded with. */
export type Fetch = (url: string, init: RequestInit) => Promise<Response>;

/** As much of Web Storage as the viewer's choices are kept in. */
export type SettingsStorage = Pick<Storage, 'getItem' | 'setItem'>;

/** The options of `player.douki()`. */
export interface DoukiOptions {
  /** The library. It can also be given later, to `load()`. */
  syncUrl?: SyncUrl;
  /** Downloads libraries in place of the global `fetch`: to add credentials, say. */
  fetch?: Fetch;
  /** BCP 47 tags in order of preference, used until the viewer picks a language. Default: the browser's languages. */
  language?: string | readonly string[];
  /** Whether subtitles show, until the viewer says otherwise. Default true. */
  enabled?: boolean;
  /** Where the viewer's choices are remembered; `null` for nowhere. Default `localStorage`. */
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

/** What an instance is doing. Each change makes a new object and a `statechanged` event. */
export interface DoukiState {
  /** Whether a library is being downloaded or unpacked. */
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
  on<Type extends keyof DoukiEventMap>(type: Type, listener: DoukiListener<Type>): void;
  off<Type extends keyof DoukiEventMap>(type: Type, listener: DoukiListener<Type>): void;
  /**
   * Replaces the library; audio already heard is searched again. Resolves once every URL has loaded or failed.
   * Failures are `error` events, not rejections.
   */
  load(syncUrl: SyncUrl): Promise<void>;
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

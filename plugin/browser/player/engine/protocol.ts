import type { CaptureMessage, CaptureReply } from '../../capture/types.ts';
import { DoukiError, toDoukiError, type ErrorCode } from '../../../core/util/errors.ts';
import type { Section } from '../../../core/format/types.ts';
import type { Match } from '../../../core/match/types.ts';
import type { TimeRange } from '../../../core/time/ranges.ts';
import type { Cue } from '../../render/types.ts';
import type { SyncCalls } from './sync/protocol.ts';

/** What a section shows: all of it but what it is matched by. */
export type Content = Pick<Section, 'source' | 'tracks' | 'fonts'>;

/** A section that is being listened for. */
export interface Listing {
  /** Unique in the session. */
  name: string;
  languages: string[];
  /** The library files that hold or list it. */
  sources: string[];
  /** What those of its `.douki` files show that have been read. */
  content?: Content;
  /** Whether that is all of them. */
  complete: boolean;
}

/** How the sections changed. `listings` has those that are new or have other files than before. */
export interface LibraryUpdate {
  listings: Listing[];
  removed: string[];
  /** How many more sections the catalogues hold. */
  unfound: number;
  failures: Failure[];
}

/** A downloaded file. `url` is where redirects ended. */
export interface Download {
  bytes: Uint8Array;
  url: string;
}

/** An error in a form that keeps its code through `postMessage`. */
export interface Failure {
  code: ErrorCode;
  message: string;
  url?: string;
}

/** What the main thread can ask of its session. `file` is a URL or a file name, and errors name it. */
export interface Calls extends SyncCalls {
  /** Names the library's files, in order, and drops the sections of any other. */
  setFiles(files: string[]): Promise<LibraryUpdate>;
  /** Listens for the sections of a `.douki` file, an index or a catalogue, in place of those that `file` held before. */
  addFile(file: string, bytes: Uint8Array, url: string): Promise<LibraryUpdate>;
  /** Reads all the files of a section, asking for a `download` of each that an index named. */
  readSection(name: string): Promise<{ content?: Content; failures: Failure[] }>;
  cues(script: string): Promise<Cue[]>;
  /** Each script without the lines that another shows at the same time, or null if it has none. */
  withoutSharedLines(scripts: { script: string; matches: readonly Match[] }[]): Promise<(string | null)[]>;
  exportScript(matches: readonly Match[], sections: (Content & { name: string })[]): Promise<string>;
}

/** The modules that the engine loads when it first needs them. */
export type EngineModule = 'landmarks' | 'subtitles' | 'aligner' | 'speech';

export type ImportModule = (name: EngineModule) => Promise<unknown>;

export type SessionRequest =
  | { type: 'open' | 'close' }
  | { type: 'capture'; message: CaptureMessage }
  /** Seconds by which a match is carried past what has been heard. */
  | { type: 'carry'; seconds: number }
  | { type: 'downloaded'; id: number; outcome: Download | Failure }
  | { type: 'call'; id: number; method: keyof Calls; args: unknown[] };

export type SessionReply =
  | { type: 'capture'; reply: CaptureReply }
  /** `resets` counts the capture's `reset` messages so far, which tells a result for an earlier source. */
  | { type: 'matches'; resets: number; matches: Match[]; heard: TimeRange[] }
  /** A catalogue found sections. */
  | { type: 'found'; update: LibraryUpdate }
  /** Only the main thread has the page's `fetch`. It answers with `downloaded`. */
  | { type: 'download'; id: number; url: string }
  | { type: 'result'; id: number; value?: unknown; failure?: Failure }
  | { type: 'failure'; failure: Failure };

/** One engine serves a session for each player. */
export type Addressed<Message> = Message & { session: number };

/** Between the worker and the main thread only, which alone knows where the assets are. */
export type Locate = { type: 'locate'; name: EngineModule; url?: string };

export function toFailure(thrown: unknown, fallback?: ErrorCode, file?: string): Failure {
  const { code, message, url } = toDoukiError(thrown, fallback, file);
  // DoukiError puts its URL in front of the message, and will do so again on the other side.
  return { code, url, message: url ? message.slice(`${url}: `.length) : message };
}

export function fromFailure({ code, message, url }: Failure): DoukiError {
  return new DoukiError(code, message, { url });
}

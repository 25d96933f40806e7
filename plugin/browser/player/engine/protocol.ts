import type { CaptureMessage, CaptureReply } from '../../capture/types.ts';
import { DoukiError, toDoukiError, type ErrorCode } from '../../../core/errors.ts';
import type { Section } from '../../../core/format/types.ts';
import type { Match, TimeRange } from '../../../core/match/types.ts';
import type { Cue } from '../../render/types.ts';

/** What a section shows: all of it but what it is matched by. */
export type Content = Pick<Section, 'source' | 'tracks' | 'fonts'>;

/** A section that is being listened for. */
export interface Listing {
  /** Unique in the session. */
  name: string;
  languages: string[];
  /** Where it came from an index: the URL of its `.douki` file, relative to the index. */
  url?: string;
  /** Where it came as a `.douki` file. */
  content?: Content;
}

/** An error in a form that keeps its code through `postMessage`. */
export interface Failure {
  code: ErrorCode;
  message: string;
  url?: string;
}

/** What the main thread can ask of its session. `file` is a URL or a file name, and errors name it. */
export interface Calls {
  /** Listens for the sections of a `.douki` file or an index, in place of those that `file` held before. */
  addFile(file: string, bytes: Uint8Array): Promise<{ listings: Listing[]; failures: Failure[] }>;
  removeFile(file: string): Promise<void>;
  unpack(file: string, bytes: Uint8Array): Promise<Content>;
  cues(script: string): Promise<Cue[]>;
  exportScript(matches: readonly Match[], sections: (Content & { name: string })[]): Promise<string>;
}

/** The modules that the engine loads when it first needs them. */
export type EngineModule = 'landmarks' | 'subtitles';

export type SessionRequest =
  | { type: 'open' | 'close' }
  | { type: 'capture'; message: CaptureMessage }
  /** Seconds by which a match is carried past what has been heard. */
  | { type: 'carry'; seconds: number }
  | { type: 'call'; id: number; method: keyof Calls; args: unknown[] };

export type SessionReply =
  | { type: 'capture'; reply: CaptureReply }
  /** `resets` counts the capture's `reset` messages so far, which tells a result for an earlier source. */
  | { type: 'matches'; resets: number; matches: Match[]; heard: TimeRange[] }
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

/** What went wrong, for programs. A code keeps its meaning in every release; new codes may be added. */
export type ErrorCode =
  /** An argument or option is not of the documented form. */
  | 'invalid-argument'
  /** A file or URL does not exist. */
  | 'not-found'
  /** A download failed: no connection, a CORS refusal or an HTTP error. */
  | 'network'
  /** The bytes are something else, such as an HTML error page. */
  | 'not-douki'
  /** The file ends early. */
  | 'truncated'
  /** The file was altered or is malformed. */
  | 'corrupt'
  /** The file needs a newer release. */
  | 'unsupported-version'
  /** The input is past a documented limit. */
  | 'too-large'
  /** The library index is malformed. */
  | 'invalid-index'
  /** The subtitles hold nothing readable, or their encoding is unknown. */
  | 'invalid-subtitles'
  /** A font cannot be read. */
  | 'invalid-font'
  /** The media cannot be read or decoded. */
  | 'invalid-media'
  /** The media has no audio. */
  | 'no-audio'
  /** The section is silent or too short to be recognised. */
  | 'unusable-audio'
  /** No song or section was found, and the job needs one. */
  | 'no-match'
  /** The player's audio could not be captured. */
  | 'capture-failed'
  /** Subtitles could not be drawn. */
  | 'render-failed'
  /** ffmpeg or ffprobe is not on PATH. */
  | 'ffmpeg-missing'
  /** The output exists, and overwriting was not asked for. */
  | 'exists'
  /** A file could not be read or written. */
  | 'io'
  /** A fault of ours. */
  | 'internal';

/** Every error that this package throws or emits. Its message is one line that names the cause. */
export class DoukiError extends Error {
  override readonly name = 'DoukiError';
  readonly code: ErrorCode;
  /** The URL or path of the input at fault, where there is one. */
  readonly url?: string;

  constructor(code: ErrorCode, message: string, options: { url?: string; cause?: unknown } = {}) {
    super(options.url ? `${options.url}: ${message}` : message, 'cause' in options ? { cause: options.cause } : {});
    this.code = code;
    this.url = options.url;
  }

  /** Each entry of the package is bundled with its own copy of this class, and `instanceof` holds across them. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    if (this !== DoukiError) return super[Symbol.hasInstance](value);
    return value instanceof Error && value.name === 'DoukiError';
  }
}

/** Turns anything thrown into a DoukiError, naming `url` unless the error already names its input. */
export function toDoukiError(error: unknown, fallback: ErrorCode = 'internal', url?: string): DoukiError {
  if (error instanceof DoukiError && (error.url || !url)) return error;
  const message = error instanceof Error ? error.message : String(error);
  return new DoukiError(error instanceof DoukiError ? error.code : fallback, message, { url, cause: error });
}

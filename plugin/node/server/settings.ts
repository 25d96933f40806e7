/** The studio's saved work belongs to its origin, so the port should be the same from one day to the next. */
export const DEFAULT_PORT = 4747;
/** Fifty times a song with a subset CJK font. Each upload in progress is held in memory. */
export const DEFAULT_MAX_UPLOAD_MIB = 16;
/** Enough to publish a few seasons at once, and too few to guess a token. */
export const DEFAULT_WRITES_A_MINUTE = 120;

/** What makes the server a community library. */
export interface Sharing {
  host: string;
  token: string;
  maxUploadBytes: number;
  /** From one address. */
  writesAMinute: number;
  /** How many reverse proxies stand in front. */
  proxies: number;
}

export interface ServerSettings {
  folder: string;
  /** Without one, the default port is used, or any if that is taken and the server is local. */
  port?: number;
  /** Without it, the server is local. */
  sharing?: Sharing;
  /** The folder of the built studio. */
  studio: URL;
  /** The built userscript, which a community library offers. */
  userscript: URL;
  /** The built validation-worker.ts. */
  validationWorker: URL;
  /** Receives what the operator should know. */
  warn: (message: string) => void;
}

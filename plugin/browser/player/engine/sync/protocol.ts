import type { Match } from '../../../../core/match/types.ts';
import type { Anchor, TimedCue } from '../../../../core/speech/types.ts';
import type { SubtitleLine, SyncMethod, SyncStatus } from '../../types.ts';

/** A subtitle file, as the engine read it. */
export interface ReadFile {
  script: string;
  lines: SubtitleLine[];
  format: string;
  /** From the file's name; `und` where that does not say. */
  language: string;
  warnings: string[];
}

/** One of the page's own text tracks. */
export interface ReferenceTrack {
  cues: TimedCue[];
  /** False for a track that arrives piece by piece with the media. */
  complete: boolean;
}

/** How things stand in the player. */
export interface Progress {
  playhead: number;
  duration: number;
  /** Given only when it has changed. */
  reference?: ReferenceTrack;
  /** Whether a text track is still loading, which may make speech needless. */
  awaitsReference: boolean;
}

/** Where a file's lines go, and why. The matches' `section` means nothing. */
export interface Placement {
  status: SyncStatus;
  by: SyncMethod | null;
  matches: Match[];
}

export interface SectionRequest {
  name: string;
  language: string;
  script: string;
  matches: readonly Match[];
  /** The name of the media. */
  file: string;
}

/** The calls about bare subtitle files. The main thread gives each file its `id`. */
export interface SyncCalls {
  addSubtitles(id: number, bytes: Uint8Array, location: string): Promise<ReadFile>;
  removeSubtitles(id: number): Promise<void>;
  /** Searches whatever is new, and gives the placement of every file. */
  placeSubtitles(progress: Progress): Promise<[id: number, Placement][]>;
  anchorSubtitles(id: number, anchor: Anchor): Promise<void>;
  exportSection(request: SectionRequest): Promise<Uint8Array>;
}

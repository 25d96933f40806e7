import type { Match } from '../../../../core/match/types.ts';
import type { Anchor } from '../../../../core/speech/types.ts';
import type { CueReference } from '../../../../core/sync/types.ts';
import type { SubtitleLine, SyncMethod, SyncStatus } from '../../types.ts';

/** A subtitle file, as the engine read it. */
export interface ReadFile {
  script: string;
  lines: SubtitleLine[];
  /** Seconds by which the script and the lines are later than the file has them, where it starts below zero. */
  lift: number;
  format: string;
  /** From the file's name; `und` where that does not say. */
  language: string;
  /** From the name too: 0 for dialogue, and more for captions, and for signs or forced lines. */
  rank: number;
  warnings: string[];
}

/** How things stand in the player. */
export interface Progress {
  playhead: number;
  duration: number;
  /** The fullest of the page's own text tracks, given only when it has changed. */
  reference?: CueReference;
}

/** Where a file's lines go, and why. The matches' `section` means nothing, and there are none unless it has a `by`. */
export interface FileAlignment {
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
  /** Searches whatever is new, and gives the alignment of every file. */
  placeSubtitles(progress: Progress): Promise<[id: number, FileAlignment][]>;
  anchorSubtitles(id: number, anchor: Anchor): Promise<void>;
  exportSection(request: SectionRequest): Promise<Uint8Array>;
}

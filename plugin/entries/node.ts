// `videojs-douki/node`: the jobs of the `douki` command that need files and ffmpeg.
export { DoukiError, type ErrorCode } from '../errors.ts';
export type { FingerprinterOptions } from '../fingerprint/fingerprinter.ts';
export type { Fingerprint } from '../fingerprint/types.ts';
export type { Extensible, Font, Section, SectionSource, SubtitleTrack } from '../format/types.ts';
export type { Match, MatchableSection } from '../match/types.ts';
export type { MergeMode } from '../subtitles/types.ts';

export type { TrackChoice } from '../cli/ffmpeg/tracks.ts';
export type { WriteOptions } from '../cli/files/write.ts';
export type { JobOptions, Progress } from '../cli/job.ts';
export { type CreateOptions, createSections } from '../cli/jobs/create-sections.ts';
export { matchMedia, type MatchOptions } from '../cli/jobs/match-media.ts';
export type { SubtitleFile, TrackOptions } from '../cli/jobs/read-tracks.ts';
export type { SyncFormat } from '../cli/jobs/sync-format.ts';
export { syncMedia, type SyncOptions, type SyncResult } from '../cli/jobs/sync-media.ts';
export { type Library, type LibrarySection, loadLibrary } from '../cli/library/load-library.ts';
export { type SaveOptions, saveSections } from '../cli/library/save-sections.ts';

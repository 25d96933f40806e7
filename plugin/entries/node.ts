// `videojs-douki/node`: the jobs of the `douki` command that need files and ffmpeg.
export { DoukiError, type ErrorCode } from '../core/util/errors.ts';
export type { FingerprinterOptions } from '../core/fingerprint/fingerprinter.ts';
export type { Fingerprint } from '../core/fingerprint/types.ts';
export type { Extensible, Font, Section, SectionSource, SubtitleTrack } from '../core/format/types.ts';
export type { Match, MatchableSection } from '../core/match/types.ts';
export type { TimeRange } from '../core/time/ranges.ts';
export type { LineCount } from '../core/subtitles/count-lines.ts';
export type { MergeMode } from '../core/subtitles/types.ts';

export type { TrackChoice } from '../node/ffmpeg/tracks.ts';
export type { WriteOptions } from '../node/files/write.ts';
export type { JobOptions, Progress, TrackUse } from '../node/job.ts';
export { type CreateOptions, createSections } from '../node/jobs/create-sections.ts';
export { discoverMedia, type DiscoverOptions, type Discovery } from '../node/jobs/discover-media.ts';
export type { RecurringSong, SongOccurrence } from '../node/jobs/discover-media.ts';
export { matchMedia, type MatchOptions } from '../node/jobs/match-media.ts';
export type { FontOptions } from '../node/jobs/read-fonts.ts';
export type { SubtitleFile, TrackOptions } from '../node/jobs/read-tracks.ts';
export type { SyncFormat } from '../node/jobs/sync-format.ts';
export { syncMedia, type SyncOptions, type SyncResult } from '../node/jobs/sync-media.ts';
export { syncSubtitles, type SyncSubtitlesOptions, type SyncSubtitlesResult } from '../node/jobs/sync-subtitles.ts';
export type { ReferenceOptions, SubtitleAlignment } from '../node/jobs/align-subtitles.ts';
export type { LeftOutLine, LeftOutReason } from '../core/sync/types.ts';
export type { OutputOptions } from '../node/jobs/sync-output.ts';
export type { TimingChange } from '../core/match/timing-change.ts';
export { type Library, type LibrarySection, loadLibrary } from '../node/files/library/load-library.ts';
export { type SaveOptions, saveSections } from '../node/files/library/save-sections.ts';

// `videojs-douki/core`: the engine, with no DOM, no Node and no I/O.
export { DoukiError, type ErrorCode } from '../core/util/errors.ts';

export { Fingerprinter, type FingerprinterOptions } from '../core/fingerprint/fingerprinter.ts';
export type { Fingerprint, PcmChunk } from '../core/fingerprint/types.ts';
export { createMatcher, type Matcher } from '../core/match/create-matcher.ts';
export type { Match, MatchableSection } from '../core/match/types.ts';
export type { TimeRange } from '../core/time/ranges.ts';

export { readDouki, type ReadOptions } from '../core/format/douki-reader.ts';
export { writeDouki } from '../core/format/douki-writer.ts';
export { indexEntryOf, readIndex, writeIndex } from '../core/format/library-index.ts';
export { type LibraryFile, readLibraryFile } from '../core/format/library.ts';
export { importOriginalSection, type OriginalSection } from '../core/format/original-douki.ts';
export type {
  Extensible,
  Font,
  IndexEntry,
  LibraryIndex,
  Section,
  SectionSource,
  SubtitleTrack,
} from '../core/format/types.ts';

export { type ConvertOptions, type ConvertResult, convertSubtitles } from '../core/subtitles/convert.ts';
export { type DetectOptions, detectSongs } from '../core/subtitles/detect-songs.ts';
export { exportFonts, type ExportOptions, exportScript } from '../core/subtitles/export-script.ts';
export { createSubsetter, type Subsetter } from '../core/subtitles/fonts/subsetter.ts';
export type { FormatOptions } from '../core/subtitles/formats/built-in.ts';
export { hlsRendition, type RenditionOptions } from '../core/subtitles/hls-rendition.ts';
export { type MergeOptions, type MergeResult, mergeScripts } from '../core/subtitles/merge/merge-scripts.ts';
export { plainCues } from '../core/subtitles/plain-cues.ts';
export {
  type ReadOptions as ReadSubtitlesOptions,
  type ReadResult as ReadSubtitlesResult,
  readSubtitles,
} from '../core/subtitles/read.ts';
export { type CutOptions, cutScript, type Placing, retimeScript } from '../core/subtitles/retime.ts';
export { scriptFromCues, type ScriptOptions } from '../core/subtitles/script-from-cues.ts';
export {
  type SectionSubtitles,
  sectionSubtitles,
  type SectionSubtitlesOptions,
} from '../core/subtitles/section-subtitles.ts';
export type {
  CueInput,
  CueSpan,
  FontFile,
  MergeMode,
  PlainCue,
  ScriptTrack,
  Song,
  SubtitledSection,
  SubtitleFormat,
  SubtitleWarning,
  Warn,
} from '../core/subtitles/types.ts';
export { writeSubtitles } from '../core/subtitles/write.ts';

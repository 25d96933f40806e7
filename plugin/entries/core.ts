// `videojs-douki/core`: the engine, with no DOM, no Node and no I/O.
export { DoukiError, type ErrorCode } from '../errors.ts';

export { Fingerprinter, type FingerprinterOptions } from '../fingerprint/fingerprinter.ts';
export type { Fingerprint, PcmChunk } from '../fingerprint/types.ts';
export { createMatcher, type Matcher } from '../match/create-matcher.ts';
export type { Match, MatchableSection, TimeRange } from '../match/types.ts';

export { readDouki, type ReadOptions } from '../format/douki-reader.ts';
export { writeDouki } from '../format/douki-writer.ts';
export { indexEntryOf, readIndex, writeIndex } from '../format/library-index.ts';
export { type LibraryFile, readLibraryFile } from '../format/library.ts';
export { importOriginalSection, type OriginalSection } from '../format/original-douki.ts';
export type {
  Extensible,
  Font,
  IndexEntry,
  LibraryIndex,
  Section,
  SectionSource,
  SubtitleTrack,
} from '../format/types.ts';

export { type ConvertOptions, type ConvertResult, convertSubtitles } from '../subtitles/convert.ts';
export { detectSongs } from '../subtitles/detect-songs.ts';
export { exportFonts, type ExportOptions, exportScript } from '../subtitles/export-script.ts';
export { createSubsetter, type Subsetter } from '../subtitles/fonts/subsetter.ts';
export type { FormatOptions } from '../subtitles/formats/built-in.ts';
export { hlsRendition, type RenditionOptions } from '../subtitles/hls-rendition.ts';
export { type MergeOptions, type MergeResult, mergeScripts } from '../subtitles/merge/merge-scripts.ts';
export { plainCues } from '../subtitles/plain-cues.ts';
export {
  type ReadOptions as ReadSubtitlesOptions,
  type ReadResult as ReadSubtitlesResult,
  readSubtitles,
} from '../subtitles/read.ts';
export { type CutOptions, cutScript, type Placing, retimeScript } from '../subtitles/retime.ts';
export { scriptFromCues, type ScriptOptions } from '../subtitles/script-from-cues.ts';
export {
  type SectionSubtitles,
  sectionSubtitles,
  type SectionSubtitlesOptions,
} from '../subtitles/section-subtitles.ts';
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
} from '../subtitles/types.ts';
export { writeSubtitles } from '../subtitles/write.ts';

export { DoukiError, type ErrorCode } from '../errors.ts';
export type { Fingerprint, PcmChunk } from '../fingerprint/types.ts';
export type { Font, Section, SubtitleTrack } from '../format/types.ts';
export type { Match, MatchableSection, TimeRange } from '../match/types.ts';

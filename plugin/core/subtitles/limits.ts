import { DoukiError } from '../util/errors.ts';

// Each limit is a judgement: far above real files, and low enough to bound memory. docs/limits.md lists them.

/** As much as a `.douki` file may unpack to. Scripts with embedded fonts come nearest. */
export const MAX_BYTES = 64 * 1024 * 1024;
/** For every format but ASS, which costs less to read. A film takes about a fiftieth of it. */
export const MAX_PLAIN_LENGTH = 8 * 1024 * 1024;
/** Enough for `MAX_BYTES` of embedded fonts at 80 characters a line. */
export const MAX_LINES = 1_000_000;
/** The heaviest frame-by-frame typesetting has about half as many. Each costs a few hundred bytes of memory. */
export const MAX_CUES = 300_000;
/** Traced pictures make the longest real lines. Memory for a line's tags grows with its length. */
export const MAX_LINE_LENGTH = 2 * 1024 * 1024;
/** A heavily typeset episode has about a hundred. */
export const MAX_FONTS = 1000;

/** Refuses an input whose `count` of `things` is past `limit`. */
export function checkLimit(count: number, limit: number, things: string): void {
  if (count > limit) throw new DoukiError('too-large', `the subtitles have more than ${limit} ${things}`);
}

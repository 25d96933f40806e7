// What the built-in formats share beyond the public adapter.
import { checkLimit, MAX_CUES, MAX_PLAIN_LENGTH } from '../limits.ts';
import { textLines, type TextLine } from '../text-lines.ts';
import type { CueInput, SubtitleFormat, Warn } from '../types.ts';
import { quote } from '../warnings.ts';

/** One of the languages in a file that can hold several. */
export interface CueTrack {
  /** What the file calls it. */
  name: string;
  language?: string;
  cues: CueInput[];
}

export interface Format extends Omit<SubtitleFormat, 'read'> {
  read(text: string, warn: Warn, options: { frameRate?: number }): CueInput[] | string | { tracks: CueTrack[] };
}

/** Seconds for which a last cue shows if nothing ends it. A judgement: time to sing or read one line. */
export const OPEN_CUE_DURATION = 5;

/** Characters of a singer's name that are kept. It is repeated on each of their lines. */
export const MAX_SINGER_LENGTH = 64;

/** Refuses a text that is too long, or has too many tags: each starts a span, which costs as much as a cue. */
export function checkPlainLimits(text: string, tagStart = /[<{]/g): void {
  checkLimit(text.length, MAX_PLAIN_LENGTH, 'characters');
  for (let count = 1, pattern = new RegExp(tagStart); pattern.test(text); count++) checkLimit(count, MAX_CUES, 'tags');
}

/** The lines that are not empty, of a format that has about one for each cue. */
export function* filledLines(text: string): Generator<TextLine> {
  let count = 0;
  for (const line of textLines(text)) {
    if (!line.text.trim()) continue;
    checkLimit(++count, MAX_CUES, 'lines of text');
    yield line;
  }
}

export function warnUntimed({ text, number }: TextLine, warn: Warn): void {
  warn(`skipped text that has no times: ${quote(text.trim())}`, number);
}

/** Puts cues in order, and ends each whose end is `Infinity` where the next one starts. */
export function closeCues<Cue extends CueInput>(cues: readonly Cue[]): Cue[] {
  const sorted = cues.toSorted((a, b) => a.start - b.start);
  let next: number | undefined;
  for (let i = sorted.length - 1; i >= 0; i--) {
    const cue = sorted[i];
    if (sorted[i + 1]?.start > cue.start) next = sorted[i + 1].start;
    if (cue.end === Infinity) sorted[i] = { ...cue, end: next ?? cue.start + OPEN_CUE_DURATION };
  }
  return sorted;
}

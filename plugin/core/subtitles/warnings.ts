import type { SubtitleWarning, Warn } from './types.ts';

/**
 * Past this many, one more warning says how many were left out: nobody reads further, and memory stays bounded. A
 * judgement.
 */
const MAX_WARNINGS = 100;
/** Characters of the user's text in a message. A judgement: enough to find the place, on one line. */
const MAX_QUOTED = 40;

/** A list of warnings and the function that adds to it. */
export function collectWarnings(): { warnings: SubtitleWarning[]; warn: Warn } {
  const warnings: SubtitleWarning[] = [];
  let count = 0;
  const warn: Warn = (message, line) => {
    if (++count <= MAX_WARNINGS) warnings.push(line === undefined ? { message } : { message, line });
    else warnings[MAX_WARNINGS] = { message: `and ${count - MAX_WARNINGS} more warnings` };
  };
  return { warnings, warn };
}

/** Text from a file, made short and safe to print in a one-line message. */
export function quote(text: string): string {
  const short = text.length > MAX_QUOTED ? `${text.slice(0, MAX_QUOTED)}…` : text;
  return `"${oneLine(short)}"`;
}

/** Replaces line breaks and other control characters with spaces. */
export function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029]/gu, ' ');
}

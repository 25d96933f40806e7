import type { SubtitleWarning, Warn } from './types.ts';

/**
 * Past this many, one more warning says how many were left out: nobody reads further, and memory stays bounded. A
 * judgement.
 */
const MAX_WARNINGS = 100;
/** Characters of the user's text in a message. A judgement: enough to find the place, on one line. */
const MAX_QUOTED = 40;
/** How many names a message lists, and how many characters of each. A judgement: releases have long names. */
const [MAX_LISTED, MAX_NAME] = [3, 100];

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

/** A few names, of files or tracks, for a message. A name keeps its end, which is where names differ. */
export function listNames(names: readonly string[]): string {
  const shown = names
    .slice(0, MAX_LISTED)
    .map((name) => `"${oneLine(name.length > MAX_NAME ? `…${name.slice(-MAX_NAME)}` : name)}"`);
  return shown.join(', ') + (names.length > MAX_LISTED ? ` or one of ${names.length - MAX_LISTED} more` : '');
}

/** Replaces line breaks and other control characters with spaces. */
export function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029]/gu, ' ');
}

/** ASS has no escape for a backslash. This invisible character after one keeps it from starting an escape. */
const WORD_JOINER = '\u2060';
const ESCAPES: Record<string, string> = { N: '\n', h: '\u00a0', '{': '{', '}': '}', [WORD_JOINER]: '\\' };

/** Spells plain text so that a renderer draws all of it and obeys none of it. */
export function escapeText(text: string): string {
  return text
    .replace(/\\(?=[Nnh{}\u2060]|$)/g, `\\${WORD_JOINER}`)
    .replace(/[{}]/g, '\\$&')
    .replace(/\r\n?|\n/g, '\\N');
}

/** The characters that a run of text draws. `\n` breaks the line only under wrap style 2. */
export function unescapeText(text: string, softBreak = ' '): string {
  return text.replace(/\\([Nnh{}\u2060])/g, (_, code: string) => ESCAPES[code] ?? softBreak).replaceAll('\t', ' ');
}

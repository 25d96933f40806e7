// A line's words can be edited without its tags in sight: the change is found by a diff, and made between the tags.
import { escapeText, unescapeText } from '../ass/escape.ts';
import { splitText } from '../ass/tags.ts';
import { commonSubsequence } from './diff.ts';

/** One character that is drawn, or all that lies between two of them: override blocks and drawings. */
export interface Token {
  raw: string;
  /** Empty if it draws no text. */
  visible: string;
}

export function tokensOf(text: string): Token[] {
  const tokens: Token[] = [];
  let read = 0;
  for (const piece of splitText(text)) {
    if (piece.kind !== 'text') continue;
    if (piece.start > read) tokens.push({ raw: text.slice(read, piece.start), visible: '' });
    for (const [raw] of piece.text.matchAll(/\\[Nnh{}\u2060]|[^]/gu)) tokens.push({ raw, visible: unescapeText(raw) });
    read = piece.end;
  }
  return read < text.length ? [...tokens, { raw: text.slice(read), visible: '' }] : tokens;
}

export const rawOf = (tokens: readonly Token[]) => tokens.map(({ raw }) => raw).join('');
export const visibleOf = (tokens: readonly Token[]) => tokens.map(({ visible }) => visible).join('');
export const visibleText = (text: string) => visibleOf(tokensOf(text));

/** Makes `text` read as `wanted`. Every tag stays, between the same letters where those are still there. */
export function withVisibleText(text: string, wanted: string): string {
  const tokens = tokensOf(text);
  if (visibleOf(tokens) === wanted) return text;
  const letters = tokens.filter(({ visible }) => visible);
  const after = [...wanted];
  // After `\p1`, words would be read as a drawing.
  if (!letters.length) return /\\\s*p\s*[1-9]/.test(text) ? escapeText(wanted) + text : text + escapeText(wanted);

  // Alone, a brace or a backslash is text. Beside a new neighbour it might not be.
  for (const letter of letters) if (letter.raw.length === 1) letter.raw = escapeText(letter.raw);
  const before = letters.map(({ visible }) => visible);
  let [i, j] = [0, 0];
  for (const [nextI, nextJ] of [...commonSubsequence(before, after), [before.length, after.length]]) {
    const typed = after.slice(j, nextJ).map(escapeText);
    if (nextI > i) {
      // Letter for letter, so that a retyped word keeps its syllables.
      for (let k = i; k < nextI; k++) letters[k].raw = typed.splice(0, k < nextI - 1 ? 1 : Infinity).join('');
    } else if (i < letters.length && (i === 0 || /\s/.test(before[i - 1]))) {
      letters[i].raw = typed.join('') + letters[i].raw;
    } else {
      letters[i - 1].raw += typed.join('');
    }
    [i, j] = [nextI + 1, nextJ + 1];
  }
  return rawOf(tokens);
}

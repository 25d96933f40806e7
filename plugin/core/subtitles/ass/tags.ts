// Splits an event's text exactly as libass does, malformed tags included, and records where each piece is. An edit
// then replaces one piece and leaves every other character alone.
import { applyEdits, type TextEdit } from '../text-lines.ts';
import { toNumber } from './model.ts';

interface Span {
  start: number;
  end: number;
}

/** A known override tag. Its span runs from the backslash to the last argument; the closing parenthesis lies outside. */
export interface Tag extends Span {
  kind: 'tag';
  name: string;
  /** For `\t`, only the numbers: the tags that it animates follow as pieces of their own. */
  args: string[];
  parenthesised: boolean;
  /** Whether it is inside a `\t`. */
  animated: boolean;
}

/** What lies between override blocks, with its escapes still in it. */
export interface Run extends Span {
  kind: 'text' | 'drawing';
  text: string;
}

export type Piece = Tag | Run;

/** A tag is known by how it starts, so the longer of two names that start alike comes first. */
const TAG_NAME =
  /^(?:[xy]bord|[xy]shad|fa[xy]|i?clip|blur|fsc[xy]?|fsp|fs|bord|move|fr[xyz]?|fn|alpha|an|a|pos|fade?|org|t|[1-4][ca]|c|r|be|b|i|k[tfo]?|K|shad|s|u|pbo|p|q|fe)/;

export function splitText(text: string): Piece[] {
  const pieces: Piece[] = [];
  const lastClose = text.lastIndexOf('}');
  let drawing = false;

  for (let start = 0; start < text.length;) {
    let open = text.indexOf('{', start);
    while (open > start && text[open - 1] === '\\' && !drawing) open = text.indexOf('{', open + 1);
    if (open < 0 || open > lastClose) open = text.length;
    if (open > start)
      pieces.push({ kind: drawing ? 'drawing' : 'text', text: text.slice(start, open), start, end: open });
    if (open === text.length) break;

    const close = text.indexOf('}', open);
    for (const tag of splitBlock(text, open + 1, close)) {
      if (tag.name === 'p') drawing = toNumber(tag.args[0]) >= 1;
      pieces.push(tag);
    }
    start = close + 1;
  }
  return pieces;
}

function splitBlock(text: string, from: number, close: number): Tag[] {
  const tags: Tag[] = [];
  const seek = (stops: string, at: number, limit: number) => {
    while (at < limit && !stops.includes(text[at])) at++;
    return at;
  };
  // Parentheses do not nest: the first `)` ends a `\t` and whatever was opened inside it.
  let animatedUntil = 0;

  for (let start = seek('\\', from, close); start < close;) {
    const animated = start < animatedUntil;
    const limit = animated ? animatedUntil : close;
    const headEnd = seek('\\(', start + 1, limit);
    const head = text.slice(start + 1, headEnd).trimStart();
    const name = TAG_NAME.exec(head)?.[0] ?? '';
    const parenthesised = headEnd < limit && text[headEnd] === '(';
    let end = headEnd;
    let next = headEnd;
    let args = [head.slice(name.length)];

    if (parenthesised) {
      end = seek('\\)', headEnd, limit);
      args = text.slice(headEnd + 1, end).split(',');
      // Tags inside any other parenthesis, usually one that was left open, are ignored.
      if (name !== 't') next = seek(')', end, limit);
      else if (!animated) animatedUntil = seek(')', end, limit);
    }
    args = args.map((arg) => arg.trim()).filter(Boolean);
    if (name) tags.push({ kind: 'tag', name, args, parenthesised, animated, start, end });
    start = seek('\\', next, close);
  }
  return tags;
}

/** The text to put in place of `tag`, to give it other arguments. */
export function spellTag(tag: Tag, args: readonly (string | number)[], name = tag.name): string {
  return `\\${name}${tag.parenthesised ? '(' : ''}${args.join(',')}${name === 't' && args.length ? ',' : ''}`;
}

/** Replaces each piece for which `edit` returns a string. */
export function editText(text: string, edit: (piece: Piece) => string | undefined): string {
  const edits: TextEdit[] = [];
  for (const piece of splitText(text)) {
    const replacement = edit(piece);
    if (replacement !== undefined) edits.push({ start: piece.start, end: piece.end, text: replacement });
  }
  return applyEdits(text, edits);
}

/** Puts tags before all others. */
export function prependTags(text: string, tags: string): string {
  if (!tags) return text;
  return text.startsWith('{\\') && text.includes('}') ? `{${tags}${text.slice(1)}` : `{${tags}}${text}`;
}

import { checkLimit, MAX_LINE_LENGTH, MAX_LINES } from './limits.ts';

export interface TextLine {
  /** Without its line ending. */
  text: string;
  /** From 1. */
  number: number;
  /** Where it starts in the whole text. */
  offset: number;
}

/** A replacement for the text from `start` up to `end`. */
export interface TextEdit {
  start: number;
  end: number;
  text: string;
}

/** CR CR LF is what a second conversion to Windows line endings leaves. */
const LINE_ENDING = /\r\r\n|\r\n?|\n/g;

export function* textLines(text: string): Generator<TextLine> {
  const endings = new RegExp(LINE_ENDING);
  for (let offset = 0, number = 1; offset < text.length; number++) {
    const ending = endings.exec(text);
    const end = ending?.index ?? text.length;
    checkLimit(number, MAX_LINES, 'lines');
    checkLimit(end - offset, MAX_LINE_LENGTH, 'characters in a line');
    yield { text: text.slice(offset, end), number, offset };
    offset = end + (ending?.[0].length ?? 0);
  }
}

/** The edit that takes out a line with its ending. A byte-order mark stays. */
export function lineRemoval(text: string, { text: line, offset }: TextLine): TextEdit {
  const end = offset + line.length;
  const ending = text.slice(end, end + 3).match(LINE_ENDING)?.[0] ?? '';
  return { start: offset === 0 && line.startsWith('\ufeff') ? 1 : offset, end: end + ending.length, text: '' };
}

/** Applies edits that are in order and do not overlap. Everything between them is copied as it is. */
export function applyEdits(text: string, edits: readonly TextEdit[]): string {
  let result = '';
  let copied = 0;
  for (const edit of edits) {
    result += text.slice(copied, edit.start) + edit.text;
    copied = edit.end;
  }
  return result + text.slice(copied);
}

import { styleText } from 'node:util';

type Colour = Parameters<typeof styleText>[0];

/** Names come from files and servers. A control character in one must not reach the terminal, nor break the line. */
export const printable = (text: string): string => text.replace(/\p{Cc}+/gu, ' ');

export const isTerminal = (stream: { isTTY?: boolean }): boolean =>
  Boolean(stream.isTTY) && process.env.TERM !== 'dumb';

/** Colours text for a terminal, and leaves it plain for anything else. */
export const paint = (colour: Colour, text: string, stream: NodeJS.WriteStream = process.stdout): string =>
  isTerminal(stream) ? styleText(colour, text, { stream }) : text;

const WIDE =
  /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{Emoji_Presentation}\u3000-\u30ff\uff01-\uff60]/gu;

/** The columns that text takes in a terminal. */
export const widthOf = (text: string): number => text.replace(WIDE, '..').replace(/\p{M}/gu, '').length;

/** Lines up rows in columns. The first row is their heading. */
export function table(rows: readonly (readonly string[])[]): string[] {
  const cells = rows.map((row) => row.map(printable));
  const widths = cells[0].map((_, column) => cells.reduce((widest, row) => Math.max(widest, widthOf(row[column])), 0));
  const padded = (cell: string, column: number) => cell + ' '.repeat(widths[column] - widthOf(cell));
  const [heading, ...body] = cells.map((row) => row.map(padded).join('  ').trimEnd());
  return [paint('dim', heading), ...body];
}

export const count = (number: number, noun: string): string => `${number} ${noun}${number === 1 ? '' : 's'}`;

export function formatSize(bytes: number): string {
  if (bytes < 1000) return `${bytes} B`;
  return bytes < 1e6 ? `${(bytes / 1e3).toFixed(1)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}

/** A command as it could be typed. */
export function commandLine(args: readonly string[]): string {
  const quote = (arg: string) => (process.platform === 'win32' ? `"${arg}"` : `'${arg.replaceAll("'", "'\\''")}'`);
  return printable(['douki', ...args.map((arg) => (/^[\p{L}\p{N}_./:=+-]+$/u.test(arg) ? arg : quote(arg)))].join(' '));
}

import { readUnits, unitLayout, writeUnits } from './code-units.ts';

/**
 * The few characters beyond ASCII that can stand beside a time, as UTF-8 bytes and as what the edit sees instead.
 * No stand-in fits in a byte, so each can be told from the file's own units and changed back.
 */
const STAND_INS = [
  ['\xef\xbb\xbf', '\ufeff'],
  ['\xc2\xa0', '\u202f'],
  ['\xe3\x80\x80', '\u3000'],
  ['\xe2\x80\x93', '–'],
  ['\xe2\x80\x94', '—'],
];

/**
 * Lets `edit` change a file's ASCII characters and keeps every other byte. Nothing is decoded, so no encoder is
 * needed and even a wrong guess at a code page does no harm: none has a line break, colon or comma inside a character.
 */
export function editInPlace(bytes: Uint8Array, encoding: string, edit: (text: string) => string): Uint8Array {
  const layout = unitLayout(encoding);
  const text = readUnits(bytes, layout);
  if (layout.width > 1) return writeUnits(edit(text), layout);
  const shown = STAND_INS.reduce((result, [utf8, standIn]) => result.replaceAll(utf8, standIn), text);
  const edited = STAND_INS.reduce((result, [utf8, standIn]) => result.replaceAll(standIn, utf8), edit(shown));
  return writeUnits(edited, layout);
}

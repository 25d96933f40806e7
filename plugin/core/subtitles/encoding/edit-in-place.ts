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

/** The two-byte characters of the code pages in which a second byte can be a backslash or a brace. */
const WIDE_CHARACTER = /[\x81-\xfe][^\r\n]/g;
const WIDE_CHARACTERS = new Map([
  ['shift_jis', /[\x81-\x9f\xe0-\xfc][^\r\n]/g],
  ['gbk', WIDE_CHARACTER],
  ['gb18030', WIDE_CHARACTER],
  ['big5', WIDE_CHARACTER],
]);

/** Moves such a second byte to the private use area, so that it is not taken for part of an override tag. */
function hideSecondBytes(text: string, encoding: string): string {
  const wide = WIDE_CHARACTERS.get(encoding);
  const hide = (byte: string) => String.fromCharCode(0xe000 + byte.charCodeAt(0));
  return wide ? text.replace(wide, (pair) => pair.replace(/[\\{}]/, hide)) : text;
}

const showSecondBytes = (text: string) =>
  text.replace(/[\ue000-\ue07f]/g, (hidden) => String.fromCharCode(hidden.charCodeAt(0) - 0xe000));

/**
 * Lets `edit` change a file's ASCII characters and keeps every other byte. Nothing is decoded, so no encoder is
 * needed and even a wrong guess at a code page does no harm: none has a line break, colon or comma inside a character.
 */
export function editInPlace(bytes: Uint8Array, encoding: string, edit: (text: string) => string): Uint8Array {
  const layout = unitLayout(encoding);
  const text = readUnits(bytes, layout);
  if (layout.width > 1) return writeUnits(edit(text), layout);
  const shown = STAND_INS.reduce(
    (result, [utf8, standIn]) => result.replaceAll(utf8, standIn),
    hideSecondBytes(text, encoding),
  );
  const edited = STAND_INS.reduce((result, [utf8, standIn]) => result.replaceAll(standIn, utf8), edit(shown));
  return writeUnits(showSecondBytes(edited), layout);
}

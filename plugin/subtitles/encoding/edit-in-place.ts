import { readUnits, unitLayout, writeUnits } from './code-units.ts';

/**
 * Lets `edit` change a file's ASCII characters and keeps every other byte. Nothing is decoded, so no encoder is
 * needed and even a wrong guess at a code page does no harm: none has a line break, colon or comma inside a character.
 */
export function editInPlace(bytes: Uint8Array, encoding: string, edit: (text: string) => string): Uint8Array {
  const layout = unitLayout(encoding);
  const text = readUnits(bytes, layout);
  // As single bytes, UTF-8's byte-order mark would not pass for white space at the start of a line.
  const [hidden, shown] = ['\xef\xbb\xbf', '\ufeff'];
  const edited = layout.width === 1 ? edit(text.replaceAll(hidden, shown)).replaceAll(shown, hidden) : edit(text);
  return writeUnits(edited, layout);
}

import { DoukiError, type ErrorCode } from '../util/errors.ts';
import { placeIn } from '../util/json.ts';
import { MAGIC } from './layout.ts';

/** Enough to get past leading white space in any real page or index. A judgement. */
const SNIFFED_BYTES = 1024;

/** Whether the bytes start as a `.douki` file does, as far as they go. */
export const hasMagic = (bytes: Uint8Array): boolean =>
  bytes.subarray(0, MAGIC.length).every((byte, i) => byte === MAGIC[i]);

/** UTF-8, or the UTF-16 that Windows tools save. */
function encodingOf(bytes: Uint8Array): string {
  const mark = bytes[0] * 256 + bytes[1];
  return mark === 0xfffe || mark === 0x7b00 ? 'utf-16le' : mark === 0xfeff || mark === 0x7b ? 'utf-16be' : 'utf-8';
}

/** Decodes without the byte order mark, and with U+FFFD for bad bytes. */
const decodeText = (bytes: Uint8Array): string => new TextDecoder(encodingOf(bytes)).decode(bytes);

/** The text of a JSON file. A legacy code page is refused: a wrong guess would garble names and URLs unnoticed. */
export function jsonText(content: Uint8Array | string, subject: string, code: ErrorCode): string {
  if (typeof content === 'string') return content.replace(/^\ufeff/, '');
  try {
    // As a stream, so that a file cut inside a character is reported as truncated.
    return new TextDecoder(encodingOf(content), { fatal: true }).decode(content, { stream: true });
  } catch (cause) {
    const text = decodeText(content);
    const place = placeIn(text, text.indexOf('\ufffd'));
    throw new DoukiError(code, `${subject} is not in the UTF-8 encoding (${place}): save it as UTF-8`, { cause });
  }
}

export const openingOf = (bytes: Uint8Array): string => decodeText(bytes.subarray(0, SNIFFED_BYTES)).trimStart();

/** The error for a file that is not the `expected` kind. It names the usual stand-ins by how they open. */
export function wrongKind(opening: string, expected: string): DoukiError {
  const found = describe(opening);
  return new DoukiError('not-douki', `this is ${found ? `${found}, ` : ''}not ${expected}`);
}

function describe(opening: string): string | undefined {
  if (opening.startsWith('<?xml') && !/<html/i.test(opening)) return 'an XML document (an error page, perhaps)';
  if (opening.startsWith('<')) return 'an HTML page (an error or sign-in page, perhaps)';
  if (opening.startsWith('version https://git-lfs')) return 'a Git LFS pointer';
  if (opening.startsWith('[Script Info]')) return 'a subtitle file';
  if (/^\[\s*\[/.test(opening)) return 'a fingerprint of the original Douki (convert its folder with `douki import`)';
  return undefined;
}

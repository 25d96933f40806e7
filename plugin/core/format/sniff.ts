import { DoukiError } from '../errors.ts';
import { MAGIC } from './layout.ts';

/** Enough to get past leading white space in any real page or index. A judgement. */
const SNIFFED_BYTES = 1024;

/** Whether the bytes start as a `.douki` file does, as far as they go. */
export const hasMagic = (bytes: Uint8Array): boolean =>
  bytes.subarray(0, MAGIC.length).every((byte, i) => byte === MAGIC[i]);

/** Decodes UTF-8, or the UTF-16 that Windows tools save, without its byte order mark. */
export function decodeText(bytes: Uint8Array): string {
  const mark = (bytes[0] << 8) | bytes[1];
  return new TextDecoder(mark === 0xfffe ? 'utf-16le' : mark === 0xfeff ? 'utf-16be' : 'utf-8').decode(bytes);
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

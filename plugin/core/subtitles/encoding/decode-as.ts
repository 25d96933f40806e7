import { readUnits, unitLayout } from './code-units.ts';
import { decodeUnifiedHangul } from './unified-hangul.ts';

/** Decodes with U+FFFD for bad bytes. Throws a RangeError for an encoding that the platform does not know. */
export function decodeAs(bytes: Uint8Array, encoding: string): string {
  if (encoding.startsWith('utf-32')) return readUnits(bytes, unitLayout(encoding));
  if (encoding === 'euc-kr') return decodeUnifiedHangul(bytes);
  const decoder = new TextDecoder(encoding);
  // Unless it is streaming, Node 20 takes windows-1252 for Latin-1 and loses the curly quotes.
  return decoder.decode(bytes, { stream: encoding === 'windows-1252' }) + decoder.decode();
}

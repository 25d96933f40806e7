import { readUnits, unitLayout } from './code-units.ts';

// Korean files are in Windows-949, which browsers read as `euc-kr`. Node's decoder of that name lacks the 8,822 Hangul
// syllables that Windows added. They follow a rule: every syllable that EUC-KR lacks, in the order of Unicode.

/** EUC-KR's own syllables fill these rows, of 94 each. */
const [FIRST_ROW, ROWS, COLUMNS] = [0xb0, 25, 94];
const [FIRST_SYLLABLE, SYLLABLES] = [0xac00, 11_172];

let added: Map<number, string> | undefined;

/** The added syllables by their two bytes. */
function addedSyllables(decoder: InstanceType<typeof TextDecoder>): Map<number, string> {
  const pairs = Array.from({ length: ROWS * COLUMNS }, (_, i) => [
    FIRST_ROW + Math.floor(i / COLUMNS),
    0xa1 + (i % COLUMNS),
  ]);
  const known = new Set(decoder.decode(Uint8Array.from(pairs.flat())));
  const all = Array.from({ length: SYLLABLES }, (_, i) => String.fromCharCode(FIRST_SYLLABLE + i));
  const missing = all.filter((syllable) => !known.has(syllable));
  const table = new Map<number, string>();
  for (let code = 0x8141; table.size < missing.length; code++) {
    const [lead, trail] = [code >> 8, code & 0xff];
    const isFree = trail > 0x80 ? trail <= (lead < 0xa1 ? 0xfe : 0xa0) : /[a-z]/i.test(String.fromCharCode(trail));
    if (isFree) table.set(code, missing[table.size]);
  }
  return table;
}

function decodeUnifiedHangul(bytes: Uint8Array): string {
  const decoder = new TextDecoder('euc-kr');
  added ??= addedSyllables(decoder);
  let text = '';
  let copied = 0;
  for (let at = 0; at < bytes.length; at++) {
    if (bytes[at] <= 0x80 || !(bytes[at + 1] > 0x40)) continue;
    const syllable = added.get(bytes[at] * 256 + bytes[++at]);
    if (!syllable) continue;
    text += (at - 1 > copied ? decoder.decode(bytes.subarray(copied, at - 1)) : '') + syllable;
    copied = at + 1;
  }
  return text + decoder.decode(bytes.subarray(copied));
}

/** Decodes with U+FFFD for bad bytes. Throws a RangeError for an encoding that the platform does not know. */
export function decodeAs(bytes: Uint8Array, encoding: string): string {
  if (encoding.startsWith('utf-32')) return readUnits(bytes, unitLayout(encoding));
  if (encoding === 'euc-kr') return decodeUnifiedHangul(bytes);
  const decoder = new TextDecoder(encoding);
  // Unless it is streaming, Node 20 takes windows-1252 for Latin-1 and loses the curly quotes.
  return decoder.decode(bytes, { stream: encoding === 'windows-1252' }) + decoder.decode();
}

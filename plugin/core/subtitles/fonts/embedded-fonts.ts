// [Fonts] holds each file as a `fontname:` line and then its bytes: six bits to a character, counted from `!`.
import type { OtherPart, Script } from '../ass/model.ts';
import { parseScript } from '../ass/parse.ts';
import { checkLimit, MAX_FONTS } from '../limits.ts';
import type { FontFile } from '../types.ts';
import { distinctFonts } from './distinct-fonts.ts';

/** ASS's variant of uuencoding adds this to each six bits. */
const FIRST_CHARACTER = 33;
/** The format's 80 characters a line. */
const BYTES_PER_LINE = 60;

const isFonts = ({ heading }: OtherPart) => heading.toLowerCase() === '[fonts]';

/** The fonts in a script's `[Fonts]`. */
export function embeddedFonts(script: string): FontFile[] {
  return fontsOf(parseScript(script));
}

export function fontsOf(script: Script): FontFile[] {
  const files: { name: string; lines: string[] }[] = [];
  for (const line of script.others.filter(isFonts).flatMap(({ lines }) => lines)) {
    const name = /^fontname:(.*)/i.exec(line.trim())?.[1];
    if (name !== undefined) files.push({ name: name.trim(), lines: [] });
    // Encoded data has no spaces or lower-case letters, but a comment does.
    else if (!/[^!-`]/.test(line.trim())) files.at(-1)?.lines.push(line.trim());
  }
  checkLimit(files.length, MAX_FONTS, 'embedded fonts');
  return files.map(({ name, lines }) => ({ name, data: decode(lines.join('')) }));
}

/** The script with exactly these fonts embedded. */
export function withFonts(script: Script, fonts: readonly FontFile[]): Script {
  const lines = distinctFonts(fonts).flatMap(({ name, data }) => [`fontname: ${name}`, ...encode(data)]);
  const others = script.others.filter((part) => !isFonts(part));
  return { ...script, others: lines.length ? [...others, { heading: '[Fonts]', lines }] : others };
}

function decode(text: string): Uint8Array {
  const bytes = new Uint8Array(Math.floor((text.length * 3) / 4));
  const sixBits = (at: number) => (text.charCodeAt(at) - FIRST_CHARACTER) & 63;
  for (let from = 0, to = 0; to < bytes.length; from += 4, to += 3) {
    const group = (sixBits(from) << 18) | (sixBits(from + 1) << 12) | (sixBits(from + 2) << 6) | sixBits(from + 3);
    for (let i = 0; i < 3 && to + i < bytes.length; i++) bytes[to + i] = group >> (16 - 8 * i);
  }
  return bytes;
}

function encode(bytes: Uint8Array): string[] {
  const lines: string[] = [];
  for (let from = 0; from < bytes.length; from += BYTES_PER_LINE) {
    const line = bytes.subarray(from, from + BYTES_PER_LINE);
    const codes: number[] = [];
    for (let at = 0; at < line.length; at += 3) {
      const group = (line[at] << 16) | ((line[at + 1] ?? 0) << 8) | (line[at + 2] ?? 0);
      for (const shift of [18, 12, 6, 0]) codes.push(((group >> shift) & 63) + FIRST_CHARACTER);
    }
    lines.push(String.fromCharCode(...codes.slice(0, Math.ceil((line.length * 4) / 3))));
  }
  return lines;
}

// Text as fixed-width code units, with no claim about what the bytes beyond ASCII mean.

/** How many arguments a call can safely take. A judgement, well under engines' limits. */
const CHUNK = 8192;

export interface UnitLayout {
  /** Bytes in a unit. */
  width: number;
  bigEndian: boolean;
}

export function unitLayout(encoding: string): UnitLayout {
  const bits = /^utf-(16|32)/.exec(encoding)?.[1] ?? 8;
  return { width: +bits / 8, bigEndian: encoding.endsWith('be') };
}

/** One character for each unit. */
export function readUnits(bytes: Uint8Array, { width, bigEndian }: UnitLayout = unitLayout('')): string {
  let text = '';
  const count = Math.floor(bytes.length / width);
  for (let from = 0; from < count; from += CHUNK) {
    const units: number[] = [];
    for (let at = from; at < Math.min(count, from + CHUNK); at++) {
      let unit = 0;
      for (let i = 0; i < width; i++) unit = unit * 256 + bytes[at * width + (bigEndian ? i : width - 1 - i)];
      units.push(unit > 0x10ffff ? 0xfffd : unit);
    }
    text += String.fromCodePoint(...units);
  }
  return text;
}

/** The reverse of `readUnits`. */
export function writeUnits(text: string, { width, bigEndian }: UnitLayout): Uint8Array {
  const bytes = new Uint8Array(text.length * width);
  let length = 0;
  for (let at = 0; at < text.length; at++, length += width) {
    const unit = width === 4 ? (text.codePointAt(at) ?? 0) : text.charCodeAt(at);
    if (unit > 0xffff) at++;
    for (let i = 0; i < width; i++) bytes[length + (bigEndian ? width - 1 - i : i)] = unit >> (8 * i);
  }
  return bytes.slice(0, length);
}

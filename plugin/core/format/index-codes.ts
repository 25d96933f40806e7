// A fingerprint's codes as text. Each pair is two numbers: the tcode's step from the one before, and the hcode.
// A number is base64url digits of five bits each, lowest first; a digit's sixth bit says that another follows.
// A peak takes three characters, and since they line up with the numbers, gzip still finds what is predictable.

const DIGITS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_';
const BASE = 32;
const MAX_CODE = 0xffff_ffff;
const MAX_DIGITS = 7;
const VALUES = /* @__PURE__ */ Int8Array.from({ length: 128 }, (_, code) => DIGITS.indexOf(String.fromCharCode(code)));

export function encodeCodes(codes: Uint32Array): string {
  const text = new Uint8Array(codes.length * MAX_DIGITS);
  let length = 0;
  for (let i = 0; i < codes.length; i++) {
    let rest = i % 2 === 0 && i > 0 ? codes[i] - codes[i - 2] : codes[i];
    for (; rest >= BASE; rest = Math.floor(rest / BASE)) text[length++] = DIGITS.charCodeAt(BASE + (rest % BASE));
    text[length++] = DIGITS.charCodeAt(rest);
  }
  return new TextDecoder().decode(text.subarray(0, length));
}

/** Returns undefined if the text is not whole pairs of 32-bit numbers. */
export function decodeCodes(text: string): Uint32Array | undefined {
  const codes = new Uint32Array(text.length);
  let count = 0;
  let value = 0;
  let weight = 1;
  for (let i = 0; i < text.length; i++) {
    const digit = VALUES[text.charCodeAt(i)] ?? -1;
    if (digit < 0 || weight > MAX_CODE) return undefined;
    value += (digit % BASE) * weight;
    weight *= BASE;
    if (digit >= BASE) continue;
    if (count % 2 === 0 && count > 0) value += codes[count - 2];
    if (value > MAX_CODE) return undefined;
    codes[count++] = value;
    value = 0;
    weight = 1;
  }
  return weight === 1 && count % 2 === 0 ? codes.slice(0, count) : undefined;
}

// A fingerprint's codes as text. Each pair is two numbers: the tcode's step from the one before, and the hcode.
// A number is base64url digits of five bits each, lowest first; a digit's sixth bit says that another follows.
// A peak takes three characters, and since they line up with the numbers, gzip still finds what is predictable.

const DIGITS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_';
const BASE = 32;
const MAX_CODE = 0xffff_ffff;
const VALUES = /* @__PURE__ */ Int8Array.from({ length: 128 }, (_, code) => DIGITS.indexOf(String.fromCharCode(code)));

export function encodeCodes(codes: Uint32Array): string {
  const digits: string[] = [];
  codes.forEach((code, i) => {
    let rest = i % 2 === 0 && i > 0 ? code - codes[i - 2] : code;
    for (; rest >= BASE; rest = Math.floor(rest / BASE)) digits.push(DIGITS[BASE + (rest % BASE)]);
    digits.push(DIGITS[rest]);
  });
  return digits.join('');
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

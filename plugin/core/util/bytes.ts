// Byte arrays, and the big-endian integers and Latin-1 tags that containers are made of.

export type Bytes = Uint8Array<ArrayBuffer>;

export function concat(parts: readonly ArrayLike<number>[]): Bytes {
  const whole = new Uint8Array(parts.reduce((size, part) => size + part.length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}

export const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** A big-endian unsigned integer. Bytes past the end count as 0. */
export function readUint(bytes: Uint8Array, at = 0, size = bytes.length): number {
  let value = 0;
  for (let i = at; i < at + size; i++) value = value * 256 + (bytes[i] ?? 0);
  return value;
}

/** The low `size` bytes (4 at most) of `value` in two's complement, big-endian. */
export const uintBytes = (value: number, size: number): Bytes =>
  Uint8Array.from({ length: size }, (_, i) => value >>> (8 * (size - 1 - i)));

export const readText = (bytes: Uint8Array, at: number, size: number) =>
  String.fromCharCode(...bytes.subarray(at, at + size));

export const textBytes = (text: string): Bytes => Uint8Array.from(text, (letter) => letter.charCodeAt(0));

export const fromBase64 = (text: string): Bytes => textBytes(atob(text));

// Encodes EBML (RFC 8794). Every size that it writes is known.
import { type Bytes, concat } from '../../util/bytes.ts';
import { DoukiError } from '../../util/errors.ts';

/** A big-endian unsigned integer, in at least `length` bytes. */
export function uint(value: number, length = 1): Bytes {
  if (!Number.isSafeInteger(value))
    throw new DoukiError('invalid-media', 'the Matroska file holds an impossible number');
  const bytes: number[] = [];
  for (let rest = value; rest > 0 || bytes.length < length; rest = Math.floor(rest / 256)) bytes.unshift(rest % 256);
  return Uint8Array.from(bytes);
}

export function float(value: number): Bytes {
  const view = new DataView(new ArrayBuffer(8));
  view.setFloat64(0, value);
  return new Uint8Array(view.buffer);
}

export function vint(value: number): Bytes {
  let length = 1;
  // The value with every bit set is reserved for "unknown".
  while (length < 8 && value >= 2 ** (7 * length) - 1) length++;
  const bytes = uint(value, length);
  bytes[0] |= 0x100 >> length;
  return bytes;
}

export const randomUid = (): Bytes => crypto.getRandomValues(new Uint8Array(8));

export const header = (id: number, size: number) => concat([uint(id), vint(size)]);

/** Encodes an element that holds an unsigned integer, text, bytes or encoded children. */
export function element(id: number, content: number | string | Uint8Array | Uint8Array[]): Bytes {
  let data: Uint8Array;
  if (typeof content === 'number') data = uint(content);
  else if (typeof content === 'string') data = new TextEncoder().encode(content);
  else data = Array.isArray(content) ? concat(content) : content;
  return concat([header(id, data.length), data]);
}

// The syntax that WebM is written in.
import { concat, readUint } from './byte-queue.ts';

export const ID = {
  header: 0x1a45dfa3,
  docType: 0x4282,
  docTypeVersion: 0x4287,
  docTypeReadVersion: 0x4285,
  segment: 0x18538067,
  info: 0x1549a966,
  timestampScale: 0x2ad7b1,
  tracks: 0x1654ae6b,
  trackEntry: 0xae,
  trackNumber: 0xd7,
  trackType: 0x83,
  codecId: 0x86,
  codecPrivate: 0x63a2,
  codecDelay: 0x56aa,
  audio: 0xe1,
  samplingFrequency: 0xb5,
  channels: 0x9f,
  contentEncodings: 0x6d80,
  contentEncoding: 0x6240,
  contentEncryption: 0x5035,
  cluster: 0x1f43b675,
  timestamp: 0xe7,
  blockGroup: 0xa0,
  block: 0xa1,
  simpleBlock: 0xa3,
};

export const AUDIO_TRACK = 2;

/** A variable-length integer; undefined if `bytes` end within it. A `length` over 8 means that it is malformed. */
export function readVint(bytes: Uint8Array, at: number): { value: number; length: number } | undefined {
  if (at >= bytes.length) return undefined;
  const length = Math.clz32(bytes[at]) - 23;
  if (length > 8) return { value: 0, length };
  if (at + length > bytes.length) return undefined;
  const top = bytes[at] & (0xff >> length);
  return { value: top * 256 ** (length - 1) + readUint(bytes, at + 1, length - 1), length };
}

export interface ElementHeader {
  id: number;
  /** Bytes of content. */
  size: number;
  /** Bytes of header. */
  length: number;
  valid: boolean;
}

/** Undefined if `bytes` end within the header. */
export function readHeader(bytes: Uint8Array, at = 0): ElementHeader | undefined {
  const id = readVint(bytes, at);
  const size = id && readVint(bytes, at + id.length);
  if (!id || !size) return undefined;
  const valid = id.length <= 4 && size.length <= 8;
  return { id: readUint(bytes, at, id.length), size: size.value, length: id.length + size.length, valid };
}

/** The content of each element at that path within `bytes`. */
export function findElements(bytes: Uint8Array, id: number, ...deeper: number[]): Uint8Array[] {
  const found = [];
  for (let at = 0, header; (header = readHeader(bytes, at))?.valid; at += header.length + header.size) {
    if (header.id === id) found.push(bytes.subarray(at + header.length, at + header.length + header.size));
  }
  const [next, ...rest] = deeper;
  return next ? found.flatMap((content) => findElements(content, next, ...rest)) : found;
}

/** The low `size` bytes of `value`, highest first. */
export const uintBytes = (value: number, size: number) =>
  Array.from({ length: size }, (_, i) => (value >>> (8 * (size - 1 - i))) & 0xff);

export function writeElement(id: number, ...parts: ArrayLike<number>[]): Uint8Array {
  const content = concat(parts);
  return concat([uintBytes(id, 4 - (Math.clz32(id) >> 3)), uintBytes(0x10000000 + content.length, 4), content]);
}

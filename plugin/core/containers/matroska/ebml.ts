// EBML (RFC 8794) is a tree of elements, each an ID, a size and data. Matroska (RFC 9559) gives the IDs meanings.
import { type Bytes, readUint, viewOf } from '../../util/bytes.ts';
import { ID } from './schema.ts';

/** An ID is at most 4 bytes and a size at most 8. */
export const MAX_HEADER_SIZE = 12;

/** An element that is held in memory. */
export interface Element {
  id: number;
  data: Bytes;
}

export interface ElementHeader {
  id: number;
  /** Bytes of data; Infinity if the size is unknown. */
  size: number;
  /** Bytes of header. */
  length: number;
}

/**
 * A variable-length integer: the zero bits at its start count the bytes that follow. Undefined if it is malformed or
 * `bytes` end within it. `allOnes` is told apart because a double cannot hold the largest 56-bit value.
 */
export function readVint(
  bytes: Uint8Array,
  offset: number,
): { value: number; length: number; allOnes: boolean } | undefined {
  const first = bytes[offset];
  const length = Math.clz32(first) - 23;
  if (!first || offset + length > bytes.length) return undefined;
  let value = first & (0xff >> length);
  let allOnes = value === 0xff >> length;
  for (let i = offset + 1; i < offset + length; i++) {
    value = value * 256 + bytes[i];
    allOnes &&= bytes[i] === 0xff;
  }
  return { value, length, allOnes };
}

/** Undefined if the header is malformed or `bytes` end within it; with MAX_HEADER_SIZE bytes, it is malformed. */
export function readHeader(bytes: Uint8Array, offset = 0): ElementHeader | undefined {
  const id = readVint(bytes, offset);
  const size = id && id.length <= 4 && readVint(bytes, offset + id.length);
  if (!size) return undefined;
  return {
    id: readUint(bytes, offset, id.length),
    // All ones, in any width, means unknown (RFC 8794, section 6.2). That holds for sizes alone, not for every VINT.
    size: size.allOnes ? Infinity : size.value,
    length: id.length + size.length,
  };
}

/** The children of an element, without padding and checksums, up to the first that is malformed. */
export function childrenOf(data: Bytes = new Uint8Array()): Element[] {
  const children: Element[] = [];
  for (let offset = 0, header; (header = readHeader(data, offset));) {
    const start = offset + header.length;
    offset = start + header.size;
    if (offset > data.length) break;
    if (header.id !== ID.Void && header.id !== ID.CRC32) {
      children.push({ id: header.id, data: data.subarray(start, offset) });
    }
  }
  return children;
}

export const dataOf = (elements: Element[], id: number) => elements.find((element) => element.id === id)?.data;

/** The children of each element with that ID. */
export const mastersOf = (elements: Element[], id: number) =>
  elements.filter((element) => element.id === id).map(({ data }) => childrenOf(data));

/** An integer element has 8 bytes at most. */
export const toUint = (data: Uint8Array) => readUint(data.subarray(0, 8));

export function uintOf(elements: Element[], id: number, fallback: number): number {
  const data = dataOf(elements, id);
  return data?.length ? toUint(data) : fallback;
}

export function floatOf(elements: Element[], id: number, fallback: number): number {
  const data = dataOf(elements, id);
  if (data?.length === 4) return viewOf(data).getFloat32(0);
  return data?.length === 8 ? viewOf(data).getFloat64(0) : fallback;
}

export const textOf = (elements: Element[], id: number) =>
  new TextDecoder().decode(dataOf(elements, id)).split('\0', 1)[0];

// EBML (RFC 8794) is a tree of elements, each an ID, a size and data. Matroska (RFC 9559) gives the IDs meanings.
import { DoukiError } from '../../../core/errors.ts';

export const ID = {
  EBML: 0x1a45dfa3,
  EBMLVersion: 0x4286,
  EBMLReadVersion: 0x42f7,
  EBMLMaxIDLength: 0x42f2,
  EBMLMaxSizeLength: 0x42f3,
  DocType: 0x4282,
  DocTypeVersion: 0x4287,
  DocTypeReadVersion: 0x4285,
  Void: 0xec,
  CRC32: 0xbf,
  Segment: 0x18538067,
  SeekHead: 0x114d9b74,
  Seek: 0x4dbb,
  SeekID: 0x53ab,
  SeekPosition: 0x53ac,
  Info: 0x1549a966,
  TimestampScale: 0x2ad7b1,
  Duration: 0x4489,
  Tracks: 0x1654ae6b,
  TrackEntry: 0xae,
  TrackNumber: 0xd7,
  TrackUID: 0x73c5,
  TrackType: 0x83,
  FlagDefault: 0x88,
  FlagLacing: 0x9c,
  Name: 0x536e,
  Language: 0x22b59c,
  LanguageBCP47: 0x22b59d,
  CodecID: 0x86,
  CodecPrivate: 0x63a2,
  ContentEncodings: 0x6d80,
  ContentEncoding: 0x6240,
  ContentEncodingScope: 0x5032,
  ContentCompression: 0x5034,
  ContentCompAlgo: 0x4254,
  ContentCompSettings: 0x4255,
  Cluster: 0x1f43b675,
  Timestamp: 0xe7,
  Position: 0xa7,
  PrevSize: 0xab,
  SimpleBlock: 0xa3,
  BlockGroup: 0xa0,
  Block: 0xa1,
  BlockDuration: 0x9b,
  ReferenceBlock: 0xfb,
  Cues: 0x1c53bb6b,
  CuePoint: 0xbb,
  CueTime: 0xb3,
  CueTrackPositions: 0xb7,
  CueTrack: 0xf7,
  CueClusterPosition: 0xf1,
  CueRelativePosition: 0xf0,
  CueDuration: 0xb2,
  Attachments: 0x1941a469,
  AttachedFile: 0x61a7,
  FileName: 0x466e,
  FileMediaType: 0x4660,
  FileData: 0x465c,
  FileUID: 0x46ae,
  Chapters: 0x1043a770,
  Tags: 0x1254c367,
} as const;

/** An ID is at most 4 bytes and a size at most 8. */
export const MAX_HEADER_SIZE = 12;

export type Bytes = Uint8Array<ArrayBuffer>;

/** An element that is held in memory. */
export interface Element {
  id: number;
  data: Bytes;
}

/** A variable-length integer: the zero bits at its start count the bytes that follow. */
export function readVint(bytes: Uint8Array, offset: number): { value: number; length: number } | undefined {
  const first = bytes[offset];
  const length = Math.clz32(first) - 23;
  if (!first || offset + length > bytes.length) return undefined;
  let value = first & (0xff >> length);
  let allOnes = value === 0xff >> length;
  for (const byte of bytes.subarray(offset + 1, offset + length)) {
    value = value * 256 + byte;
    allOnes &&= byte === 0xff;
  }
  return { value: allOnes ? Infinity : value, length };
}

/** An element's ID, the size of its data (Infinity where the file does not say), and the length of these two. */
export function readHeader(bytes: Uint8Array, offset = 0): { id: number; size: number; length: number } | undefined {
  const id = readVint(bytes, offset);
  const size = id && id.length <= 4 && readVint(bytes, offset + id.length);
  if (!size) return undefined;
  return { id: toUint(bytes.subarray(offset, offset + id.length)), size: size.value, length: id.length + size.length };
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

export const toUint = (data: Uint8Array) => data.reduce((value, byte) => value * 256 + byte, 0);

export function uintOf(elements: Element[], id: number, fallback: number): number {
  const data = dataOf(elements, id);
  return data?.length ? toUint(data) : fallback;
}

export const textOf = (elements: Element[], id: number) =>
  new TextDecoder().decode(dataOf(elements, id)).split('\0', 1)[0];

export function concat(parts: Uint8Array[]): Bytes {
  const joined = new Uint8Array(parts.reduce((size, part) => size + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    joined.set(part, offset);
    offset += part.length;
  }
  return joined;
}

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

export const header = (id: number, size: number) => concat([uint(id), vint(size)]);

/** Encodes an element that holds an unsigned integer, text, bytes or encoded children. */
export function element(id: number, content: number | string | Uint8Array | Uint8Array[]): Bytes {
  let data: Uint8Array;
  if (typeof content === 'number') data = uint(content);
  else if (typeof content === 'string') data = new TextEncoder().encode(content);
  else data = Array.isArray(content) ? concat(content) : content;
  return concat([header(id, data.length), data]);
}

// MP4 (ISO/IEC 14496-12) is a tree of boxes, each a size, a four-letter type and content.
import { readText, readUint } from '../../util/bytes.ts';

/** A 32-bit size, the type, and a 64-bit size if the first is 1. */
export const MAX_BOX_HEADER_SIZE = 16;

export interface BoxHeader {
  type: string;
  /** Bytes in the box, its header included; Infinity if it runs to the end of the file. Under `length` if malformed. */
  size: number;
  /** Bytes of header. */
  length: number;
}

/** Undefined if `bytes` end within the header. */
export function readBoxHeader(bytes: Uint8Array, at = 0): BoxHeader | undefined {
  const size = readUint(bytes, at, 4);
  const length = size === 1 ? MAX_BOX_HEADER_SIZE : 8;
  if (at + length > bytes.length) return undefined;
  return { type: readText(bytes, at + 4, 4), size: size === 1 ? readUint(bytes, at + 8, 8) : size || Infinity, length };
}

/** The content of each box at a path such as `mdia/hdlr`, up to the first box that is malformed. */
export function findBoxes(bytes: Uint8Array, path: string): Uint8Array[] {
  const [type, ...deeper] = path.split('/');
  const found = [];
  for (let at = 0, box; (box = readBoxHeader(bytes, at)) && box.size >= box.length; at += box.size) {
    if (box.type === type) found.push(bytes.subarray(at + box.length, at + box.size));
  }
  return deeper.length ? found.flatMap((content) => findBoxes(content, deeper.join('/'))) : found;
}

/** The content of the first box at that path; empty if there is none. */
export const findBox = (bytes: Uint8Array, path: string) => findBoxes(bytes, path)[0] ?? new Uint8Array();

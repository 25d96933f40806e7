import type { Gunzip, Inflate, Unzlib } from 'fflate';
import { type Bytes, concat } from './bytes.ts';

/** Bytes that are inflated at a time. Deflate expands by up to 1,032 times, so this overshoots a limit by 16 MiB. */
const STEP = 16 * 1024;

/** Undefined if more than `limit` bytes come out. It throws fflate's error if `packed` is damaged. */
export function inflateWithin(stream: Inflate | Gunzip | Unzlib, packed: Uint8Array, limit: number): Bytes | undefined {
  const parts: Uint8Array[] = [];
  let size = 0;
  stream.ondata = (part) => {
    parts.push(part);
    size += part.length;
  };
  for (let at = 0; at < packed.length; at += STEP) {
    stream.push(packed.subarray(at, at + STEP), at + STEP >= packed.length);
    if (size > limit) return undefined;
  }
  return concat(parts);
}

import { Gunzip, Inflate } from 'fflate';
import { concat, viewOf } from '../../bytes.ts';
import { crc32 } from '../../crc32.ts';
import { DoukiError } from '../../errors.ts';
import { MAX_BYTES } from '../limits.ts';

/** Bytes that are inflated at a time. Deflate expands by up to 1,032 times, so this overshoots a limit by 16 MiB. */
const STEP = 16 * 1024;

export const tooLarge = () => new DoukiError('too-large', `the archive unpacks to more than ${MAX_BYTES} bytes`);
export const damaged = (cause?: unknown) => new DoukiError('corrupt', 'the archive is damaged or cut short', { cause });

/** Counts what comes out, since the sizes that an archive states need not be true. */
function run(stream: Inflate | Gunzip, packed: Uint8Array, limit: number): Uint8Array {
  const parts: Uint8Array[] = [];
  let size = 0;
  stream.ondata = (part) => {
    parts.push(part);
    size += part.length;
  };
  for (let at = 0; at < packed.length; at += STEP) {
    try {
      stream.push(packed.subarray(at, at + STEP), at + STEP >= packed.length);
    } catch (cause) {
      throw damaged(cause);
    }
    if (size > limit) throw tooLarge();
  }
  return concat(parts);
}

export const inflate = (packed: Uint8Array, limit: number): Uint8Array => run(new Inflate(), packed, limit);

export function gunzip(packed: Uint8Array): Uint8Array {
  const bytes = run(new Gunzip(), packed, MAX_BYTES);
  // The trailer has the checksum and the size of the last member, which is nearly always the only one.
  const trailer = viewOf(packed.subarray(-8));
  const size = packed.length > 18 ? trailer.getUint32(4, true) : Infinity;
  if (size > bytes.length || crc32(bytes.subarray(bytes.length - size)) !== trailer.getUint32(0, true)) throw damaged();
  return bytes;
}

import { Gunzip, Inflate } from 'fflate';
import { viewOf } from '../../util/bytes.ts';
import { crc32 } from '../../util/crc32.ts';
import { DoukiError } from '../../util/errors.ts';
import { inflateWithin } from '../../util/inflate.ts';
import { MAX_BYTES } from '../limits.ts';

export const tooLarge = () => new DoukiError('too-large', `the archive unpacks to more than ${MAX_BYTES} bytes`);
export const damaged = (cause?: unknown) => new DoukiError('corrupt', 'the archive is damaged or cut short', { cause });

/** Counts what comes out, since the sizes that an archive states need not be true. */
function run(stream: Inflate | Gunzip, packed: Uint8Array, limit: number): Uint8Array {
  let bytes;
  try {
    bytes = inflateWithin(stream, packed, limit);
  } catch (cause) {
    throw damaged(cause);
  }
  if (!bytes) throw tooLarge();
  return bytes;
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

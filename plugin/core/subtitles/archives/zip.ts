// ZIP's directory. fflate's own reader believes the stated sizes, and looks at neither checksums nor encryption.
import { viewOf } from '../../util/bytes.ts';
import { crc32 } from '../../util/crc32.ts';
import { DoukiError } from '../../util/errors.ts';
import { checkLimit } from '../limits.ts';
import { damaged, inflate, tooLarge } from './inflate.ts';

const SIGNATURE = { entry: 0x02014b50, end: 0x06054b50, zip64Locator: 0x07064b50 };
const METHOD = { stored: 0, deflate: 8 };
/** In a field of 32 bits, this says that the value is in the ZIP64 extension. */
const IN_ZIP64 = 0xffffffff;
/** A whole series in every language has fewer. A judgement. */
const MAX_ENTRIES = 10_000;

export interface ZipEntry {
  /** With `/` between folders. Only for choosing and showing: it never names a file that is written. */
  name: string;
  /** Unpacked, as the archive states it. */
  size: number;
  /** Throws past `limit` bytes. */
  read(limit: number): Uint8Array;
}

/** Reading past the end is what a damaged archive comes to. */
function withinBounds<Result>(read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    throw error instanceof RangeError ? damaged(error) : error;
  }
}

export const zipEntries = (bytes: Uint8Array): ZipEntry[] => withinBounds(() => readDirectory(bytes));

function readDirectory(bytes: Uint8Array): ZipEntry[] {
  const view = viewOf(bytes);
  const u16 = (at: number) => view.getUint16(at, true);
  const u32 = (at: number) => view.getUint32(at, true);
  const u64 = (at: number) => Number(view.getBigUint64(at, true));

  let end = bytes.length - 22;
  while (u32(end) !== SIGNATURE.end) end--;
  const zip64 = end >= 20 && u32(end - 20) === SIGNATURE.zip64Locator ? u64(end - 12) : undefined;
  const count = zip64 === undefined ? u16(end + 10) : u64(zip64 + 32);
  let at = zip64 === undefined ? u32(end + 16) : u64(zip64 + 48);
  checkLimit(count, MAX_ENTRIES, 'files in their archive');

  return Array.from({ length: count }, () => {
    if (u32(at) !== SIGNATURE.entry) throw damaged();
    const [flags, method, checksum] = [u16(at + 8), u16(at + 10), u32(at + 16)];
    let extra = at + 46 + u16(at + 28);
    const extraEnd = extra + u16(at + 30);
    const name = new TextDecoder().decode(bytes.subarray(at + 46, extra)).replaceAll('\\', '/');
    while (extra + 4 <= extraEnd && u16(extra) !== 1) extra += 4 + u16(extra + 2);
    let wide = 0;
    const [size, packedSize, header] = [24, 20, 42].map((field) =>
      u32(at + field) === IN_ZIP64 ? u64(extra + 4 + 8 * wide++) : u32(at + field),
    );
    at = extraEnd + u16(at + 32);

    const read = (limit: number) => {
      if (flags & 1) throw new DoukiError('invalid-subtitles', 'the archive needs a password: unpack it first');
      if (method !== METHOD.stored && method !== METHOD.deflate) {
        throw new DoukiError('invalid-subtitles', `the archive uses compression method ${method}: unpack it first`);
      }
      if (Math.max(size, packedSize) > limit) throw tooLarge();
      const start = header + 30 + u16(header + 26) + u16(header + 28);
      const packed = bytes.subarray(start, start + packedSize);
      const content = method === METHOD.stored ? packed : inflate(packed, limit);
      if (content.length !== size || crc32(content) !== checksum) throw damaged();
      return content;
    };
    return { name, size: Math.max(size, packedSize), read: (limit: number) => withinBounds(() => read(limit)) };
  });
}

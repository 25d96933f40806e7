// The data of a Block or SimpleBlock (RFC 9559, section 10): a track number, a timestamp, flags, and frames.
import { type Bytes, concat, readUint, uintBytes } from '../../util/bytes.ts';
import { DoukiError } from '../../util/errors.ts';
import { vint } from './ebml-writer.ts';
import { readVint } from './ebml.ts';

/** A track number of up to 8 bytes, a 16-bit timestamp and a byte of flags. */
export const MAX_BLOCK_HEADER_SIZE = 11;
/** In a SimpleBlock's flags. */
export const KEYFRAME = 0x80;

export interface BlockHeader {
  track: number;
  /** Signed ticks from the cluster's timestamp. */
  relativeTime: number;
  flags: number;
  /** Bytes of header. */
  length: number;
}

/** Undefined if the header is malformed or `bytes` end within it. */
export function readBlockHeader(bytes: Uint8Array): BlockHeader | undefined {
  const track = readVint(bytes, 0);
  if (!track || bytes.length < track.length + 3) return undefined;
  const relativeTime = (readUint(bytes, track.length, 2) << 16) >> 16;
  return { track: track.value, relativeTime, flags: bytes[track.length + 2], length: track.length + 3 };
}

export const encodeBlock = (track: number, relativeTime: number, flags: number, frame: Uint8Array): Bytes =>
  concat([vint(track), uintBytes(relativeTime, 2), [flags], frame]);

/** The frames of a block. One that holds several gives the sizes of all but the last, in one of three ways. */
export function unlace(block: Uint8Array, { flags, length: start }: BlockHeader): Uint8Array[] {
  const lacing = (['none', 'xiph', 'fixed', 'ebml'] as const)[(flags >> 1) & 3];
  const count = lacing === 'none' ? 1 : block[start] + 1;
  let at = lacing === 'none' ? start : start + 1;
  const sizes: number[] = [];
  for (let i = 0; i < count - 1; i++) {
    if (lacing === 'fixed') sizes[i] = Math.floor((block.length - at) / count);
    else if (lacing === 'xiph') {
      sizes[i] = 0;
      do sizes[i] += block[at];
      while (block[at++] === 255);
    } else {
      const { value, length } = readVint(block, at) ?? { value: NaN, length: 1 };
      // After the first, each is a signed difference from the one before.
      sizes[i] = i ? sizes[i - 1] + value - (2 ** (7 * length - 1) - 1) : value;
      at += length;
    }
  }
  sizes.push(block.length - at - sizes.reduce((sum, size) => sum + size, 0));
  if (!sizes.every((size) => size >= 0))
    throw new DoukiError('invalid-media', 'A Matroska block is shorter than its frames.');
  return sizes.filter(Boolean).map((size) => block.subarray(at, (at += size)));
}

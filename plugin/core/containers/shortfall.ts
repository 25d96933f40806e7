// Whether a media file holds all that its header says. A download in progress is either short, or has its full size
// and ends in zeros. Decoders take both for the end of the media, so this goes by the container's own counts.
import { readText, readUint, viewOf } from '../util/bytes.ts';
import { MAX_HEADER_SIZE, readHeader } from './matroska/ebml.ts';
import { ID } from './matroska/schema.ts';
import { MAX_BOX_HEADER_SIZE, readBoxHeader } from './mp4/boxes.ts';
import type { ByteSource } from './types.ts';

/** A file that holds this much lacks at most an index or some padding. */
const WHOLE = 0.995;
/** This many zero bytes in a row are space that was set aside: no codec but PCM writes them, and blocks have headers. */
const BLANK_BYTES = 1 << 17;
/** Enough of either end for any header that is read here, and for a FLAC frame. */
const END_BYTES = 1 << 16;
/** A bound on work: a fragmented MP4 has two boxes for every second or so. */
const MAX_CHUNKS = 50_000;
/** A writer that cannot seek back puts a size of about 2 or 4 GiB in a RIFF header, for want of the real one. */
const isPlaceholder = (size: number) => [2 ** 31, 2 ** 32].some((limit) => Math.abs(size - limit) < 1 << 17);

/** The bytes before the zeros that end the file, to within a block. */
async function filledSize(source: ByteSource): Promise<number> {
  const isBlank = async (end: number) => (await source.read(end - BLANK_BYTES, end)).every((byte) => byte === 0);
  if (source.size < BLANK_BYTES || !(await isBlank(source.size))) return source.size;
  let [low, high] = [BLANK_BYTES, source.size];
  while (high - low > 1024) {
    const middle = Math.floor((low + high) / 2);
    if (await isBlank(middle)) high = middle;
    else low = middle;
  }
  return high - BLANK_BYTES;
}

async function ofMatroska(source: ByteSource): Promise<number> {
  for (let at = 0, count = 0; at < source.size && count < MAX_CHUNKS; count++) {
    const header = readHeader(await source.read(at, at + MAX_HEADER_SIZE));
    if (!header || header.size === Infinity) break;
    at += header.length + header.size;
    if (header.id === ID.Segment) return (await filledSize(source)) / at;
  }
  return 1;
}

async function ofMp4(source: ByteSource, head: Uint8Array): Promise<number> {
  let [at, last] = [0, ''];
  for (let count = 0; at < source.size && count < MAX_CHUNKS; count++) {
    const box = readBoxHeader(await source.read(at, at + MAX_BOX_HEADER_SIZE));
    // Zeros where a fragment should be are unfilled space; anything else that is no box is some tool's trailer.
    if (box?.type === '\0\0\0\0') return (await filledSize(source)) / source.size;
    if (!box || box.size < box.length || box.size === Infinity || !/^[a-z\d]{4}$/.test(box.type)) return 1;
    [at, last] = [at + box.size, box.type];
  }
  if (last !== 'mdat' && last !== 'moof') return 1;
  // QuickTime often holds PCM, whose silence is zeros.
  return (readText(head, 8, 4) === 'qt  ' ? source.size : await filledSize(source)) / at;
}

/** WAV, and AVI, which goes on in more RIFF chunks after its first gigabyte. */
async function ofRiff(source: ByteSource): Promise<number> {
  let at = 0;
  for (let count = 0; at < source.size && count < MAX_CHUNKS; count++) {
    const header = await source.read(at, at + 8);
    if (header.length < 8 || readText(header, 0, 4) !== 'RIFF') return 1;
    const size = viewOf(header).getUint32(4, true);
    if (isPlaceholder(size)) return 1;
    at += 8 + size + (size % 2);
  }
  return source.size / at;
}

function crc8(bytes: Uint8Array): number {
  let crc = 0;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = ((crc << 1) ^ (crc & 0x80 ? 7 : 0)) & 0xff;
  }
  return crc;
}

/** The samples up to the end of the FLAC frame whose header is at `at`, if one is (RFC 9639, section 9.1). */
function flacFrameEnd(bytes: Uint8Array, at: number, blockSize: number): number | undefined {
  if (bytes[at] !== 0xff || (bytes[at + 1] & 0xfe) !== 0xf8 || bytes[at + 3] & 1) return undefined;
  // Its number is coded as UTF-8 codes a character.
  const ones = Math.clz32(~(bytes[at + 4] << 24));
  const rest = bytes.subarray(at + 5, at + 4 + ones);
  if (ones === 1 || rest.some((byte) => byte >> 6 !== 2)) return undefined;
  const number = rest.reduce((value, byte) => value * 64 + (byte & 63), bytes[at + 4] & (0x7f >> ones));
  const [sizeCode, rateCode] = [bytes[at + 2] >> 4, bytes[at + 2] & 15];
  const extra = (sizeCode === 6 ? 1 : sizeCode === 7 ? 2 : 0) + (rateCode === 12 ? 1 : rateCode > 12 ? 2 : 0);
  const end = at + 5 + rest.length + extra;
  if (crc8(bytes.subarray(at, end)) !== bytes[end]) return undefined;
  return (bytes[at + 1] & 1 ? number : number * blockSize) + blockSize;
}

/** FLAC counts samples, not bytes, so the last frame tells. Audio can mimic one header, but hardly two that follow on. */
async function ofFlac(source: ByteSource, head: Uint8Array): Promise<number> {
  const [blockSize, total] = [readUint(head, 10, 2), readUint(head, 21, 5) % 2 ** 36];
  const size = await filledSize(source);
  const tail = await source.read(Math.max(0, size - 2 * END_BYTES), size);
  const ends = [...tail.keys()].flatMap((at) => flacFrameEnd(tail, at, blockSize) ?? []);
  const last = ends.findLast((end, i) =>
    ends.slice(Math.max(0, i - 3), i).some((e) => e < end && end - e <= blockSize),
  );
  return total && last ? last / total : 1;
}

/** An encoder's Xing or Info frame counts the stream's bytes. */
async function ofMp3(source: ByteSource, head: Uint8Array, start: number): Promise<number> {
  const at = readText(head, 0, 48).search(/Xing|Info/);
  const flags = at < 0 ? 0 : head[at + 7];
  return flags & 2 ? (source.size - start) / readUint(head, at + (flags & 1 ? 12 : 8), 4) : 1;
}

async function shareHeld(source: ByteSource): Promise<number> {
  const tag = await source.read(0, 10);
  const start = readText(tag, 0, 3) === 'ID3' ? 10 + tag.subarray(6).reduce((size, byte) => size * 128 + byte, 0) : 0;
  const head = await source.read(start, start + 128);
  if (readUint(head, 0, 4) === ID.EBML) return ofMatroska(source);
  if (readText(head, 4, 4) === 'ftyp') return ofMp4(source, head);
  if (readText(head, 0, 4) === 'RIFF') return ofRiff(source);
  if (readText(head, 0, 4) === 'fLaC') return ofFlac(source, head);
  return head[0] === 0xff ? ofMp3(source, head, start) : 1;
}

/**
 * What to tell the user of a Matroska, MP4, AVI, WAV, FLAC or MP3 file that holds less than its header says. Ogg and
 * MPEG-TS have no such header.
 */
export async function shortfallOf(source: ByteSource): Promise<string | undefined> {
  const share = await shareHeld(source);
  if (!(share < WHOLE)) return undefined;
  return `it is incomplete: it holds ${Math.floor(100 * share)}% of what its header says. Is it still downloading?`;
}

// A piece of a catalogue's table: the postings of one range of keys. docs/format.md specifies it.
import { textBytes, viewOf } from '../../util/bytes.ts';
import { crc32 } from '../../util/crc32.ts';
import { damaged, KEY_LIMIT, type Manifest } from './manifest.ts';

/** One place where a key occurs. */
export interface Posting {
  key: number;
  /** The number of the section's record. */
  record: number;
  /** Whether the section is short enough to be a song. */
  song: boolean;
  /** The anchor's place in the section, in units of TIME_UNIT frames. */
  time: number;
  /** Two more peaks near the anchor, 16 bits each. */
  checks: number;
}

export const TIME_UNIT = 32;

/** A thousand times the usual size. */
const MAX_PIECE_BYTES = 2 ** 20;
/** Three numbers of five bytes, and the checks. */
const MAX_POSTING_BYTES = 19;
const CHECKSUM_BYTES = 4;

type Layout = Pick<Manifest, 'table' | 'pieces'>;

const keysInPiece = ({ pieces }: Layout) => Math.ceil(KEY_LIMIT / pieces);

export const pieceOf = (key: number, layout: Layout): number => Math.floor(key / keysInPiece(layout));

/** It covers the piece's name too, so that a cache's mix-up or another table's piece is noticed. */
const checksumOf = (body: Uint8Array, number: number, { table }: Layout) =>
  crc32(body, crc32(textBytes(`${table}/${number}`)));

/** `postings` are in order of key. */
export function writePiece(postings: readonly Posting[], number: number, layout: Layout): Uint8Array {
  const bytes = new Uint8Array(CHECKSUM_BYTES + MAX_POSTING_BYTES * postings.length);
  const view = viewOf(bytes);
  let at = CHECKSUM_BYTES;
  const put = (value: number) => {
    for (; value >= 128; value >>>= 7) bytes[at++] = value | 128;
    bytes[at++] = value;
  };
  let previous = number * keysInPiece(layout);
  for (const { key, record, song, time, checks } of postings) {
    put(key - previous);
    put(2 * record + +song);
    put(time);
    view.setUint32(at, checks, true);
    at += 4;
    previous = key;
  }
  view.setUint32(0, checksumOf(bytes.subarray(CHECKSUM_BYTES, at), number, layout), true);
  return bytes.subarray(0, at);
}

/** The postings of a piece, without those that a later revision added. */
export function readPiece(bytes: Uint8Array, number: number, manifest: Manifest): Posting[] {
  const view = viewOf(bytes);
  if (bytes.length < CHECKSUM_BYTES || bytes.length > MAX_PIECE_BYTES) throw damaged('piece', `${bytes.length} bytes`);
  if (view.getUint32(0, true) !== checksumOf(bytes.subarray(CHECKSUM_BYTES), number, manifest)) {
    throw damaged('piece', 'its checksum is wrong');
  }
  let at = CHECKSUM_BYTES;
  const take = () => {
    let value = 0;
    for (let weight = 1; at < bytes.length && weight < 2 ** 32; weight *= 128) {
      value += (bytes[at] & 127) * weight;
      if (bytes[at++] < 128) return value;
    }
    throw damaged('piece', 'a number does not end');
  };
  const postings: Posting[] = [];
  for (let key = number * keysInPiece(manifest); at < bytes.length; at += 4) {
    key += take();
    const section = take();
    const time = take();
    if (at + 4 > bytes.length || pieceOf(key, manifest) !== number) throw damaged('piece', 'a posting is malformed');
    const record = Math.floor(section / 2);
    if (record >= manifest.records) continue;
    postings.push({ key, record, song: section % 2 === 1, time, checks: view.getUint32(at, true) });
  }
  return postings;
}

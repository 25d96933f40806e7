// Files that are handed over as subtitles and are not text.
import { readText } from '../util/bytes.ts';

const PICTURES = 'which are pictures and not text: turn them into text with an OCR tool, such as Subtitle Edit';

/* eslint-disable no-control-regex -- these match bytes */
const SIGNATURES = {
  zip: /^PK(?:\x03\x04|\x05\x06|\x07\x08)/,
  gzip: /^\x1f\x8b\x08/,
  matroska: /^\x1aE\xdf\xa3/,
  pgs: /^PG[^]{8}[\x14-\x17\x80]/,
  vobsubIndex: /^(?:\xef\xbb\xbf)?# VobSub index file|^timestamp: [\d:]+, filepos:/m,
  vobsub: /^\0\0\x01\xba/,
  otherArchive: /^(?:Rar!\x1a|7z\xbc\xaf|\xfd7zXZ|BZh\d1AY|[^]{257}ustar)/,
};
/* eslint-enable no-control-regex */

export type BinaryKind = keyof typeof SIGNATURES;

/** Why each kind cannot be read where text is expected. */
export const NOT_TEXT: Record<BinaryKind, string> = {
  zip: 'this is an archive inside an archive: unpack it first',
  gzip: 'this is an archive inside an archive: unpack it first',
  matroska: 'this is a Matroska file, not text: the command, the Node API and the player read its tracks',
  pgs: `these are PGS (Blu-ray) subtitles, ${PICTURES}`,
  vobsubIndex: `this is the index of VobSub (DVD) subtitles, ${PICTURES}`,
  vobsub: `this is an MPEG stream, as VobSub (DVD) subtitles are, ${PICTURES}`,
  otherArchive: 'this archive is neither ZIP nor gzip: unpack it first',
};

/** What a file is by its first bytes, unless it may be text subtitles. */
export function binaryKind(bytes: Uint8Array): BinaryKind | undefined {
  const opening = readText(bytes, 0, 1024);
  return (Object.keys(SIGNATURES) as BinaryKind[]).find((kind) => SIGNATURES[kind].test(opening));
}

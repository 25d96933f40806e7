// Just enough of OpenType to choose among fonts as a renderer does: names, weight, slant and which characters exist.
import { DoukiError } from '../../util/errors.ts';
import { decodeAs } from '../encoding/decode-as.ts';
import type { FontFile } from '../types.ts';
import { characterMap } from './character-map.ts';

/** One typeface. A collection holds several. */
export interface Face {
  file: FontFile;
  /** Its place in the file. */
  index: number;
  /** In every language that the font gives. */
  families: string[];
  /** Names for this face alone, whatever weight is asked for. */
  fullNames: string[];
  weight: number;
  italic: boolean;
  /** Whether it has a character. Absent where its map is of a legacy kind: such a font cannot be subset safely. */
  has?: (codePoint: number) => boolean;
}

/** The largest collections of CJK fonts have under a hundred. A judgement. */
const MAX_FACES = 256;
/** In bytes. Longer names are licences and the like. A judgement. */
const MAX_NAME = 512;
/** Records read from a `name` table. A judgement, which bounds the work on a damaged font. */
const MAX_NAME_RECORDS = 2048;
/** Bytes of a `name` table that its 16-bit offsets can reach. */
const MAX_NAME_TABLE = 2 ** 17 + MAX_NAME;
const NAME_IDS = { family: 1, full: 4, postScript: 6 };

const tagAt = (data: Uint8Array, at: number) => String.fromCharCode(...data.subarray(at, at + 4));

/** The media type to attach a font under. Every player knows the two older ones. */
export function fontMimeType(data: Uint8Array): string {
  const types: Record<string, string> = { OTTO: 'application/vnd.ms-opentype', wOFF: 'font/woff', wOF2: 'font/woff2' };
  return types[tagAt(data, 0)] ?? 'application/x-truetype-font';
}

/** The usual extension for a font that is not a collection. */
export function fontExtension(data: Uint8Array): string {
  return tagAt(data, 0) === 'OTTO' ? '.otf' : '.ttf';
}

/** The faces in a TrueType or OpenType font or collection. Throws `invalid-font` for anything else. */
export function readFaces(file: FontFile): Face[] {
  const { data } = file;
  const view = new DataView(data.buffer, data.byteOffset, data.byteLength);
  const signature = tagAt(data, 0);
  if (!isFont(data)) {
    const cause = signature.startsWith('wOF')
      ? 'it is a web font; use its TTF or OTF'
      : 'it is not TrueType or OpenType';
    throw new DoukiError('invalid-font', cause);
  }
  try {
    if (signature !== 'ttcf') return [readFace(file, view, 0, 0)];
    const length = Math.min(view.getUint32(8), MAX_FACES);
    return Array.from({ length }, (_, index) => readFace(file, view, view.getUint32(12 + 4 * index), index));
  } catch (cause) {
    throw new DoukiError('invalid-font', 'it is cut short or damaged', { cause });
  }
}

/** Any read outside a table throws a RangeError, which is all the checking that is needed. */
function readFace(file: FontFile, view: DataView, offset: number, index: number): Face {
  const tables = new Map<string, DataView>();
  for (let i = 0, at = offset + 12; i < Math.min(256, view.getUint16(offset + 4)); i++, at += 16) {
    const [start, length] = [view.getUint32(at + 8), view.getUint32(at + 12)];
    // Some tools count padding that the last table does not have.
    if (start + length > view.byteLength + 3) throw new RangeError('a table lies outside the file');
    const size = Math.min(length, view.byteLength - start);
    tables.set(tagAt(file.data, at), new DataView(view.buffer, view.byteOffset + start, size));
  }
  const [name, cmap, head, os2] = ['name', 'cmap', 'head', 'OS/2'].map((tag) => tables.get(tag));
  if (!name || !cmap || !head) throw new RangeError('a table is missing');

  const macStyle = head.getUint16(44);
  const weightClass = os2?.getUint16(4) || (macStyle & 1 ? 700 : 400);
  return {
    file,
    index,
    families: readNames(name, NAME_IDS.family),
    // Renderers follow Windows here: which of the two names works depends on the kind of outlines.
    fullNames: readNames(name, tables.has('CFF ') ? NAME_IDS.postScript : NAME_IDS.full),
    weight: weightClass < 10 ? weightClass * 100 : weightClass,
    italic: Boolean(os2 ? os2.getUint16(62) & 1 : macStyle & 2),
    has: characterMap(cmap),
  };
}

/** Every name that a file's faces answer to, from its `name` tables alone. `read` gives a range of its bytes. */
export async function readFontNames(read: (start: number, end: number) => Promise<Uint8Array>): Promise<string[]> {
  const viewOf = async (start: number, length: number) => {
    const { buffer, byteOffset, byteLength } = await read(start, start + Math.min(length, MAX_NAME_TABLE));
    return new DataView(buffer, byteOffset, byteLength);
  };
  const header = await read(0, 12);
  if (!isFont(header)) return [];
  const names: string[] = [];
  try {
    const isCollection = tagAt(header, 0) === 'ttcf';
    const faces = isCollection ? Math.min((await viewOf(8, 4)).getUint32(0), MAX_FACES) : 1;
    for (let index = 0; index < faces; index++) {
      const offset = isCollection ? (await viewOf(12 + 4 * index, 4)).getUint32(0) : 0;
      const tables = await viewOf(offset + 12, 16 * (await viewOf(offset + 4, 2)).getUint16(0));
      for (let at = 0; at < tables.byteLength; at += 16) {
        if (tagAt(new Uint8Array(tables.buffer, tables.byteOffset), at) !== 'name') continue;
        const table = await viewOf(tables.getUint32(at + 8), tables.getUint32(at + 12));
        names.push(...Object.values(NAME_IDS).flatMap((id) => readNames(table, id)));
      }
    }
  } catch (cause) {
    throw new DoukiError('invalid-font', 'it is cut short or damaged', { cause });
  }
  return names;
}

/** The Windows names with this id, or the others where there are none. */
function readNames(table: DataView, wanted: number): string[] {
  const [windows, others] = [new Set<string>(), new Set<string>()];
  const bytes = new Uint8Array(table.buffer, table.byteOffset, table.byteLength);
  for (let i = 0, at = 6; i < Math.min(MAX_NAME_RECORDS, table.getUint16(2)); i++, at += 12) {
    const [platform, id, length, offset] = [0, 6, 8, 10].map((field) => table.getUint16(at + field));
    if (id !== wanted || length > MAX_NAME) continue;
    const start = table.getUint16(4) + offset;
    const name = decodeAs(bytes.subarray(start, start + length), platform === 1 ? 'macintosh' : 'utf-16be');
    (platform === 3 ? windows : others).add(name.trim());
  }
  return [...(windows.size ? windows : others)];
}

/** The faces that answer to a name, the nearest in slant and weight first. The next one is tried for a missing glyph. */
export function rankFaces(faces: readonly Face[], wanted: { family: string; weight: number; italic: boolean }): Face[] {
  const name = wanted.family.replace(/^@/, '').toLowerCase();
  const among = (names: readonly string[]) => names.some((other) => other.toLowerCase() === name);
  // As in GDI and libass, the wrong slant counts for less than the step from regular to bold.
  const distance = (face: Face) =>
    among(face.families) ? Math.abs(face.weight - wanted.weight) + (face.italic === wanted.italic ? 0 : 15) : 0;
  return faces
    .filter((face) => among(face.families) || among(face.fullNames))
    .sort((a, b) => distance(a) - distance(b));
}

/** Tells a TrueType or OpenType font by its first bytes: the types that muxers give to attachments vary wildly. */
export function isFont(data: Uint8Array): boolean {
  return ['\0\x01\0\0', 'OTTO', 'true', 'ttcf'].includes(tagAt(data, 0));
}

import { readText, readUint } from '../../util/bytes.ts';
import type { TrackFlag, TrackTraits } from '../types.ts';
import { findBox, findBoxes } from './boxes.ts';
import { sampleEntryOf } from './track.ts';

/** The roles of DASH, which a `kind` box names. */
const ROLES: [role: string, flag: TrackFlag][] = [
  ['forced-subtitle', 'forced'],
  ['commentary', 'commentary'],
  ['caption', 'hearing-impaired'],
  ['description', 'visual-impaired'],
];
/** In the first byte of timed text's display flags. */
const ALL_SAMPLES_FORCED = 0x80;

const textOf = (bytes: Uint8Array) => new TextDecoder().decode(bytes).split('\0');

/** An ISO 639-2 code, packed as three letters of five bits each. */
function languageOf(trak: Uint8Array): string {
  const mdhd = findBox(trak, 'mdia/mdhd');
  const packed = readUint(mdhd, mdhd[0] ? 32 : 20, 2);
  const code = String.fromCharCode(...[10, 5, 0].map((shift) => 0x60 + ((packed >> shift) & 31)));
  return /^[a-z]{3}$/.test(code) ? code : 'und';
}

export function traitsOf(trak: Uint8Array): TrackTraits {
  const kinds = findBoxes(trak, 'udta/kind').map((kind) => textOf(kind.subarray(4))[1]);
  const entry = sampleEntryOf(trak);
  if (readText(entry, 4, 4) === 'tx3g' && entry[16] & ALL_SAMPLES_FORCED) kinds.push('forced-subtitle');
  return {
    language: textOf(findBox(trak, 'mdia/elng').subarray(4))[0] || languageOf(trak),
    label: textOf(findBox(trak, 'udta/name'))[0] || undefined,
    isDefault: (findBox(trak, 'tkhd')[3] & 1) === 1,
    flags: ROLES.filter(([role]) => kinds.includes(role)).map(([, flag]) => flag),
  };
}

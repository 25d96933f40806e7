import { viewOf } from '../util/bytes.ts';
import { crc32 } from '../util/crc32.ts';
import { packUint32s } from './layout.ts';
import type { Section } from './types.ts';

function bytesOf(field: string | number | Uint8Array): Uint8Array {
  if (typeof field === 'string') return new TextEncoder().encode(field);
  if (typeof field !== 'number') return field;
  const bytes = new Uint8Array(8);
  // Adding 0 turns -0 into 0, which is what an encoder that prefers integers stores.
  viewOf(bytes).setFloat64(0, field + 0, true);
  return bytes;
}

/**
 * The CRC-32 of a section's content, as docs/format.md defines it. It is taken over the values and not over their
 * encoding, so any MessagePack library can write a file, and a tool can add its own keys without knowing about it.
 */
export function checksumOf({ name, duration, source, fingerprint, tracks, fonts }: Section): number {
  const parameters = Object.entries(fingerprint.parameters).sort(([a], [b]) => (a < b ? -1 : 1));
  const fields = [
    name,
    duration,
    source?.file ?? '',
    source?.start ?? 0,
    fingerprint.name,
    parameters.length,
    ...parameters.flat(),
    tracks.length,
    ...tracks.flatMap((track) => [track.language, track.label ?? '', track.script]),
    fonts.length,
    ...fonts.flatMap((font) => [font.name, font.data]),
    packUint32s(fingerprint.codes),
  ];
  let crc = 0;
  for (const field of fields) {
    const bytes = bytesOf(field);
    crc = crc32(bytes, crc32(packUint32s([bytes.length]), crc));
  }
  return crc;
}

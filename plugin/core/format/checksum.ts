import { viewOf } from '../bytes.ts';
import { packUint32s } from './layout.ts';
import type { Section } from './types.ts';

/** CRC-32 as in zlib, bit-reversed. */
const CRC_POLYNOMIAL = 0xedb88320;

const CRC_TABLE = /* @__PURE__ */ Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? CRC_POLYNOMIAL : 0);
  return crc;
});

function updateCrc(crc: number, bytes: Uint8Array): number {
  for (let i = 0; i < bytes.length; i++) crc = (crc >>> 8) ^ CRC_TABLE[(crc ^ bytes[i]) & 0xff];
  return crc;
}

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
  let crc = -1;
  for (const field of fields) {
    const bytes = bytesOf(field);
    crc = updateCrc(updateCrc(crc, packUint32s([bytes.length])), bytes);
  }
  return ~crc >>> 0;
}

import { encode } from '@msgpack/msgpack';
// The package's main entry starts a worker on import; this file of it is synchronous.
import lzma from 'lzma-web/dist/lzma_worker.js';
import { concat } from '../util/bytes.ts';
import { DoukiError } from '../util/errors.ts';
import { checksumOf } from './checksum.ts';
import { FORMAT_VERSION, KEYS, MAGIC, MAX_UNPACKED_BYTES, packUint32s } from './layout.ts';
import { joinContainer, type KnownKeys, type Packed, PackedMap } from './message-pack.ts';
import { sectionProblem } from './section-rules.ts';
import type { Extensible, Section } from './types.ts';

/**
 * lzma-web's mode with a 1 MiB dictionary. Higher modes allocate 2 to 32 times the memory and search for longer,
 * for files within about 1% of this size.
 */
const LZMA_MODE = 4;

/** Packs bytes as a `.lzma` stream. */
export function encodeLzma(bytes: Uint8Array): Uint8Array {
  const stream = Uint8Array.from(lzma.compress(bytes, LZMA_MODE));
  // lzma-web writes both a size and an end marker, which older releases of xz refuse. Leave the size unknown, as xz does.
  return stream.fill(0xff, 5, 13);
}

/** Writes a `.douki` file. The same section always gives the same bytes. */
export function writeDouki(section: Section): Uint8Array {
  const problem = sectionProblem(section);
  if (problem) throw new DoukiError('invalid-argument', `the section cannot be written: ${problem}`);
  const { name, tracks, fonts, fingerprint } = section;
  // The bulk is measured first, to spare copying what will be refused.
  const bulk = [...tracks.map((track) => track.script), ...fonts.map((font) => font.data)];
  checkSize(
    name,
    bulk.reduce((size, part) => size + part.length, 0),
  );
  const metadata = packMetadata(section);
  const payload = concat([packUint32s([metadata.length]), metadata, packUint32s(fingerprint.codes)]);
  checkSize(name, payload.length);
  return concat([MAGIC, encodeLzma(payload)]);
}

function checkSize(name: string, size: number): void {
  if (size <= MAX_UNPACKED_BYTES) return;
  throw new DoukiError('too-large', `section "${name}" is larger than the 64 MiB that a .douki file holds`);
}

function packMetadata(section: Section): Packed {
  const { source, fingerprint } = section;
  const parameters = Object.entries(fingerprint.parameters).flatMap(([key, value]) => [pack(key), pack(value)]);
  const tracks = section.tracks.map((track) =>
    packMap(track, KEYS.track, {
      language: pack(track.language),
      label: typeof track.label === 'string' ? pack(track.label) : undefined,
      script: pack(track.script),
    }),
  );
  const fonts = section.fonts.map((font) => packMap(font, KEYS.font, { name: pack(font.name), data: pack(font.data) }));
  return packMap(section, KEYS.section, {
    version: pack(FORMAT_VERSION),
    name: pack(section.name),
    duration: pack(section.duration),
    source: source && packMap(source, KEYS.source, { file: pack(source.file), start: pack(source.start) }),
    fingerprinter: packMap(fingerprint, KEYS.fingerprinter, {
      name: pack(fingerprint.name),
      parameters: joinContainer('map', parameters),
    }),
    tracks: joinContainer('array', tracks),
    fonts: joinContainer('array', fonts),
    checksum: pack(checksumOf(section)),
  });
}

/** Half a surrogate pair has no UTF-8 form. It becomes U+FFFD here, as it does in the checksum. */
const pack = (value: string | number | Uint8Array): Packed =>
  encode(typeof value === 'string' ? value.replace(/\p{Surrogate}/gu, '\ufffd') : value);

function packMap<Keys extends KnownKeys>(
  { extra }: Extensible,
  keys: Keys,
  values: Record<Keys[number], Packed | undefined>,
): Packed {
  const known = Object.entries<Packed | undefined>(values).flatMap(([key, value]) => (value ? [pack(key), value] : []));
  return joinContainer('map', [...known, ...unknownEntries(extra, keys)]);
}

function unknownEntries(extra: Uint8Array | undefined, known: KnownKeys): Packed[] {
  try {
    return extra ? new PackedMap(extra, '"extra"').others(known) : [];
  } catch (cause) {
    throw new DoukiError('invalid-argument', 'the section cannot be written: "extra" is not a MessagePack map', {
      cause,
    });
  }
}

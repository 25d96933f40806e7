import { viewOf } from '../util/bytes.ts';

/** The first five bytes of every file: "DOUKI". */
export const MAGIC = /* @__PURE__ */ Uint8Array.of(0x44, 0x4f, 0x55, 0x4b, 0x49);

/** Raised only for a change that an older reader would misread. New keys do not raise it. */
export const FORMAT_VERSION = 1;

/** The most that a `.douki` file may unpack to, and the largest index. It bounds a viewer's memory. A judgement. */
export const MAX_UNPACKED_BYTES = 64 * 1024 * 1024;

/**
 * The longest section, in seconds. Matchers size their tables by it, so a tiny file must not claim years. A judgement.
 */
export const MAX_DURATION = 24 * 3600;

/**
 * The most tracks, fonts or parameters in one file. Real files have tens; this stops millions of empty ones. A
 * judgement.
 */
export const MAX_ITEMS = 4096;

/** The keys that this release knows in each map of the metadata. Any other goes to `extra`. */
export const KEYS = {
  section: ['version', 'name', 'duration', 'source', 'fingerprinter', 'tracks', 'fonts', 'checksum'],
  source: ['file', 'start'],
  fingerprinter: ['name', 'parameters'],
  track: ['language', 'label', 'script'],
  font: ['name', 'data'],
} as const;

/** The integers as little-endian bytes. */
export function packUint32s(values: ArrayLike<number>): Uint8Array {
  const bytes = new Uint8Array(values.length * 4);
  const view = viewOf(bytes);
  for (let i = 0; i < values.length; i++) view.setUint32(i * 4, values[i], true);
  return bytes;
}

export function unpackUint32s(bytes: Uint8Array): Uint32Array {
  const values = new Uint32Array(bytes.length / 4);
  const view = viewOf(bytes);
  for (let i = 0; i < values.length; i++) values[i] = view.getUint32(i * 4, true);
  return values;
}

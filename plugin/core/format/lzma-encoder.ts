// The package's main entry starts a worker on import; this file of it is synchronous.
import lzma from 'lzma-web/dist/lzma_worker.js';

/**
 * lzma-web's mode with a 1 MiB dictionary. Higher modes allocate 2 to 32 times the memory and search for longer,
 * for files within about 1% of this size.
 */
const MODE = 4;

/** Packs bytes as a `.lzma` stream. */
export function encodeLzma(bytes: Uint8Array): Uint8Array {
  const stream = Uint8Array.from(lzma.compress(bytes, MODE));
  // lzma-web writes both a size and an end marker, which older releases of xz refuse. Leave the size unknown, as xz does.
  return stream.fill(0xff, 5, 13);
}

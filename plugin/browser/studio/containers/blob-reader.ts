import type { Bytes } from '../../../core/util/bytes.ts';
import type { ByteSource } from '../../../core/containers/types.ts';
import { isFirefox } from '../../capture/browser.ts';

/** Bytes read at a time, a round figure. Each read is a trip to another process: small is slow, large costs memory. */
const WINDOW_SIZE = 4 << 20;
/** Windows kept: one for each track read at once, as they may lie far apart. More cost memory. A round figure. */
const MAX_WINDOWS = 4;

interface Window {
  start: number;
  bytes: Bytes;
}

/** A source with no buffer, for a few reads that lie far apart. */
export const unbufferedSource = (blob: Blob): ByteSource => ({
  size: blob.size,
  read: async (start, end) => new Uint8Array(await blob.slice(start, end).arrayBuffer()),
});

/** Small reads from a large file, one at a time, through a few windows: memory does not depend on the file's size. */
export class BlobReader implements ByteSource {
  /** The one used last comes first. */
  private readonly windows: Window[] = [];

  constructor(private readonly blob: Blob) {}

  get size(): number {
    return this.blob.size;
  }

  /** A copy of the bytes from `start` to `end`, or of as many as the file has. */
  async read(start: number, end: number): Promise<Bytes> {
    const copy = new Uint8Array(Math.max(0, Math.min(end, this.blob.size) - start));
    for (let done = 0; done < copy.length;) {
      const part = await this.peek(start + done, start + copy.length);
      copy.set(part, done);
      done += part.length;
    }
    return copy;
  }

  /** The first of the bytes from `start` to `end`, at least one, without a copy. They are valid until the next read. */
  async peek(start: number, end: number): Promise<Bytes> {
    const windowStart = start - (start % WINDOW_SIZE);
    const known = this.windows.findIndex((window) => window.start === windowStart);
    if (known !== 0) this.windows.unshift(known > 0 ? this.windows.splice(known, 1)[0] : await this.load(windowStart));
    return this.windows[0].bytes.subarray(start - windowStart, end - windowStart);
  }

  private async load(start: number): Promise<Window> {
    // Never detached in Chromium, which would keep the memory but stop counting it, and so put off collecting it.
    const [evicted] = this.windows.splice(MAX_WINDOWS - 1);
    const slice = this.blob.slice(start, start + WINDOW_SIZE);
    // A stream that fails does not say why, and the plain way then does.
    const reused = isFirefox() && (await readInto(evicted?.bytes.buffer, slice).catch(() => undefined));
    const bytes = reused || new Uint8Array(await slice.arrayBuffer());
    if (bytes.length < slice.size) throw new DOMException('the file has shrunk', 'NotReadableError');
    return { start, bytes };
  }
}

/**
 * In Firefox, reusing a buffer is three times as fast as `arrayBuffer()`, and leaves no garbage to swell the memory.
 */
async function readInto(spare: ArrayBuffer | undefined, blob: Blob): Promise<Bytes> {
  let buffer = spare && spare.byteLength >= blob.size ? spare : new ArrayBuffer(blob.size);
  const reader = blob.stream().getReader({ mode: 'byob' });
  for (let filled = 0; filled < blob.size;) {
    const { value, done } = await reader.read(new Uint8Array(buffer, filled, blob.size - filled));
    if (done) throw new Error('the stream ended early');
    buffer = value.buffer;
    filled += value.length;
  }
  await reader.cancel();
  return new Uint8Array(buffer, 0, blob.size);
}

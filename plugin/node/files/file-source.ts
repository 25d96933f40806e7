import { type FileHandle, open } from 'node:fs/promises';
import type { Bytes } from '../../core/util/bytes.ts';
import { shortfallOf } from '../../core/containers/shortfall.ts';
import type { Splice } from '../../core/containers/splice.ts';
import type { ByteSource } from '../../core/containers/types.ts';
import { DoukiError } from '../../core/util/errors.ts';
import { onFile } from './file-error.ts';

/** Bytes read or written at a time, a round figure: smaller costs system calls, and larger reads frames for nothing. */
const WINDOW_SIZE = 1 << 20;

/** Small reads from a large file through one window, so that memory does not depend on the file's size. */
export class FileSource implements ByteSource {
  readonly #window = new Uint8Array(WINDOW_SIZE);
  #held = { start: 0, end: 0 };
  readonly #path: string;
  readonly #handle: FileHandle;
  readonly #signal?: AbortSignal;

  constructor(
    path: string,
    handle: FileHandle,
    readonly size: number,
    signal?: AbortSignal,
  ) {
    this.#path = path;
    this.#handle = handle;
    this.#signal = signal;
  }

  async read(start: number, wantedEnd: number): Promise<Bytes> {
    const end = Math.min(wantedEnd, this.size);
    if (end <= start) return new Uint8Array();
    if (end - start > WINDOW_SIZE) return this.readInto(new Uint8Array(end - start), start);
    if (start < this.#held.start || end > this.#held.end) {
      this.#held = { start: 0, end: 0 };
      const { length } = await this.readInto(this.#window.subarray(0, this.size - start), start);
      this.#held = { start, end: start + length };
    }
    return this.#window.slice(start - this.#held.start, end - this.#held.start);
  }

  /** Fills `bytes` from the file, passing the window by. */
  async readInto(bytes: Bytes, start: number): Promise<Bytes> {
    for (let filled = 0; filled < bytes.length;) {
      this.#signal?.throwIfAborted();
      const { bytesRead } = await onFile(
        this.#path,
        this.#handle.read(bytes, filled, bytes.length - filled, start + filled),
      );
      if (!bytesRead) throw new DoukiError('io', 'the file shrank while it was being read', { url: this.#path });
      filled += bytesRead;
    }
    return bytes;
  }
}

/** Lends `work` a file to read, and closes it however the work ends. */
export async function withFileSource<T>(
  path: string,
  signal: AbortSignal | undefined,
  work: (source: FileSource) => Promise<T>,
): Promise<T> {
  const handle = await onFile(path, open(path));
  try {
    return await work(new FileSource(path, handle, (await handle.stat()).size, signal));
  } finally {
    await handle.close();
    // A reader may have taken the abort for a fault in the file.
    signal?.throwIfAborted();
  }
}

/** What to say of a media file that holds less than its header says. */
export const shortfallOfFile = (path: string, signal?: AbortSignal): Promise<string | undefined> =>
  onFile(path, withFileSource(path, signal, shortfallOf));

/** The bytes of a splice of `original`, in parts that are each valid until the next is asked for. */
export async function* bytesOfSplice({ pieces }: Splice, original: FileSource): AsyncGenerator<Uint8Array> {
  const buffer = new Uint8Array(WINDOW_SIZE);
  let filled = 0;
  for (const piece of pieces) {
    const { start, end } = piece instanceof Uint8Array ? { start: 0, end: piece.length } : piece;
    for (let at = start; at < end;) {
      const part = buffer.subarray(filled, filled + end - at);
      if (piece instanceof Uint8Array) part.set(piece.subarray(at, at + part.length));
      else await original.readInto(part, at);
      at += part.length;
      filled = (filled + part.length) % WINDOW_SIZE;
      if (!filled) yield buffer;
    }
  }
  yield buffer.subarray(0, filled);
}

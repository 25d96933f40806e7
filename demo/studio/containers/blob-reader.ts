/** Bytes read at a time. Larger windows mean fewer trips to the disk, and more garbage between collections. */
const WINDOW_SIZE = 1 << 20;

/** Small reads from a large file, through one window, so that memory does not depend on the file's size. */
export class BlobReader {
  private window = new Uint8Array();
  private windowStart = 0;

  constructor(readonly blob: Blob) {}

  /** A copy of the bytes from `start` to `end`, or of as many as the file has. */
  async read(start: number, end: number): Promise<Uint8Array<ArrayBuffer>> {
    const last = Math.min(end, this.blob.size);
    if (last <= start) return new Uint8Array();
    if (last - start > WINDOW_SIZE) return this.load(start, last);
    if (start < this.windowStart || last > this.windowStart + this.window.length) {
      release(this.window.buffer);
      this.window = await this.load(start, start + WINDOW_SIZE);
      this.windowStart = start;
    }
    return this.window.slice(start - this.windowStart, last - this.windowStart);
  }

  private async load(start: number, end: number): Promise<Uint8Array<ArrayBuffer>> {
    return new Uint8Array(await this.blob.slice(start, end).arrayBuffer());
  }
}

/** Frees a buffer now. A file is read faster than the garbage collector notices. */
export function release(buffer: ArrayBuffer & { transfer?(length: number): ArrayBuffer }): void {
  buffer.transfer?.(0);
}

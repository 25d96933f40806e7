/** Bytes read at a time. Larger windows mean fewer trips to the disk, and more garbage between collections. */
const WINDOW_SIZE = 4 << 20;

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
    if (!this.holds(start, last)) await this.moveWindow(start);
    return this.window.slice(start - this.windowStart, last - this.windowStart);
  }

  /** The bytes from `start` to `end` in parts, each of which is valid until the next is asked for. */
  async *stream(start: number, end: number): AsyncGenerator<Uint8Array<ArrayBuffer>> {
    for (let position = start; position < Math.min(end, this.blob.size);) {
      if (!this.holds(position, position + 1)) await this.moveWindow(position);
      const part = this.window.subarray(position - this.windowStart, end - this.windowStart);
      position += part.length;
      yield part;
    }
  }

  private holds(start: number, end: number): boolean {
    return start >= this.windowStart && end <= this.windowStart + this.window.length;
  }

  private async moveWindow(start: number): Promise<void> {
    release(this.window.buffer);
    this.window = await this.load(start, start + WINDOW_SIZE);
    this.windowStart = start;
  }

  private async load(start: number, end: number): Promise<Uint8Array<ArrayBuffer>> {
    return new Uint8Array(await this.blob.slice(start, end).arrayBuffer());
  }
}

/** Frees a buffer now. A file is read faster than the garbage collector notices. */
function release(buffer: ArrayBuffer & { transfer?(length: number): ArrayBuffer }): void {
  buffer.transfer?.(0);
}

import { type Bytes, concat } from '../util/bytes.ts';

/** Bytes that arrive in pieces of any size and are read in order. What is skipped is never copied or kept. */
export class ByteQueue {
  /** How many bytes have been skipped since the start. It may be ahead of those that have arrived. */
  position = 0;
  private chunks: Uint8Array[] = [];
  private arrived = 0;

  get length(): number {
    return Math.max(0, this.arrived - this.position);
  }

  push(bytes: Uint8Array): void {
    const skippedAhead = Math.max(0, this.position - this.arrived);
    this.arrived += bytes.length;
    if (bytes.length > skippedAhead) this.chunks.push(bytes.subarray(skippedAhead));
  }

  /** At least the next `count` bytes, or undefined if they have not all arrived. */
  peek(count: number): Uint8Array | undefined {
    if (count > this.length) return undefined;
    if (!this.chunks.length) return new Uint8Array();
    if (this.chunks[0].length < count) {
      let pieces = 0;
      let size = 0;
      while (size < count) size += this.chunks[pieces++].length;
      this.chunks.unshift(concat(this.chunks.splice(0, pieces)));
    }
    return this.chunks[0];
  }

  /** A copy of the next `count` bytes, which are then skipped; undefined if they have not all arrived. */
  take(count: number): Bytes | undefined {
    const bytes = this.peek(count)?.subarray(0, count);
    if (bytes) this.skip(count);
    return bytes && new Uint8Array(bytes);
  }

  skip(count: number): void {
    this.position += count;
    let left = count;
    while (this.chunks.length && this.chunks[0].length <= left) left -= this.chunks.shift()?.length ?? 0;
    if (this.chunks.length && left) this.chunks[0] = this.chunks[0].subarray(left);
  }

  /** Skips to the first place where the next `size` bytes pass `test`, and says whether there is one yet. */
  seek(size: number, test: (bytes: Uint8Array, at: number) => boolean): boolean {
    for (let bytes = this.peek(size); bytes; bytes = this.peek(size)) {
      let at = 0;
      while (at + size <= bytes.length && !test(bytes, at)) at++;
      this.skip(at);
      if (at + size <= bytes.length) return true;
    }
    return false;
  }
}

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
    const owed = Math.max(0, this.position - this.arrived);
    this.arrived += bytes.length;
    if (bytes.length > owed) this.chunks.push(bytes.subarray(owed));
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
  take(count: number): Uint8Array | undefined {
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

export function concat(parts: readonly ArrayLike<number>[]): Uint8Array<ArrayBuffer> {
  const whole = new Uint8Array(parts.reduce((size, part) => size + part.length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}

/** A big-endian unsigned integer. Bytes past the end count as 0. */
export function readUint(bytes: Uint8Array, at = 0, size = bytes.length): number {
  let value = 0;
  for (let i = at; i < at + size; i++) value = value * 256 + (bytes[i] ?? 0);
  return value;
}

export const readText = (bytes: Uint8Array, at: number, size: number) =>
  String.fromCharCode(...bytes.subarray(at, at + size));

export const textBytes = (text: string) => Array.from(text, (letter) => letter.charCodeAt(0));

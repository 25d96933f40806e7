import { BlobReader } from './blob-reader.ts';
import { concat, type Bytes } from './ebml.ts';
import type { Scratch } from './scratch.ts';

/** New bytes, or a range of the original file. */
export type Piece = Bytes | { start: number; end: number };

export const sizeOf = (piece: Piece) => (piece instanceof Uint8Array ? piece.length : piece.end - piece.start);

/** Ranges shorter than this are copied: a browser spends more than that on keeping track of a slice. */
const MIN_SLICE_SIZE = 4096;

/** A file in the making, of new bytes and ranges of an original. The ranges stay on disk, so its size costs nothing. */
export class Splice {
  readonly pieces: Piece[] = [];
  size = 0;

  add(piece: Piece): void {
    this.size += sizeOf(piece);
    const last = this.pieces.at(-1);
    if (piece instanceof Uint8Array) this.pieces.push(piece);
    else if (last && !(last instanceof Uint8Array) && last.end === piece.start) last.end = piece.end;
    else this.pieces.push({ start: piece.start, end: piece.end });
  }

  addAll(other: Splice): void {
    for (const piece of other.pieces) this.add(piece);
  }

  /** Writes it out in full. */
  async copyTo(scratch: Scratch, original: Blob, onProgress: (fraction: number) => void): Promise<Blob> {
    let written = 0;
    const write = (bytes: Bytes) => {
      scratch.write(bytes);
      onProgress((written += bytes.length) / this.size);
    };
    const reader = new BlobReader(original);
    for (const piece of this.pieces) {
      const end = written + sizeOf(piece);
      while (written < end) {
        write(piece instanceof Uint8Array ? piece : await reader.peek(piece.end - (end - written), piece.end));
      }
    }
    return scratch.finish();
  }

  /** A blob that refers to the original. */
  async toBlob(original: Blob): Promise<Blob> {
    const parts: BlobPart[] = [];
    let run: Uint8Array[] = [];
    for (const piece of this.pieces) {
      if (piece instanceof Uint8Array) {
        run.push(piece);
        continue;
      }
      const slice = original.slice(piece.start, piece.end);
      if (slice.size < MIN_SLICE_SIZE) {
        run.push(new Uint8Array(await slice.arrayBuffer()));
      } else {
        parts.push(concat(run), slice);
        run = [];
      }
    }
    return new Blob([...parts, concat(run)], { type: 'application/octet-stream' });
  }
}

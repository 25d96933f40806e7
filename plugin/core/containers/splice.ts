import type { Bytes } from '../util/bytes.ts';

/** New bytes, or a range of the original file. */
export type Piece = Bytes | { start: number; end: number };

export const sizeOf = (piece: Piece) => (piece instanceof Uint8Array ? piece.length : piece.end - piece.start);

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
}

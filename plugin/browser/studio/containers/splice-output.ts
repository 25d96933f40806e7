import { type Bytes, concat } from '../../../core/util/bytes.ts';
import { sizeOf, type Splice } from '../../../core/containers/splice.ts';
import { BlobReader } from './blob-reader.ts';
import type { Scratch } from './scratch.ts';

/** Ranges shorter than this are copied: each slice costs the browser bookkeeping. Chosen, not measured. */
const MIN_SLICE_SIZE = 4096;

/** Writes it out in full. */
export async function writeSplice(
  splice: Splice,
  scratch: Scratch,
  original: Blob,
  onProgress: (fraction: number) => void,
): Promise<Blob> {
  let written = 0;
  const write = (bytes: Bytes) => {
    scratch.write(bytes);
    onProgress((written += bytes.length) / splice.size);
  };
  const reader = new BlobReader(original);
  for (const piece of splice.pieces) {
    const end = written + sizeOf(piece);
    while (written < end) {
      write(piece instanceof Uint8Array ? piece : await reader.peek(piece.end - (end - written), piece.end));
    }
  }
  return scratch.finish();
}

/** A blob that refers to the original. */
export async function spliceToBlob(splice: Splice, original: Blob): Promise<Blob> {
  const parts: BlobPart[] = [];
  let run: Uint8Array[] = [];
  for (const piece of splice.pieces) {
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

import { MAX_BLOCK_PEAKS } from '../block.ts';
import { emptyIndex, type IndexPlan, LOOK_AHEAD, SLICE } from '../pair-index.ts';
import { instantiateKernel } from '../simd-kernel.ts';
import { cellsOf, fullestBucket, MAX_BUSY_CELLS, type Voter } from './voter.ts';

interface Functions extends Pick<Voter, 'pair' | 'vote'> {
  useIndex(present: number, firsts: number, positions: number, cells: number, mask: number, fullest: number): void;
  count(peaks: number): void;
  accumulate(buckets: number): void;
  file(peaks: number, origin: number): void;
  gather(length: number, offset: number, grade: number, count: number): number;
}

/** Each voter has an instance of its own, so that its index is freed with it. Throws if it cannot run. */
export function createSimdVoter(plan: IndexPlan): Voter {
  const bytes = Object.values(plan.lengths).reduce((sum, length) => sum + 4 * length, cellsOf(plan.origins));
  const { wasm, buffer, heap, addressOf, floats } = instantiateKernel<Functions>(bytes);
  let free = heap;
  const index = emptyIndex(plan, (length) => {
    const table = new Int32Array(buffer, free, length);
    free += table.byteLength;
    return table;
  });
  const { present, firsts, positions, mask } = index;
  wasm.useIndex(present.byteOffset, firsts.byteOffset, positions.byteOffset, free, mask, fullestBucket(index));
  const [frames, bins, grades] = ['heardFrames', 'heardBins', 'heardGrades'].map((name) =>
    floats(name, MAX_BLOCK_PEAKS),
  );
  const codes = new Uint32Array(buffer, addressOf('sliceCodes'), 2 * (SLICE + LOOK_AHEAD));

  /** Returns the number of its peaks. */
  function copyIn(slice: Uint32Array): number {
    codes.set(slice);
    return slice.length / 2;
  }

  return {
    index,
    filer: {
      count: (slice) => wasm.count(copyIn(slice)),
      accumulate: () => wasm.accumulate(firsts.length),
      file: (slice, origin) => wasm.file(copyIn(slice), origin),
    },
    leaders: new Int32Array(buffer, addressOf('leaders'), 4 * MAX_BUSY_CELLS),
    gather(block, offset, grade, count) {
      frames.set(block.frames);
      bins.set(block.bins);
      grades.set(block.grades);
      return wasm.gather(block.frames.length, offset, grade, count);
    },
    pair: wasm.pair,
    vote: wasm.vote,
  };
}

// The kernel searches a table that it makes from a block and the edges of its neighbours. Tables are written one after
// another round a ring of memory, and one that has been overwritten or is out of date is made again.
import { BLOCK, type Block, MAX_BLOCK_PEAKS } from '../block.ts';
import { instantiateKernel } from '../simd-kernel.ts';
import { DENSITY_FLOOR, FRAME_PROFILE, FRAME_TAPS, STEP_PROFILE, STEP_TAPS } from './density.ts';
import { EDGE_FRAMES, type HitFinder, LEVELS, MAX_SOUGHT, type PeakHits, STEPS, SURVIVALS } from './hit-finder.ts';
import { IN_FREQUENCY, IN_TIME, SALIENCE } from './peak-error.ts';

interface Functions {
  startTable(address: number, count: number): void;
  addToTable(from: number, to: number, offset: number): void;
  finishTable(analysed: number, densityFloor: number): void;
  findHits(address: number, count: number): void;
}

/** A table is about 4.7 KB, so this has room for all the blocks that a matcher holds. */
const RING_BYTES = 6 << 20;

/** As kernel/table.ts lays it out, rounded up to whole vectors. */
const tableBytes = (peaks: number): number =>
  (4 * (STEP_PROFILE + FRAME_PROFILE) + 2 * (BLOCK + 2 * EDGE_FRAMES + 2) + 5 * peaks + 15) & ~15;

interface Table {
  /** Bytes that had gone round the ring before it. */
  position: number;
  /** The revisions of the blocks that it was made from. */
  before: number | undefined;
  own: number;
  after: number | undefined;
}

/** Throws if it cannot run. */
export function createSimdFinder(): HitFinder {
  // A table may start at the very end of the ring.
  const { wasm, buffer, heap, addressOf, floats } = instantiateKernel<Functions>(
    RING_BYTES + tableBytes(2 * MAX_BLOCK_PEAKS),
  );
  const { startTable, addToTable, finishTable, findHits } = wasm;
  const constants = { salience: SALIENCE, inTime: IN_TIME, inFrequency: IN_FREQUENCY };
  for (const [name, values] of Object.entries({ ...constants, frameTaps: FRAME_TAPS, stepTaps: STEP_TAPS })) {
    floats(name, values.length).set(values);
  }
  new Float64Array(buffer, addressOf('survivals'), LEVELS).set(SURVIVALS);
  const [frames, bins, grades] = ['heardFrames', 'heardBins', 'heardGrades'].map((name) =>
    floats(name, MAX_BLOCK_PEAKS),
  );
  const hits: PeakHits = {
    count: 0,
    frames: floats('hitFrames', MAX_SOUGHT),
    bins: floats('hitBins', MAX_SOUGHT),
    cells: new Uint16Array(buffer, addressOf('hitCells'), 2 * MAX_SOUGHT),
    ratios: floats('ratios', MAX_SOUGHT),
    frameErrors: floats('frameErrors', MAX_SOUGHT),
    binErrors: floats('binErrors', MAX_SOUGHT),
    likelihoods: new Float64Array(buffer, addressOf('likelihoods'), STEPS * LEVELS),
  };
  const tables = new WeakMap<Block, Table>();
  let written = 0;

  function add(block: Block, from: number, to: number, offset: number): void {
    frames.set(block.frames);
    bins.set(block.bins);
    grades.set(block.grades);
    addToTable(from, to, offset);
  }

  function makeTable(before: Block | undefined, block: Block, after: Block | undefined): Table {
    const [edge, beforeEnd] = before ? [before.firsts[BLOCK - EDGE_FRAMES], before.frames.length] : [0, 0];
    const afterEnd = after?.firsts[EDGE_FRAMES] ?? 0;
    const count = beforeEnd - edge + block.frames.length + afterEnd;
    const table = { position: written, before: before?.revision, own: block.revision, after: after?.revision };
    startTable(heap + (written % RING_BYTES), count);
    if (before) add(before, edge, beforeEnd, -BLOCK);
    add(block, 0, block.frames.length, 0);
    if (after) add(after, 0, afterEnd, BLOCK);
    finishTable(block.analysedFrames, DENSITY_FLOOR);
    written += tableBytes(count);
    tables.set(block, table);
    return table;
  }

  function search(before: Block | undefined, block: Block, after: Block | undefined): void {
    const known = tables.get(block);
    const isCurrent =
      known?.own === block.revision &&
      known.before === before?.revision &&
      known.after === after?.revision &&
      written - known.position <= RING_BYTES;
    const { position } = isCurrent ? known : makeTable(before, block, after);
    findHits(heap + (position % RING_BYTES), hits.count);
  }

  return { hits, search };
}

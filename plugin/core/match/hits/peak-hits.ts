// Verify: each of a section's peaks is looked for where an alignment puts it. Its likelihood ratio is the salience
// found there over the salience that chance would put there, so it averages 1 on unrelated audio, whatever its density.
import { BINS, STEPS_PER_BIN } from '../../fingerprint/grid.ts';
import { sectionFrameAt, type Alignment } from '../alignment.ts';
import { BLOCK, type Block, type Blocks } from '../block.ts';
import type { Reference } from '../reference.ts';
import { type HitFinder, MAX_SOUGHT, type PeakHits } from './hit-finder.ts';
import { plainFinder } from './plain-finder.ts';
import { createSimdFinder } from './simd-finder.ts';

/** A directory has an entry for every 16 frames, which hold about seven peaks. */
const DIRECTORY_SHIFT = 4;
/** These are reckoned here since V8 loads an imported constant anew each time, and divides by it slowly. */
const END_FRAME = BLOCK - 0.5;
const END_STEP = BINS * STEPS_PER_BIN;
const BINS_PER_STEP = 1 / STEPS_PER_BIN;

let fastest: HitFinder | undefined;

/** The SIMD finder where it is wanted and can run, and otherwise the plain one. */
export function finderFor(wasm: boolean): HitFinder {
  if (!wasm) return plainFinder;
  try {
    return (fastest ??= createSimdFinder());
  } catch {
    return (fastest = plainFinder);
  }
}

function directoryOf(codes: Uint32Array): Int32Array {
  const directory = new Int32Array(((codes[codes.length - 2] ?? 0) >> DIRECTORY_SHIFT) + 1);
  for (let i = 0, entry = 0; i < codes.length; i += 2) {
    while (entry <= codes[i] >> DIRECTORY_SHIFT) directory[entry++] = i;
  }
  return directory;
}

/** The index in `codes` of the first peak at or after a frame. */
function firstPeakFrom(reference: Reference, frame: number): number {
  const { codes } = reference;
  const directory = (reference.directory ??= directoryOf(codes));
  if (frame >= directory.length << DIRECTORY_SHIFT) return codes.length;
  let i = frame > 0 ? directory[frame >> DIRECTORY_SHIFT] : 0;
  while (i < codes.length && codes[i] < frame) i += 2;
  return i;
}

/** Lists the section's peaks that fall on analysed frames of a block, which starts at section frame `origin`. */
function place({ reference, rate, pitch }: Alignment, origin: number, { analysed }: Block, hits: PeakHits): void {
  const { codes } = reference;
  const { frames, bins, cells } = hits;
  let count = 0;
  for (let i = firstPeakFrom(reference, origin - rate / 2); i < codes.length && count < MAX_SOUGHT; i += 2) {
    const frame = (codes[i] - origin) / rate;
    if (frame >= END_FRAME) break;
    const step = codes[i + 1] * pitch;
    const nearest = (frame + 0.5) | 0;
    if (!analysed[nearest] || step >= END_STEP) continue;
    frames[count] = frame;
    bins[count] = step * BINS_PER_STEP;
    cells[2 * count] = nearest;
    cells[2 * count + 1] = (step + 0.5) | 0;
    count++;
  }
  hits.count = count;
}

/** How the section's peaks were heard in block `number`, if that is held. The next call overwrites the result. */
export function findHits(alignment: Alignment, blocks: Blocks, number: number): PeakHits | undefined {
  const block = blocks.get(number);
  if (!block) return;
  const { hits, search } = finderFor(block.wasm);
  place(alignment, sectionFrameAt(alignment, number * BLOCK), block, hits);
  search(blocks.get(number - 1), block, blocks.get(number + 1));
  return hits;
}

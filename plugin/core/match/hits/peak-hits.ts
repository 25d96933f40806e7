// Verify: each of a section's peaks is looked for where an alignment puts it. Its likelihood ratio is the salience
// found there over the salience that chance would put there, so it averages 1 on unrelated audio, whatever its density.
import { BINS, STEPS_PER_BIN } from '../../fingerprint/grid.ts';
import { sectionFrameAt, type Alignment } from '../alignment.ts';
import { BLOCK, type Block, type Blocks } from '../block.ts';
import { type HitFinder, MAX_SOUGHT, type PeakHits } from './hit-finder.ts';
import { plainFinder } from './plain-finder.ts';
import { createSimdFinder } from './simd-finder.ts';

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

/** The index in `codes` of the first peak at or after a frame. It is branchless, since each step is unpredictable. */
function firstPeakFrom(codes: Uint32Array, frame: number): number {
  let low = 0;
  for (let left = codes.length >> 1; left > 0; left >>= 1) {
    low += ((left + 1) >> 1) * +(codes[2 * (low + ((left - 1) >> 1))] < frame);
  }
  return 2 * low;
}

/** Lists the section's peaks that fall on analysed frames of a block, which starts at section frame `origin`. */
function place({ reference, rate, pitch }: Alignment, origin: number, { analysed }: Block, hits: PeakHits): void {
  const { codes } = reference;
  const { frames, bins, cells } = hits;
  let count = 0;
  for (let i = firstPeakFrom(codes, origin - rate / 2); i < codes.length && count < MAX_SOUGHT; i += 2) {
    const frame = (codes[i] - origin) / rate;
    if (frame >= BLOCK - 0.5) break;
    const step = codes[i + 1] * pitch;
    if (!analysed[(frame + 0.5) | 0] || step >= BINS * STEPS_PER_BIN) continue;
    frames[count] = frame;
    bins[count] = step / STEPS_PER_BIN;
    cells[2 * count] = frame + 0.5;
    cells[2 * count + 1] = step + 0.5;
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

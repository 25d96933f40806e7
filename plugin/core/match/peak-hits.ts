// Verify: each of a section's peaks is looked for where an alignment puts it. Its likelihood ratio is the salience
// found there over the salience that chance would put there, so it averages 1 on unrelated audio, whatever its density.
import { BINS, STEPS_PER_BIN } from '../fingerprint/grid.ts';
import { firstWhere } from '../fingerprint/ranges.ts';
import { sectionFrameAt, type Alignment } from './alignment.ts';
import { BLOCK, type Block, type Blocks } from './block.ts';
import { frequencyErrorDensity, timeErrorDensity, MAX_ERROR, SALIENCE } from './peak-error.ts';

/**
 * A single hit can be no more than this many times likelier than chance, however bare its surroundings. Tuned on the
 * song corpora.
 */
const MAX_RATIO = 60;

/** A checked section has no more peaks than this in the frames that one block can cover. */
const MAX_PEAKS_IN_BLOCK = 2048;

/** How each of the section's peaks in one block was heard. Every call of `findHits` reuses these arrays. */
export const peakHits = {
  /** Where the alignment puts the peak, from the block's first frame. */
  frames: new Float32Array(MAX_PEAKS_IN_BLOCK),
  bins: new Float32Array(MAX_PEAKS_IN_BLOCK),
  /** 0 for a miss. */
  ratios: new Float32Array(MAX_PEAKS_IN_BLOCK),
  /** How far from that place the likeliest heard peak lay. */
  frameErrors: new Float32Array(MAX_PEAKS_IN_BLOCK),
  binErrors: new Float32Array(MAX_PEAKS_IN_BLOCK),
};

/** Looks for peak `n` in a block that starts `offset` frames after its own, and keeps the best hit so far. */
function searchBlock({ frames, bins, grades, firsts }: Block, offset: number, n: number): void {
  const frame = peakHits.frames[n] - offset;
  const bin = peakHits.bins[n];
  const end = firsts[Math.max(0, Math.min(BLOCK, (frame + MAX_ERROR.frames + 1.5) | 0))];
  for (let i = firsts[Math.max(0, Math.min(BLOCK, (frame - MAX_ERROR.frames + 0.5) | 0))]; i < end; i++) {
    const binError = bins[i] - bin;
    if (Math.abs(binError) >= MAX_ERROR.bins) continue;
    const frameError = frames[i] - frame;
    if (Math.abs(frameError) >= MAX_ERROR.frames) continue;
    const found = SALIENCE[grades[i] | 0] * timeErrorDensity(frameError) * frequencyErrorDensity(binError);
    if (found <= peakHits.ratios[n]) continue;
    peakHits.ratios[n] = found;
    peakHits.frameErrors[n] = frameError;
    peakHits.binErrors[n] = binError;
  }
}

/** Fills `peakHits` with the section's peaks that fall on analysed frames of block `number`, and counts them. */
export function findHits(alignment: Alignment, blocks: Blocks, number: number): number {
  const block = blocks.get(number);
  if (!block) return 0;
  const { frames, bins, ratios } = peakHits;
  const { rate, pitch } = alignment;
  const { codes } = alignment.reference;
  const before = blocks.get(number - 1);
  const after = blocks.get(number + 1);
  const origin = sectionFrameAt(alignment, number * BLOCK);
  let count = 0;
  for (let i = 2 * firstPeakFrom(codes, origin - rate / 2); i < codes.length && count < MAX_PEAKS_IN_BLOCK; i += 2) {
    const frame = (codes[i] - origin) / rate;
    if (frame >= BLOCK - 0.5) break;
    const step = codes[i + 1] * pitch;
    if (!block.analysed[(frame + 0.5) | 0] || step >= BINS * STEPS_PER_BIN) continue;
    frames[count] = frame;
    bins[count] = step / STEPS_PER_BIN;
    ratios[count] = 0;
    searchBlock(block, 0, count);
    if (before && frame < MAX_ERROR.frames) searchBlock(before, -BLOCK, count);
    if (after && frame > BLOCK - 1 - MAX_ERROR.frames) searchBlock(after, BLOCK, count);
    if (ratios[count]) {
      const { byStep, byFrame } = block.density;
      ratios[count] = Math.min(MAX_RATIO, ratios[count] / (byStep[(step + 0.5) | 0] * byFrame[(frame + 0.5) | 0]));
    }
    count++;
  }
  return count;
}

const firstPeakFrom = (codes: Uint32Array, frame: number): number =>
  firstWhere(codes.length >> 1, (i) => codes[2 * i] >= frame);

// Verify: each of a section's peaks is looked for where an alignment puts it. Its likelihood ratio is the salience
// found there over the salience that chance would put there, so it averages 1 on unrelated audio, whatever its density.
import { BINS, STEPS_PER_BIN } from '../fingerprint/grid.ts';
import { firstWhere } from '../fingerprint/ranges.ts';
import { sectionFrameAt, type Alignment } from './alignment.ts';
import { BLOCK, type Block, type Blocks } from './block.ts';
import { nearInFrequency, nearInTime, REACH, SALIENCE } from './closeness.ts';

/** A single hit can be no more than this many times likelier than chance, however bare its surroundings. */
const MAX_RATIO = 60;

/** A checked section has no more peaks than this in the frames that one block can cover. */
const MAX_SIGHTINGS = 2048;

/** How each of the section's peaks in one block was heard. Every call of `sight` reuses these arrays. */
export const sightings = {
  /** Where the alignment puts the peak, from the block's first frame. */
  frames: new Float32Array(MAX_SIGHTINGS),
  bins: new Float32Array(MAX_SIGHTINGS),
  /** 0 for a miss. */
  ratios: new Float32Array(MAX_SIGHTINGS),
  /** How far from that place the likeliest heard peak lay. */
  frameErrors: new Float32Array(MAX_SIGHTINGS),
  binErrors: new Float32Array(MAX_SIGHTINGS),
};

/** Looks for sighting `n` in a block that starts `offset` frames after its own, and keeps the best hit so far. */
function lookIn({ frames, bins, grades, firsts }: Block, offset: number, n: number): void {
  const frame = sightings.frames[n] - offset;
  const bin = sightings.bins[n];
  const end = firsts[Math.max(0, Math.min(BLOCK, (frame + REACH.frames + 1.5) | 0))];
  for (let i = firsts[Math.max(0, Math.min(BLOCK, (frame - REACH.frames + 0.5) | 0))]; i < end; i++) {
    const binError = bins[i] - bin;
    if (Math.abs(binError) >= REACH.bins) continue;
    const frameError = frames[i] - frame;
    if (Math.abs(frameError) >= REACH.frames) continue;
    const found = SALIENCE[grades[i] | 0] * nearInTime(frameError) * nearInFrequency(binError);
    if (found <= sightings.ratios[n]) continue;
    sightings.ratios[n] = found;
    sightings.frameErrors[n] = frameError;
    sightings.binErrors[n] = binError;
  }
}

/** Fills `sightings` with the section's peaks that fall on analysed frames of block `number`, and counts them. */
export function sight(alignment: Alignment, blocks: Blocks, number: number): number {
  const block = blocks.get(number);
  if (!block) return 0;
  const { frames, bins, ratios } = sightings;
  const { rate, pitch } = alignment;
  const { codes } = alignment.reference;
  const before = blocks.get(number - 1);
  const after = blocks.get(number + 1);
  const origin = sectionFrameAt(alignment, number * BLOCK);
  let count = 0;
  for (let i = 2 * firstPeakFrom(codes, origin - rate / 2); i < codes.length && count < MAX_SIGHTINGS; i += 2) {
    const frame = (codes[i] - origin) / rate;
    if (frame >= BLOCK - 0.5) break;
    const step = codes[i + 1] * pitch;
    if (!block.analysed[(frame + 0.5) | 0] || step >= BINS * STEPS_PER_BIN) continue;
    frames[count] = frame;
    bins[count] = step / STEPS_PER_BIN;
    ratios[count] = 0;
    lookIn(block, 0, count);
    if (before && frame < REACH.frames) lookIn(before, -BLOCK, count);
    if (after && frame > BLOCK - 1 - REACH.frames) lookIn(after, BLOCK, count);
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

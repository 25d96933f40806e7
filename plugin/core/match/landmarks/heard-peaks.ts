import { RangeSet } from '../../time/ranges.ts';
import { BINS, frameOf, peakAt } from './grid.ts';

/** Frames in a block, the unit of storage and of search: three seconds. */
export const BLOCK_FRAMES = 256;
/** Frames that may be lost between two streams without that counting as a gap. Set by judgement. */
const SEAM_FRAMES = 4;
/** A heard peak answers a section's if it is this near, in frames and in bins. Set by judgement. */
const FRAME_TOLERANCE = 1.5;
const BIN_TOLERANCE = 1;
/** Frames on either side whose peaks tell how often a bin is hit by chance. Set by judgement. */
const SURROUNDINGS = 256;

export const blockOf = (frame: number): number => Math.floor(frame / BLOCK_FRAMES);

/** What was heard at a place where a section has a peak. */
export interface Probe {
  /** The frame of the nearest peak there, if there is one. */
  frame: number | undefined;
  /** The probability of a peak there by chance, going by how busy those bins and those frames are. */
  chance: number;
}

/** The peaks of everything heard, on the frames of media time. A second takes about 200 bytes. */
export class HeardPeaks {
  /** The frames that have been fingerprinted. */
  readonly frames = new RangeSet(SEAM_FRAMES);
  /** The blocks that have changed since their reader last cleared them. */
  readonly changed = new Set<number>();
  /** Each block's peaks, counted from its first frame. */
  private readonly blocks = new Map<number, number[]>();

  cover(start: number, end: number): void {
    if (start >= end) return;
    this.frames.add(start, end);
    for (let block = blockOf(start); block <= blockOf(end - 1); block++) this.changed.add(block);
  }

  add(peak: number): void {
    if (!this.frames.around(frameOf(peak))) return;
    const block = blockOf(frameOf(peak));
    const peaks = this.blocks.get(block) ?? [];
    const local = peak - peakAt(block * BLOCK_FRAMES, 0);
    if (!peaks.includes(local)) peaks.push(local);
    this.blocks.set(block, peaks);
  }

  /** A block's peaks, in order of time. */
  inBlock(block: number): number[] {
    return (this.blocks.get(block) ?? []).map((local) => local + peakAt(block * BLOCK_FRAMES, 0)).sort((a, b) => a - b);
  }

  probe(frame: number, bin: number): Probe {
    let nearest = Infinity;
    const counts = { around: 1, inBins: 1, inFrames: 0 };
    for (let block = blockOf(frame - SURROUNDINGS); block <= blockOf(frame + SURROUNDINGS); block++) {
      const origin = block * BLOCK_FRAMES - frame;
      for (const local of this.blocks.get(block) ?? []) {
        const distance = origin + Math.floor(local / BINS);
        if (Math.abs(distance) > SURROUNDINGS) continue;
        const inBins = Math.abs((local % BINS) - bin) <= BIN_TOLERANCE;
        const inFrames = Math.abs(distance) <= FRAME_TOLERANCE;
        counts.around++;
        if (inBins && inFrames) nearest = Math.abs(distance) < Math.abs(nearest) ? distance : nearest;
        else if (inBins) counts.inBins++;
        else if (inFrames) counts.inFrames++;
      }
    }
    // Peaks crowd onto beats, so two songs at one tempo agree far more often than their average density suggests.
    const shareOfFrames = Math.max(FRAME_TOLERANCE / SURROUNDINGS, counts.inFrames / counts.around);
    return { frame: nearest === Infinity ? undefined : frame + nearest, chance: counts.inBins * shareOfFrames };
  }

  forget(start: number, end: number): void {
    this.frames.remove(start, end);
    for (const [block, peaks] of this.blocks) {
      if (block < blockOf(start) || block > blockOf(end)) continue;
      const kept = peaks.filter((local) => this.frames.around(block * BLOCK_FRAMES + frameOf(local)));
      if (kept.length) this.blocks.set(block, kept);
      else this.blocks.delete(block);
    }
  }
}

import { BINS, FRAMES_PER_SECOND, STEPS_PER_BIN } from '../fingerprint/grid.ts';
import { type PeakBatch, POWER_FLOOR } from '../fingerprint/peaks.ts';
import { firstWhere } from '../fingerprint/ranges.ts';
import { frequencyErrorDensity, timeErrorDensity, MAX_ERROR, SALIENCE } from './peak-error.ts';

/** Frames in a block, about a second: the unit in which heard audio is stored, scored and dropped. */
export const BLOCK = 64;
export const BLOCK_SECONDS = BLOCK / FRAMES_PER_SECOND;

/**
 * The share of a block's mean density that is granted everywhere, so that a lone peak cannot prove too much. Tuned on
 * the song corpora.
 */
const DENSITY_FLOOR = 0.3;

/** Frames over which the level is measured: 64 ms, short enough to fall into the gaps between words. */
export const LEVEL_FRAMES = 4;

const NONE = new Float32Array();

/** How likely a hit is by chance, as byStep[frequency step] × byFrame[frame]. */
export interface Density {
  byStep: Float32Array;
  byFrame: Float32Array;
}

/** The heard peaks of BLOCK frames, in order of frame. */
export class Block {
  /** Counted from the block's first frame. */
  frames = NONE;
  bins = NONE;
  grades = NONE;
  /** The index of the first peak at or after each frame. */
  readonly firsts = new Uint16Array(BLOCK + 1);
  /** 1 for each frame that was analysed. */
  readonly analysed = new Uint8Array(BLOCK);
  private readonly energies = new Float32Array(BLOCK);
  private cachedDensity?: Density;
  private cachedLevels?: Float32Array;

  /** Replaces frames [from, to) with those of a batch, whose first frame is `shift` after the block's. */
  write(from: number, to: number, batch?: PeakBatch, shift = 0): void {
    const { firsts } = this;
    const head = firsts[from];
    const tail = firsts[to];
    const first = batch ? indexOfFrame(batch, from - shift) : 0;
    const last = batch ? indexOfFrame(batch, to - shift) : 0;
    const count = this.frames.length - (tail - head) + (last - first);
    const memory = new ArrayBuffer(3 * count * Float32Array.BYTES_PER_ELEMENT);
    const splice = (old: Float32Array, added: Float32Array, place: number) => {
      const list = new Float32Array(memory, place * count * Float32Array.BYTES_PER_ELEMENT, count);
      if (head) list.set(old.subarray(0, head));
      list.set(added.subarray(first, last), head);
      if (tail < old.length) list.set(old.subarray(tail), head + last - first);
      return list;
    };
    const frames = (this.frames = splice(this.frames, batch?.frames ?? NONE, 0));
    this.bins = splice(this.bins, batch?.bins ?? NONE, 1);
    this.grades = splice(this.grades, batch?.grades ?? NONE, 2);
    for (let i = head; i < head + last - first; i++) frames[i] += shift;
    this.cachedDensity = this.cachedLevels = undefined;
    for (let frame = 0, i = 0; frame <= BLOCK; frame++) {
      while (i < count && frames[i] < frame - 0.5) i++;
      firsts[frame] = i;
    }
    if (batch) this.energies.set(batch.energies.subarray(from - shift, to - shift), from);
    else this.energies.fill(0, from, to);
    this.analysed.fill(batch ? 1 : 0, from, to);
  }

  get isEmpty(): boolean {
    return !this.analysed.includes(1);
  }

  /**
   * A held note makes peaks all along one frequency, and a drum beat all along one frame. Any music in that key or
   * rhythm would hit those, so chance is reckoned from both profiles of the block's own peaks.
   */
  get density(): Density {
    return (this.cachedDensity ??= this.measureDensity());
  }

  /** The power of each LEVEL_FRAMES, in dB. */
  get levels(): Float32Array {
    if (this.cachedLevels) return this.cachedLevels;
    const levels = new Float32Array(BLOCK / LEVEL_FRAMES);
    for (let slot = 0; slot < levels.length; slot++) {
      let power = POWER_FLOOR;
      for (let i = 0; i < LEVEL_FRAMES; i++) power += this.energies[slot * LEVEL_FRAMES + i];
      levels[slot] = 10 * Math.log10(power);
    }
    return (this.cachedLevels = levels);
  }

  private measureDensity(): Density {
    const { frames, bins, grades } = this;
    const both = new Float32Array(BLOCK + 1 + BINS * STEPS_PER_BIN + 1);
    const byFrame = both.subarray(0, BLOCK + 1);
    const byStep = both.subarray(BLOCK + 1);
    const analysed = this.analysed.reduce((sum, one) => sum + one);
    let total = 0;
    for (let i = 0; i < frames.length; i++) {
      const salience = SALIENCE[grades[i] | 0];
      total += salience;
      const lastStep = Math.min(byStep.length - 1, (bins[i] + MAX_ERROR.bins) * STEPS_PER_BIN);
      for (let step = Math.max(0, Math.ceil((bins[i] - MAX_ERROR.bins) * STEPS_PER_BIN)); step <= lastStep; step++) {
        byStep[step] += salience * frequencyErrorDensity(step / STEPS_PER_BIN - bins[i]);
      }
      const lastFrame = Math.min(BLOCK, frames[i] + MAX_ERROR.frames);
      for (let frame = Math.max(0, Math.ceil(frames[i] - MAX_ERROR.frames)); frame <= lastFrame; frame++) {
        byFrame[frame] += salience * timeErrorDensity(frame - frames[i]);
      }
    }
    total = Math.max(total, 1);
    const floor = (DENSITY_FLOOR * total) / BINS;
    for (let step = 0; step < byStep.length; step++) byStep[step] = byStep[step] > floor ? byStep[step] : floor;
    for (let frame = 0; frame <= BLOCK; frame++) {
      byFrame[frame] = Math.max(byFrame[frame] / total, DENSITY_FLOOR / analysed);
    }
    return { byStep, byFrame };
  }
}

function indexOfFrame({ frames, count }: PeakBatch, frame: number): number {
  return firstWhere(count, (i) => frames[i] >= frame - 0.5);
}

/** The blocks that are held, by number, the longest held first. Block n starts at frame n × BLOCK. */
export type Blocks = Map<number, Block>;

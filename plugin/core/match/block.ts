import { BINS, FRAMES_PER_SECOND } from '../fingerprint/grid.ts';
import { type PeakBatch, POWER_FLOOR } from '../fingerprint/peaks.ts';
import { firstWhere } from '../time/ranges.ts';

/** Frames in a block, about a second: the unit in which heard audio is stored, scored and dropped. */
export const BLOCK = 64;
export const BLOCK_SECONDS = BLOCK / FRAMES_PER_SECOND;
/** The peaks of one frame are at least 4 bins apart. */
export const MAX_BLOCK_PEAKS = (BLOCK * BINS) / 4;

/** Frames over which the level is measured: 64 ms, short enough to fall into the gaps between words. */
export const LEVEL_FRAMES = 4;

const NONE = new Float32Array();

let revisions = 0;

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
  /** It changes with each write, and no two blocks share one. */
  revision = 0;
  private readonly energies = new Float32Array(BLOCK);
  private cachedLevels?: Float32Array;

  /** `wasm` says whether it may be searched with WebAssembly. */
  constructor(readonly wasm = true) {}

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
    this.cachedLevels = undefined;
    this.revision = ++revisions;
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

  get analysedFrames(): number {
    let count = 0;
    for (let frame = 0; frame < BLOCK; frame++) count += this.analysed[frame];
    return count;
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
}

function indexOfFrame({ frames, count }: PeakBatch, frame: number): number {
  return firstWhere(count, (i) => frames[i] >= frame - 0.5);
}

/** The blocks that are held, by number, the longest held first. Block n starts at frame n × BLOCK. */
export type Blocks = Map<number, Block>;

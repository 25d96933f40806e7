import type { Range } from '../time/ranges.ts';

/** A run of mono samples that waits to be analysed. Positions count samples from media time 0. */
export class SampleRun implements Range {
  end: number;
  private buffer: Float32Array;

  constructor(
    public start: number,
    samples: Float32Array = new Float32Array(),
  ) {
    this.buffer = samples;
    this.end = start + samples.length;
  }

  view(start = this.start, end = this.end): Float32Array {
    return this.buffer.subarray(start - this.start, end - this.start);
  }

  /** Samples [start, end), to be written to. The run grows to hold them, with silence in any gap before them. */
  reserve(start: number, end: number): Float32Array {
    if (end - this.start > this.buffer.length) {
      const grown = new Float32Array(Math.max(end - this.start, 2 * (this.end - this.start)));
      grown.set(this.view());
      this.buffer = grown;
    }
    if (start > this.end) this.view(this.end, start).fill(0);
    this.end = Math.max(this.end, end);
    return this.view(start, end);
  }

  /** Drops the samples before `start`, and keeps the room for those to come. */
  dropBefore(start: number): void {
    this.buffer.copyWithin(0, start - this.start, this.end - this.start);
    this.start = start;
  }

  /** Floats of memory held. */
  get size(): number {
    return this.buffer.length;
  }
}

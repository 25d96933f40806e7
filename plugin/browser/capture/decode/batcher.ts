import { frameDuration, sameConfig } from '../../../core/containers/codecs.ts';
import type { Frame } from '../../../core/containers/types.ts';
import type { TimeRange } from '../../../core/time/ranges.ts';

/**
 * Seconds decoded at a time. Chosen, not measured: longer batches waste less on pre-roll, which is 4% of this in AAC,
 * and shorter ones make shorter tasks.
 */
const BATCH_SECONDS = 2;
/**
 * Bounds a batch whose frames are tiny or of unknown length. A round figure, above two seconds of 10 ms Opus frames.
 */
const BATCH_FRAMES = 256;
/**
 * Frames decoded again before a batch, to settle the decoder. It is the 80 ms of RFC 7845, section 4.6, in Opus's usual
 * 20 ms frames. AAC needs one; for MP3, which borrows earlier bits, it was not measured.
 */
const PRE_ROLL_FRAMES = 4;
/**
 * Seconds by which a timestamp may be off without starting a new batch. Chosen, not measured: above the millisecond
 * that containers round to, and below the 10 ms or more of a lost frame.
 */
const JITTER = 0.008;
/**
 * The most seconds between a frame of unknown length and the one that follows on from it; more is a gap. It is about
 * Vorbis's longest frame, of 4,096 samples, at 8 kHz.
 */
const LONGEST_FRAME = 0.5;

/** Frames that follow one another. The first few only settle the decoder, and lie before `start`. */
export interface Batch extends TimeRange {
  frames: Frame[];
}

/** Groups frames so that each group can be decoded by itself and still join the one before without a seam. */
export class Batcher {
  /** The last frames of the previous batch, and where it ended. */
  #tail: Frame[] = [];
  #end = NaN;
  /** A frame whose length will be known when the next one comes, as with Vorbis. */
  #waiting?: Frame;

  add(frames: readonly Frame[]): Batch[] {
    const batches: Batch[] = [];
    let batch: Batch | undefined;
    for (const frame of this.#measure(frames)) {
      const previous = this.#tail.at(-1);
      const follows =
        previous && Math.abs(frame.time - this.#end) < JITTER && sameConfig(previous.config, frame.config);
      if (!follows) this.#tail = [];
      if (!batch || !follows || batch.end - batch.start >= BATCH_SECONDS || batch.frames.length >= BATCH_FRAMES) {
        batch = { start: frame.time, end: frame.time, frames: this.#tail };
        batches.push(batch);
      }
      this.#tail = [...this.#tail.slice(1 - PRE_ROLL_FRAMES), frame];
      batch.frames.push(frame);
      this.#end = batch.end += frame.duration;
    }
    return batches;
  }

  *#measure(frames: readonly Frame[]): Generator<Frame> {
    for (const frame of frames) {
      const waiting = this.#waiting;
      const gap = waiting ? frame.time - waiting.time : NaN;
      if (waiting && gap >= 0 && gap < LONGEST_FRAME) yield { ...waiting, duration: gap };
      const duration = frameDuration(frame.config, frame.data) || frame.duration;
      this.#waiting = duration ? undefined : frame;
      if (duration > 0) yield { ...frame, duration };
    }
  }
}

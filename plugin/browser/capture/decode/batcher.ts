import { frameDuration, sameConfig } from '../../../core/containers/codecs.ts';
import type { Frame } from '../../../core/containers/types.ts';
import type { Span } from '../spans.ts';

/** Seconds decoded at a time. Longer batches waste less on pre-roll; shorter ones make shorter tasks. */
const BATCH_SECONDS = 2;
/** Bounds a batch whose frames are tiny or of unknown length. A round figure, above two seconds of 10 ms Opus frames. */
const BATCH_FRAMES = 256;
/** Frames decoded again before a batch, to settle the decoder: Opus asks for 80 ms, and MP3 borrows earlier bits. */
const PRE_ROLL_FRAMES = 4;
/** Seconds by which a timestamp may be off without starting a new batch. Containers round; a lost frame is more. */
const JITTER = 0.008;
/** The most seconds between a frame of unknown length and the one that follows on from it. */
const LONGEST_FRAME = 0.5;

/** Frames that follow one another. The first few only settle the decoder, and lie before `start`. */
export interface Batch extends Span {
  frames: Frame[];
}

/** Groups frames so that each group can be decoded by itself and still join the one before without a seam. */
export class Batcher {
  /** The last frames of the previous batch, and where it ended. */
  private tail: Frame[] = [];
  private end = NaN;
  /** A frame whose length will be known when the next one comes, as with Vorbis. */
  private waiting?: Frame;

  add(frames: readonly Frame[]): Batch[] {
    const batches: Batch[] = [];
    let batch: Batch | undefined;
    for (const frame of this.measure(frames)) {
      const previous = this.tail.at(-1);
      const follows = previous && Math.abs(frame.time - this.end) < JITTER && sameConfig(previous.config, frame.config);
      if (!follows) this.tail = [];
      if (!batch || !follows || batch.end - batch.start >= BATCH_SECONDS || batch.frames.length >= BATCH_FRAMES) {
        batch = { start: frame.time, end: frame.time, frames: this.tail };
        batches.push(batch);
      }
      this.tail = [...this.tail.slice(1 - PRE_ROLL_FRAMES), frame];
      batch.frames.push(frame);
      this.end = batch.end += frame.duration;
    }
    return batches;
  }

  private *measure(frames: readonly Frame[]): Generator<Frame> {
    for (const frame of frames) {
      const { waiting } = this;
      const gap = waiting ? frame.time - waiting.time : NaN;
      if (waiting && gap >= 0 && gap < LONGEST_FRAME) yield { ...waiting, duration: gap };
      const duration = frameDuration(frame.config, frame.data) || frame.duration;
      this.waiting = duration ? undefined : frame;
      if (duration > 0) yield { ...frame, duration };
    }
  }
}

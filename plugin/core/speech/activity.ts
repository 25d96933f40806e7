import { RangeSet, type TimeRange } from '../time/ranges.ts';

/** Frame k covers media time from k to k + 1 times this. */
export const FRAME_SECONDS = 0.032;

/** Frames that are allocated together: about two minutes. */
const PAGE = 4096;
/** Seconds of speech that still count as none: a detector's stray frames. Set by judgement. */
const STRAY_SPEECH = 1;

/** The probability of speech in each frame that was heard, on the media clock. It takes 4 bytes a frame. */
export class SpeechActivity {
  /** Goes up with every change. */
  revision = 0;
  private readonly frames = new RangeSet();
  private readonly pages = new Map<number, Float32Array>();

  /** The media time that was heard, in order. */
  get heard(): TimeRange[] {
    return this.frames.ranges.map(({ start, end }) => ({ start: start * FRAME_SECONDS, end: end * FRAME_SECONDS }));
  }

  /** Whether anyone was clearly heard to speak. Faint probabilities add up over a long silence, so they do not count. */
  get hasSpeech(): boolean {
    let frames = 0;
    for (const { start, end } of this.frames.ranges) {
      for (const probability of this.read(start, end)) {
        if (probability > 0.5 && ++frames * FRAME_SECONDS > STRAY_SPEECH) return true;
      }
    }
    return false;
  }

  /** Sets the probabilities of the frames from `first` on. */
  write(first: number, probabilities: ArrayLike<number>): void {
    if (!probabilities.length) return;
    for (let i = 0; i < probabilities.length; i++) {
      const number = Math.floor((first + i) / PAGE);
      let page = this.pages.get(number);
      if (!page) this.pages.set(number, (page = new Float32Array(PAGE)));
      page[first + i - number * PAGE] = probabilities[i];
    }
    this.frames.add(first, first + probabilities.length);
    this.revision++;
  }

  /** The probabilities of frames [from, to), with NaN for those not heard. */
  read(from: number, to: number): Float32Array {
    const probabilities = new Float32Array(Math.max(0, to - from));
    for (let number = Math.floor(from / PAGE); number * PAGE < to; number++) {
      const start = Math.max(from, number * PAGE);
      const part = this.pages.get(number)?.subarray(start - number * PAGE, to - number * PAGE);
      if (part) probabilities.set(part, start - from);
    }
    for (const gap of this.frames.missing(from, to)) probabilities.fill(NaN, gap.start - from, gap.end - from);
    return probabilities;
  }

  /** Forgets that a range of media time was heard. */
  forget({ start, end }: TimeRange): void {
    this.frames.remove(Math.ceil(start / FRAME_SECONDS), Math.ceil(end / FRAME_SECONDS));
    this.revision++;
  }
}

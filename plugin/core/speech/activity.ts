import { RangeSet, type TimeRange } from '../time/ranges.ts';

/** Frame k covers media time from k to k + 1 times this. */
export const FRAME_SECONDS = 0.032;

/** Frames that are allocated together: about two minutes. */
const PAGE = 4096;
/** Seconds of speech that still count as none: a detector's stray frames. Set by judgement. */
const STRAY_SPEECH = 1;

/** What the detector measures in each of a run of frames. */
export interface Frames {
  /** The probability of speech. */
  probabilities: Float32Array;
  /** The level in the band of the voice, in decibels from any fixed level. */
  loudness: Float32Array;
}

/** A `SpeechActivity` as plain data, which can be sent to another thread. */
export type SavedActivity = (Frames & { first: number })[];

const SERIES = ['probabilities', 'loudness'] as const;

export const createFrames = (length: number): Frames => ({
  probabilities: new Float32Array(length),
  loudness: new Float32Array(length),
});

/** The frames that were heard, on the media clock. It takes 8 bytes a frame. */
export class SpeechActivity {
  /** Goes up with every change. */
  revision = 0;
  readonly #frames = new RangeSet();
  readonly #pages = new Map<number, Frames>();

  static from(saved: SavedActivity): SpeechActivity {
    const activity = new SpeechActivity();
    for (const run of saved) activity.write(run.first, run);
    return activity;
  }

  save(): SavedActivity {
    return this.#frames.ranges.map(({ start, end }) => ({ first: start, ...this.read(start, end) }));
  }

  /** The media time that was heard, in order. */
  get heard(): TimeRange[] {
    return this.#frames.ranges.map(({ start, end }) => ({ start: start * FRAME_SECONDS, end: end * FRAME_SECONDS }));
  }

  /** Whether anyone was clearly heard to speak. Faint probabilities add up over a long silence, so they do not count. */
  get hasSpeech(): boolean {
    let frames = 0;
    for (const { start, end } of this.#frames.ranges) {
      for (const probability of this.read(start, end).probabilities) {
        if (probability > 0.5 && ++frames * FRAME_SECONDS > STRAY_SPEECH) return true;
      }
    }
    return false;
  }

  /** Sets the frames from `first` on. */
  write(first: number, frames: Frames): void {
    const end = first + frames.probabilities.length;
    if (end === first) return;
    for (let number = Math.floor(first / PAGE); number * PAGE < end; number++) {
      let page = this.#pages.get(number);
      if (!page) this.#pages.set(number, (page = createFrames(PAGE)));
      const start = Math.max(first, number * PAGE);
      for (const series of SERIES) {
        page[series].set(frames[series].subarray(start - first, (number + 1) * PAGE - first), start - number * PAGE);
      }
    }
    this.#frames.add(first, end);
    this.revision++;
  }

  /** Frames [from, to), with NaN for those not heard. */
  read(from: number, to: number): Frames {
    const frames = createFrames(Math.max(0, to - from));
    for (const series of SERIES) {
      for (let number = Math.floor(from / PAGE); number * PAGE < to; number++) {
        const start = Math.max(from, number * PAGE);
        const part = this.#pages.get(number)?.[series].subarray(start - number * PAGE, to - number * PAGE);
        if (part) frames[series].set(part, start - from);
      }
      for (const gap of this.#frames.missing(from, to)) frames[series].fill(NaN, gap.start - from, gap.end - from);
    }
    return frames;
  }

  /** Forgets that a range of media time was heard. */
  forget({ start, end }: TimeRange): void {
    this.#frames.remove(Math.ceil(start / FRAME_SECONDS), Math.ceil(end / FRAME_SECONDS));
    this.revision++;
  }
}

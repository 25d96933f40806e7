import { FRAMES_PER_SECOND } from '../fingerprint/grid.ts';
import { PeakStream } from '../fingerprint/analyser.ts';
import { FAINT, STRONG, STRONG_RADIUS, type PeakBatch } from '../fingerprint/peaks.ts';
import type { PcmChunk } from '../fingerprint/types.ts';
import type { TimeRange } from '../time/ranges.ts';

/** Frames in one reading of the level: 64 ms, short enough to show the gaps between syllables. */
const LEVEL_FRAMES = 4;
export const LEVELS_PER_SECOND = FRAMES_PER_SECOND / LEVEL_FRAMES;

/** Peaks in order of time. */
export interface Peaks {
  /** Media time in seconds. */
  times: Float32Array;
  /** With a fraction. */
  bins: Float32Array;
}

/** All that discovery keeps of an episode: 60 KB a minute. It is plain data, so it can be posted to a worker. */
export interface EpisodePrint {
  /** Seconds up to the end of the audio. */
  duration: number;
  strong: Peaks;
  /** The strong peaks and the clear ones. A strong peak of one encode is at least clear in another. */
  clear: Peaks;
  /** Power, `LEVELS_PER_SECOND` times a second from time 0. */
  levels: Float32Array;
}

function inOrder(times: readonly number[], bins: readonly number[]): Peaks {
  const order = Uint32Array.from(times.keys()).sort((a, b) => times[a] - times[b] || bins[a] - bins[b]);
  return { times: Float32Array.from(order, (i) => times[i]), bins: Float32Array.from(order, (i) => bins[i]) };
}

/** Makes an episode's print from its audio, which it does not keep. */
export class EpisodePrinter {
  private readonly stream = new PeakStream({ radius: STRONG_RADIUS, wasm: true }, (batch) => this.keep(batch));
  private readonly strong = { times: [] as number[], bins: [] as number[] };
  private readonly clear = { times: [] as number[], bins: [] as number[] };
  private readonly levels: (number | undefined)[] = [];

  /** Takes audio at any sample rate, whose `time` is media time. */
  push(chunk: PcmChunk): void {
    this.stream.push(chunk);
  }

  /**
   * Takes peaks that were found before, in place of the audio that was `heard`.
   * @internal
   */
  pushPeaks(batch: PeakBatch, heard: readonly TimeRange[]): void {
    this.stream.pushBatch(batch, heard);
  }

  /** Silent or very short audio is no error: it shares nothing with the other episodes. */
  finish(): EpisodePrint {
    this.stream.drain();
    return {
      duration: Math.max(0, this.stream.heard.ranges.at(-1)?.end ?? 0),
      strong: inOrder(this.strong.times, this.strong.bins),
      clear: inOrder(this.clear.times, this.clear.bins),
      levels: Float32Array.from(this.levels, (power) => power ?? 0),
    };
  }

  private keep({ from, to, count, frames, bins, grades, energies }: PeakBatch): void {
    for (let frame = Math.max(0, from); frame < to; frame++) {
      const at = Math.floor(frame / LEVEL_FRAMES);
      this.levels[at] = (this.levels[at] ?? 0) + energies[frame - from];
    }
    for (let i = 0; i < count; i++) {
      const time = (from + frames[i]) / FRAMES_PER_SECOND;
      if (grades[i] === FAINT || time < 0) continue;
      for (const peaks of grades[i] === STRONG ? [this.strong, this.clear] : [this.clear]) {
        peaks.times.push(time);
        peaks.bins.push(bins[i]);
      }
    }
  }
}

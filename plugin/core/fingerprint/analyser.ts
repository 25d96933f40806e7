// PCM → peaks, for any span of frames. Frames lie on one grid from time 0 and each depends only on the samples
// around it, so the peaks are the same however the audio was divided.
import { FrameAnalyser } from './frame-analyser.ts';
import { FrameStream } from './frame-stream.ts';
import { FFT_SIZE, FRAMES_PER_SECOND, HOP } from './grid.ts';
import { MAX_ROWS, type Kernel } from './kernel.ts';
import type { PeakBatch, Radius } from './peaks.ts';
import type { Range } from '../time/ranges.ts';
import { kernelFor } from './load-kernel.ts';

/** Finds the peaks in audio of one sample rate and tempo. */
export class Analyser extends FrameAnalyser<PeakBatch> {
  readonly capacity: number;

  constructor(
    sampleRate: number,
    tempo: number,
    private readonly radius: Radius,
    kernel: Kernel,
  ) {
    super(sampleRate, tempo, HOP / tempo, kernel);
    this.capacity = Math.min(MAX_ROWS, Math.floor((this.maxSignal - FFT_SIZE - 2) / this.hop)) - 2 * radius.frames;
  }

  analyse(from: number, to: number, samples: Float32Array): PeakBatch {
    const { kernel, radius } = this;
    const { starts, frames, bins, grades, energies } = kernel.workspace;
    const rows = to - from + 2 * radius.frames;
    const span = this.signalFor(from, to);
    for (let row = 0; row < rows; row++) starts[row] = this.windowStart(from - radius.frames + row) - span.start;
    this.resample(samples, span);
    kernel.transform(rows);
    const count = kernel.pick(radius.frames, rows - radius.frames, radius.frames, radius.bins);
    return { from, to, count, frames, bins, grades, energies };
  }

  protected signalFor(from: number, to: number): Range {
    const { frames } = this.radius;
    return { start: this.windowStart(from - frames), end: this.windowStart(to - 1 + frames) + FFT_SIZE };
  }

  private windowStart(frame: number): number {
    return Math.round(frame * this.hop) - FFT_SIZE / 2;
  }
}

/** Chunks of PCM in, batches of peaks out. */
export class PeakStream extends FrameStream<PeakBatch> {
  constructor({ radius, wasm }: { radius: Radius; wasm: boolean }, receive: (peaks: PeakBatch) => void) {
    super(FRAMES_PER_SECOND, (sampleRate, tempo) => new Analyser(sampleRate, tempo, radius, kernelFor(wasm)), receive);
  }
}

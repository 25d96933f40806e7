// PCM → peaks, for any span of frames. Frames lie on one grid from time 0 and each depends only on the samples
// around it, so the peaks are the same however the audio was divided.
import { FFT_SIZE, HOP, SAMPLE_RATE } from './grid.ts';
import { MAX_INPUT, MAX_ROWS, MAX_SIGNAL, type Kernel } from './kernel.ts';
import { designLowPass, type LowPass } from './low-pass.ts';
import type { PeakBatch, Radius } from './peaks.ts';
import { createPlainKernel } from './plain-kernel.ts';
import type { Range } from './ranges.ts';
import { createSimdKernel } from './simd-kernel.ts';

/** From this rate up, averaging pairs halves the filter's work, and folds back only what lies over 18 kHz. */
const HALVED_FROM = 44100;

let plain: Kernel | undefined;
let fastest: Kernel | undefined;

/** The SIMD kernel where it is wanted and can run, and otherwise the plain one. */
export function kernelFor(wasm: boolean): Kernel {
  if (!wasm) return (plain ??= createPlainKernel());
  try {
    return (fastest ??= createSimdKernel());
  } catch {
    return (fastest = kernelFor(false));
  }
}

/** Analyses audio of one sample rate and tempo. Sample n is at media time n × tempo / sampleRate. */
export class Analyser {
  /** The most frames that one call of `analyse` takes. */
  readonly capacity: number;
  /** 2 where neighbouring samples are averaged before the filter, and otherwise 1. */
  private readonly stride: number;
  /** Samples into the filter for each one out. */
  private readonly ratio: number;
  private readonly hop: number;
  private readonly lowPass: LowPass;

  constructor(
    readonly sampleRate: number,
    readonly tempo: number,
    private readonly radius: Radius,
    readonly kernel: Kernel,
  ) {
    this.stride = sampleRate >= HALVED_FROM ? 2 : 1;
    this.ratio = sampleRate / this.stride / SAMPLE_RATE;
    this.hop = HOP / tempo;
    this.lowPass = designLowPass(sampleRate / this.stride);
    const signal = Math.min(MAX_SIGNAL, (MAX_INPUT / this.stride - this.lowPass.taps) / this.ratio) - FFT_SIZE - 2;
    this.capacity = Math.min(MAX_ROWS, Math.floor(signal / this.hop)) - 2 * radius.frames;
  }

  /** The samples that frames [from, to) depend on. */
  samplesFor(from: number, to: number): Range {
    const { lead, taps } = this.lowPass;
    const last = this.windowStart(to - 1 + this.radius.frames) + FFT_SIZE - 1;
    return {
      start: this.stride * (Math.floor(this.windowStart(from - this.radius.frames) * this.ratio) - lead),
      end: this.stride * (Math.floor(last * this.ratio) - lead + taps),
    };
  }

  /** The frames that depend on nothing outside these samples. */
  framesIn(samples: Range): Range {
    const perFrame = this.stride * this.ratio * this.hop;
    let start = Math.floor(samples.start / perFrame) + this.radius.frames;
    let end = Math.ceil(samples.end / perFrame) - this.radius.frames;
    while (this.samplesFor(start, start + 1).start < samples.start) start++;
    while (this.samplesFor(end - 1, end).end > samples.end) end--;
    return { start, end };
  }

  /** Finds the peaks of frames [from, to), given exactly the samples that they depend on. */
  analyse(from: number, to: number, samples: Float32Array): PeakBatch {
    const { kernel, radius, lowPass } = this;
    const { input, filter, signal, starts, frames, bins, grades } = kernel.workspace;
    const rows = to - from + 2 * radius.frames;
    const first = this.windowStart(from - radius.frames);
    for (let row = 0; row < rows; row++) starts[row] = this.windowStart(from - radius.frames + row) - first;
    const length = starts[rows - 1] + FFT_SIZE;
    if (this.ratio === 1) {
      signal.set(samples.subarray(lowPass.lead, lowPass.lead + length));
    } else {
      input.set(samples);
      if (this.stride === 2) kernel.halve(samples.length / 2);
      filter.set(lowPass.weights);
      if (lowPass.isThirdBand) kernel.decimateByThree(length);
      else kernel.resample(length, first, this.ratio, Math.floor(first * this.ratio), lowPass.taps, lowPass.phases);
    }
    kernel.transform(rows);
    const count = kernel.pick(radius.frames, rows - radius.frames, radius.frames, radius.bins);
    return { from, to, count, frames, bins, grades };
  }

  private windowStart(frame: number): number {
    return Math.round(frame * this.hop) - FFT_SIZE / 2;
  }
}

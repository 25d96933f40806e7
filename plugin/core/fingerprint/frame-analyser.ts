import { SAMPLE_RATE } from './grid.ts';
import { MAX_INPUT, MAX_SIGNAL, type Kernel } from './kernel.ts';
import { designLowPass, type LowPass } from './low-pass.ts';
import type { Range } from '../time/ranges.ts';

/** From this rate up, averaging pairs halves the filter's work, and folds back only what lies over 18 kHz. */
const HALVED_FROM = 44100;
/** Samples at 8 kHz that are made at a time: few enough for what they are made from to stay in the fastest cache. */
const PIECE = 1024;

/**
 * An analysis of audio of one sample rate and tempo, in frames of a signal at 8 kHz. Sample n of the audio is at media
 * time n × tempo / sampleRate.
 */
export abstract class FrameAnalyser<Batch> {
  /** The most frames that one call of `analyse` takes. */
  abstract readonly capacity: number;
  /** The most samples at 8 kHz that one call of `resample` gives. */
  protected readonly maxSignal: number;
  /** 2 where neighbouring samples are averaged before the filter, and otherwise 1. */
  private readonly stride: number;
  /** Samples into the filter for each one out. */
  private readonly ratio: number;
  private readonly lowPass: LowPass;

  /** `hop` is the samples at 8 kHz from one frame to the next. */
  constructor(
    readonly sampleRate: number,
    readonly tempo: number,
    protected readonly hop: number,
    readonly kernel: Kernel,
  ) {
    this.stride = sampleRate >= HALVED_FROM ? 2 : 1;
    this.ratio = sampleRate / this.stride / SAMPLE_RATE;
    this.lowPass = designLowPass(sampleRate / this.stride);
    this.maxSignal = Math.min(MAX_SIGNAL, (MAX_INPUT / this.stride - this.lowPass.taps) / this.ratio);
  }

  /** Analyses frames [from, to), given exactly the samples that they depend on. */
  abstract analyse(from: number, to: number, samples: Float32Array): Batch;

  /** The part of the 8 kHz signal that frames [from, to) depend on. */
  protected abstract signalFor(from: number, to: number): Range;

  /** The samples that frames [from, to) depend on. */
  samplesFor(from: number, to: number): Range {
    const { lead, taps } = this.lowPass;
    const { start, end } = this.signalFor(from, to);
    return {
      start: this.stride * (Math.floor(start * this.ratio) - lead),
      end: this.stride * (Math.floor((end - 1) * this.ratio) - lead + taps),
    };
  }

  /** The frames that depend on nothing outside these samples. */
  framesIn(samples: Range): Range {
    const perFrame = this.stride * this.ratio * this.hop;
    let start = Math.floor(samples.start / perFrame);
    let end = Math.ceil(samples.end / perFrame);
    while (this.samplesFor(start, start + 1).start < samples.start) start++;
    while (this.samplesFor(end - 1, end).end > samples.end) end--;
    return { start, end };
  }

  /** Puts a part of the 8 kHz signal at the start of the kernel's `signal`, given the samples that it depends on. */
  protected resample(samples: Float32Array, { start, end }: Range): void {
    const { kernel, lowPass, ratio, stride } = this;
    const { input, filter, signal } = kernel.workspace;
    if (ratio === 1) return signal.set(samples.subarray(lowPass.lead, lowPass.lead + end - start));
    filter.set(lowPass.weights);
    for (let first = start; first < end; first += PIECE) {
      const count = Math.min(PIECE, end - first);
      const origin = Math.floor(first * ratio);
      const from = stride * (origin - Math.floor(start * ratio));
      const length = Math.floor((first + count - 1) * ratio) - origin + lowPass.taps;
      input.set(samples.subarray(from, from + stride * length));
      if (stride === 2) kernel.halve(length);
      if (lowPass.isThirdBand) kernel.decimateByThree(first - start, count);
      else kernel.resample(first - start, count, first, ratio, origin, lowPass.taps, lowPass.phases);
    }
  }
}

import Codegen from '@qgustavor/stream-audio-fingerprint';
import type { MonoPiece } from './audio-backlog.ts';
import { binOf, frameOf, FRAMES_PER_SECOND, HOP, peakAt, peaksOfLandmark } from './grid.ts';
import type { HeardPeaks } from './heard-peaks.ts';
import { Resampler } from './resampler.ts';

/**
 * A loud sound masks the peaks near it. At the defaults, dialogue thus hides most of a song, so listening uses a
 * narrower and briefer mask: it gives four times the peaks, with a section's own among them.
 */
const QUERY_PARAMETERS = { maskDecayLog: Math.log(0.98), maskDf: 1.5, pruningDt: 12 };
/** Frames by which the fingerprinter's output trails its input: it may yet withdraw a peak of the last `pruningDt`. */
export const DELAY_FRAMES = QUERY_PARAMETERS.pruningDt + 2;
/** Containers round their timestamps. A piece this many seconds off the end of the last one continues it. */
const JITTER = 0.005;
/** Each call to the fingerprinter copies up to a megabyte, so small pieces are saved up to this many samples. */
const MIN_BATCH = 8 * HOP;
/**
 * The log level under which a peak is masked at first. The fingerprinter's own, -3, is slow to sink to a quiet
 * release; this one lets a few stray peaks through instead.
 */
const INITIAL_MASK = -12;

/** The full parameters include tables that are slow to build, so every stream shares them. */
let parameters: Codegen['options'] | undefined;

/** Runs the original's fingerprinter over one unbroken run of audio. */
export class LandmarkStream {
  private readonly codegen = new Codegen((parameters ??= new Codegen(QUERY_PARAMETERS).options));
  private readonly resampler: Resampler;
  private readonly firstFrame: number;
  private batch: number[] = [];
  private samplesGiven = 0;
  private endTime: number;

  /** `first` is the piece that will be pushed first. */
  constructor(
    private readonly first: MonoPiece,
    private readonly heard: HeardPeaks,
  ) {
    // Starting on a whole frame of media time puts the peaks of every stream on one grid.
    this.firstFrame = Math.ceil(first.time * FRAMES_PER_SECOND);
    const skip = ((this.firstFrame / FRAMES_PER_SECOND - first.time) * first.sampleRate) / first.tempo;
    this.resampler = new Resampler(first.sampleRate, Math.max(0, skip));
    this.codegen.threshold.fill(INITIAL_MASK);
    this.endTime = first.time;
  }

  /** The media time of the audio that has been pushed but not yet fingerprinted. */
  get pending(): { start: number; end: number } {
    return { start: this.settledFrame / FRAMES_PER_SECOND, end: this.endTime };
  }

  continuesWith({ sampleRate, tempo, time }: MonoPiece): boolean {
    return sampleRate === this.first.sampleRate && tempo === this.first.tempo && Math.abs(time - this.endTime) < JITTER;
  }

  push({ samples, sampleRate, tempo }: MonoPiece): void {
    this.endTime += (samples.length / sampleRate) * tempo;
    for (const sample of this.resampler.push(samples)) this.batch.push(sample);
    if (this.batch.length >= MIN_BATCH) this.fingerprint(0);
  }

  /** Brings out the last peaks, by following the audio with silence. */
  close(): void {
    this.fingerprint(DELAY_FRAMES * HOP);
  }

  private get settledFrame(): number {
    return this.mediaFrame(Math.max(0, this.samplesGiven / HOP - DELAY_FRAMES));
  }

  private mediaFrame(streamFrame: number): number {
    return this.firstFrame + Math.round(streamFrame * this.first.tempo);
  }

  private fingerprint(silence: number): void {
    const bytes = new DataView(new ArrayBuffer(2 * (this.batch.length + silence)));
    this.batch.forEach((sample, i) => bytes.setInt16(2 * i, sample, true));
    const { tcodes, hcodes } = this.codegen.process(new Uint8Array(bytes.buffer));
    const from = this.settledFrame;
    this.samplesGiven += this.batch.length + silence;
    this.batch = [];
    this.heard.cover(from, this.settledFrame);
    for (const peak of tcodes.flatMap((tcode, i) => peaksOfLandmark(tcode, hcodes[i]))) {
      this.heard.add(peakAt(this.mediaFrame(frameOf(peak)), binOf(peak)));
    }
  }
}

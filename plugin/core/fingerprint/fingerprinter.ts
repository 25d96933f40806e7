import { DoukiError } from '../util/errors.ts';
import { FFT_SIZE, FRAMES_PER_SECOND, HERTZ_PER_BIN, HOP, SAMPLE_RATE, STEPS_PER_BIN } from './grid.ts';
import { PeakStream } from './analyser.ts';
import { STRONG, STRONG_RADIUS, type PeakBatch } from './peaks.ts';
import type { Range } from '../time/ranges.ts';
import { PEAKS, type Fingerprint, type PcmChunk } from './types.ts';

/** Which peaks a section keeps. The choice is recorded in its fingerprint, and any choice matches in any player. */
export interface FingerprinterOptions {
  /** A peak is the highest point within this many 16 ms frames: 3 to 12, default 8. Less keeps more peaks. */
  timeRadius?: number;
  /** A peak is the highest point within this many 15.625 Hz bins: 4 to 24, default 12. Less keeps more peaks. */
  binRadius?: number;
  /** Peaks under this many hertz are left out. Default 40. */
  minFrequency?: number;
  /** Peaks over this many hertz are left out: at most 4000, default 3800. */
  maxFrequency?: number;
}

export const OPTIONS = {
  timeRadius: { least: 3, most: 12, usual: STRONG_RADIUS.frames },
  binRadius: { least: 4, most: 24, usual: STRONG_RADIUS.bins },
  minFrequency: { least: 0, most: SAMPLE_RATE / 2, usual: 40 },
  maxFrequency: { least: 0, most: SAMPLE_RATE / 2, usual: 3800 },
};

/** With less than this, a section cannot be told from chance. Set by judgement. */
const MIN_SECONDS = 2;
export const MIN_PEAKS = 30;
/**
 * Peaks over which rounding errors are evened out. Fewer rounds more of them to the further frame. Set on music at 125
 * BPM, which matched 2 ms off without it.
 */
const ROUNDING_MEMORY = 32;

function withDefaults(options: FingerprinterOptions): Required<FingerprinterOptions> {
  const unknown = Object.keys(options).find((name) => !Object.hasOwn(OPTIONS, name));
  if (unknown) {
    const known = Object.keys(OPTIONS).join(', ');
    throw new DoukiError('invalid-argument', `there is no fingerprinter option "${unknown}"; there are ${known}`);
  }
  const entries = Object.entries(OPTIONS).map(([name, { least, most, usual }]) => {
    const value = options[name as keyof FingerprinterOptions] ?? usual;
    if (Number.isInteger(value) && value >= least && value <= most) return [name, value];
    throw new DoukiError('invalid-argument', `${name} must be a whole number from ${least} to ${most}, not ${value}`);
  });
  const full = Object.fromEntries(entries) as Required<FingerprinterOptions>;
  if (full.minFrequency < full.maxFrequency) return full;
  throw new DoukiError('invalid-argument', 'minFrequency must be under maxFrequency');
}

/** Whether a fingerprint of ours kept the peaks that the default options keep. */
export const hasDefaultOptions = ({ parameters }: Fingerprint): boolean =>
  Object.entries(OPTIONS).every(([name, { usual }]) => (parameters[name] ?? usual) === usual);

type Peak = [frame: number, step: number];

const byTime = (a: Peak, b: Peak) => a[0] - b[0] || a[1] - b[1];

/**
 * Rounds peaks to whole frames. When the beat is a whole number of frames, as at 125 BPM, most would round the same
 * way and shift every match by some milliseconds, so the error so far leans on the next rounding.
 */
function toCodes(peaks: Peak[]): Uint32Array {
  let error = 0;
  const rounded = peaks.sort(byTime).map(([frame, step]): Peak => {
    const whole = Math.round(frame - Math.max(-0.45, Math.min(0.45, error / ROUNDING_MEMORY)));
    error += whole - frame;
    return [whole, step];
  });
  return Uint32Array.from(rounded.sort(byTime).flat());
}

/** Makes a section's fingerprint from its audio. */
export class Fingerprinter {
  private readonly options: Required<FingerprinterOptions>;
  private readonly stream: PeakStream;
  private peaks: Peak[] = [];

  constructor(options: FingerprinterOptions = {}) {
    this.options = withDefaults(options);
    const radius = { frames: this.options.timeRadius, bins: this.options.binRadius };
    this.stream = new PeakStream({ radius, wasm: true }, (batch) => this.keep(batch));
  }

  /** Takes audio whose `time` counts from the section's start. */
  push(chunk: PcmChunk): void {
    this.stream.push(chunk);
  }

  /**
   * Drops a range of seconds, whose audio was replaced.
   * @internal
   */
  forget(range: Range): void {
    this.stream.drain();
    this.stream.forget(range);
    const [from, to] = [range.start, range.end].map((seconds) => Math.ceil(seconds * FRAMES_PER_SECOND) - 0.5);
    this.peaks = this.peaks.filter(([frame]) => frame < from || frame >= to);
  }

  /** The fingerprint, and the seconds up to the end of the audio. Throws if the audio is silent or too short. */
  finish(): { fingerprint: Fingerprint; duration: number } {
    this.stream.drain();
    const duration = Math.round(1e6 * Math.max(0, this.stream.heard.ranges.at(-1)?.end ?? 0)) / 1e6;
    if (duration < MIN_SECONDS) {
      const reason = `the section is too short to be recognised: ${duration.toFixed(2)} s, and it needs ${MIN_SECONDS} s`;
      throw new DoukiError('unusable-audio', reason);
    }
    if (this.peaks.length < MIN_PEAKS) {
      throw new DoukiError('unusable-audio', 'the section is silent, or has too little sound to be recognised');
    }
    const codes = toCodes(this.peaks);
    const grid = { sampleRate: SAMPLE_RATE, fftSize: FFT_SIZE, hop: HOP, stepsPerBin: STEPS_PER_BIN };
    return { fingerprint: { name: PEAKS, parameters: { ...grid, ...this.options }, codes }, duration };
  }

  private keep({ from, count, frames, bins, grades }: PeakBatch): void {
    const { minFrequency, maxFrequency } = this.options;
    for (let i = 0; i < count; i++) {
      const frame = from + frames[i];
      const hertz = bins[i] * HERTZ_PER_BIN;
      if (grades[i] !== STRONG || frame < 0 || hertz < minFrequency || hertz > maxFrequency) continue;
      this.peaks.push([frame, Math.round(bins[i] * STEPS_PER_BIN)]);
    }
  }
}

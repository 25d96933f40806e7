import { SAMPLE_RATE } from './grid.ts';

/** The filter's length in output samples. It can be short: only what lies over 16.5 kHz folds into the bins in use. */
const WIDTH = 8;
/** An output sample is placed to within this fraction of an input sample. */
const PHASES = 64;

/** Takes an unbroken run of 16-bit audio to 22,050 Hz, with a sinc under a Hann window. */
export class Resampler {
  private readonly step: number;
  private readonly taps: number;
  private readonly weights: Float32Array;
  /** Input that is still needed. It starts with silence, for the first taps to fall on. */
  private held: Int16Array;
  /** Where in `held` the first tap of the next output sample falls. */
  private position: number;

  /** The first output sample lies `skip` input samples in. */
  constructor(sampleRate: number, skip: number) {
    this.step = sampleRate / SAMPLE_RATE;
    const scale = Math.max(1, this.step);
    const taps = (this.taps = 2 * Math.ceil((WIDTH * scale) / 2));
    const lead = taps / 2 - 1;
    this.weights = new Float32Array(taps * PHASES).map((_, i) => {
      const distance = (i % taps) - lead - Math.floor(i / taps) / PHASES;
      const turn = (Math.PI * distance) / scale;
      return ((turn ? Math.sin(turn) / turn : 1) * Math.cos((Math.PI * distance) / taps) ** 2) / scale;
    });
    this.held = new Int16Array(lead);
    this.position = skip;
  }

  push(samples: Int16Array): Int16Array {
    const { step, taps, weights } = this;
    const input = new Int16Array(this.held.length + samples.length);
    input.set(this.held);
    input.set(samples, this.held.length);
    const output = new Int16Array(Math.max(0, Math.ceil((input.length - taps - this.position) / step)));
    for (let i = 0; i < output.length; i++) {
      const position = this.position + i * step;
      const first = Math.floor(position);
      const phase = Math.floor((position - first) * PHASES) * taps;
      let sum = 0;
      for (let tap = 0; tap < taps; tap++) sum += input[first + tap] * weights[phase + tap];
      output[i] = Math.max(-32768, Math.min(32767, Math.round(sum)));
    }
    const next = this.position + output.length * step;
    const used = Math.min(input.length, Math.floor(next));
    this.held = input.slice(used);
    this.position = next - used;
    return output;
  }
}

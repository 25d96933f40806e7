import { Polarity } from '../../core/fingerprint/polarity.ts';

/** What ffmpeg gives each of left and right in a mono mix. The centre goes in whole. */
const SIDE_GAIN = Math.fround(Math.SQRT1_2);

/**
 * Mixes left, right and any centre as ffmpeg would, but turns round a side that would cancel the other. ffmpeg
 * resamples every channel before it mixes them, so it costs ffmpeg nothing to leave this step out.
 */
export class FrontMix {
  readonly #polarity = new Polarity();

  constructor(private readonly sampleRate: number) {}

  /** The result is written over the start of `interleaved`. */
  toMono(interleaved: Float32Array, channels: number): Float32Array {
    if (channels === 1) return interleaved;
    const length = interleaved.length / channels;
    const sides = [interleaved, interleaved.subarray(1)];
    for (const { start, end, signs } of this.#polarity.runs(sides, length, this.sampleRate, channels)) {
      const rightGain = signs[1] * SIDE_GAIN;
      for (let i = start, at = start * channels; i < end; i++, at += channels) {
        const sum = Math.fround(SIDE_GAIN * interleaved[at]) + Math.fround(rightGain * interleaved[at + 1]);
        interleaved[i] = channels > 2 ? Math.fround(sum) + interleaved[at + 2] : sum;
      }
    }
    return interleaved.subarray(0, length);
  }
}

import { SAMPLE_RATE } from './grid.ts';

/**
 * The filter's length in output samples. Longer keeps out more aliases, and costs time in proportion. Set by judgement.
 */
const WIDTH = 12;
/** An output sample is placed to within this fraction of its period. Set by judgement. */
const PHASES_PER_OUTPUT = 256;

/** The middle tap of the one third-band filter that the kernels' `decimateByThree` is unrolled for. */
export const THIRD_BAND_LEAD = 19;

/** A polyphase low-pass filter that takes audio at one rate down to 8 kHz. */
export interface LowPass {
  taps: number;
  phases: number;
  /** Input samples between the first tap and the position that is wanted. */
  lead: number;
  weights: Float32Array;
  /** At a ratio of 3, as from 48 kHz once it is halved, the filter is symmetric and every third tap is zero. */
  isThirdBand: boolean;
}

/** A sinc cut at 4 kHz under a Hann window. */
export function designLowPass(sampleRate: number): LowPass {
  const ratio = sampleRate / SAMPLE_RATE;
  const scale = Math.max(1, ratio);
  const taps = 8 * Math.ceil((WIDTH * scale) / 8);
  const phases = Number.isInteger(ratio) ? 1 : Math.ceil(PHASES_PER_OUTPUT / ratio);
  const lead = taps / 2 - 1;
  const weights = new Float32Array(taps * phases);
  for (let phase = 0; phase < phases; phase++) {
    for (let tap = 0; tap < taps; tap++) {
      const distance = tap - lead - phase / phases;
      const angle = (Math.PI * distance) / scale;
      const hann = 0.5 + 0.5 * Math.cos((2 * Math.PI * distance) / taps);
      weights[phase * taps + tap] = ((angle ? Math.sin(angle) / angle : 1) * hann) / scale;
    }
  }
  return { taps, phases, lead, weights, isThirdBand: ratio === 3 && lead === THIRD_BAND_LEAD };
}

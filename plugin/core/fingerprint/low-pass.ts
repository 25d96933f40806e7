import { SAMPLE_RATE } from './grid.ts';

/** The filter's length in output samples. Longer keeps out more aliases, and costs time in proportion. */
const WIDTH = 10;
/** An output sample is placed to within this fraction of its period. */
const PLACES = 256;

/**
 * The middle tap at a ratio of 3, as from 48 kHz once it is halved. That filter is symmetric, and every third tap from
 * the middle is zero, so the kernels have quicker code for it, which is written for this width.
 */
export const THIRD_LEAD = 15;

/** A polyphase low-pass filter that takes audio at one rate down to 8 kHz. */
export interface LowPass {
  taps: number;
  phases: number;
  /** Input samples between the first tap and the position that is wanted. */
  lead: number;
  weights: Float32Array;
}

/** A sinc cut at 4 kHz under a Hann window. */
export function designLowPass(sampleRate: number): LowPass {
  const ratio = sampleRate / SAMPLE_RATE;
  const scale = Math.max(1, ratio);
  const taps = 8 * Math.ceil((WIDTH * scale) / 8);
  const phases = Number.isInteger(ratio) ? 1 : Math.ceil(PLACES / ratio);
  const lead = taps / 2 - 1;
  const weights = new Float32Array(taps * phases);
  for (let phase = 0; phase < phases; phase++) {
    for (let tap = 0; tap < taps; tap++) {
      const distance = tap - lead - phase / phases;
      const turn = (Math.PI * distance) / scale;
      const hann = 0.5 + 0.5 * Math.cos((2 * Math.PI * distance) / taps);
      weights[phase * taps + tap] = ((turn ? Math.sin(turn) / turn : 1) * hann) / scale;
    }
  }
  return { taps, phases, lead, weights };
}

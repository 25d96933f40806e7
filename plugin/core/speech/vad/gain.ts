// The network finds more speech, and finds its onsets sooner, in loud audio: far louder than any film is mixed. A slow
// automatic gain gives it that, whatever the release's level.
import { FRAME } from './layout.ts';

/** The RMS level aimed at. On the tuning series, fixed gains that gave about 0.3 and 1.2 did as well, and 0.07 worse. */
const TARGET = 0.6;
/** Audio under this RMS level is not raised all the way, so that near-silence stays quiet. */
const FLOOR = 0.004;
/** Frames over which the level is averaged: 10 s. Much fewer would flatten the rise at the start of a line. */
const MEMORY = 312;

export class AutomaticGain {
  private power = 0;
  private frames = 0;

  /** The gain for the next frame, which begins at `signal[start]`. */
  next(signal: Float32Array, start: number): number {
    let sum = 0;
    for (let i = start; i < start + FRAME; i++) sum += signal[i] * signal[i];
    if (Number.isFinite(sum)) this.power += (sum / FRAME - this.power) / Math.min(MEMORY, ++this.frames);
    return TARGET / Math.sqrt(this.power + FLOOR * FLOOR);
  }
}

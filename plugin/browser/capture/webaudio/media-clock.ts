// Estimates the offset between an AudioContext's clock and an element's, as the interquartile mean of noisy readings.
// The leads were fitted in Chromium 156 and Firefox 153 on Linux, to audio that encodes its own time and to the test
// streams' matches against the picture.
import { isChromium } from '../browser.ts';

/**
 * Seconds of readings before the first estimate; audio is queued until then. Chosen, not fitted: it holds about eight
 * readings. More is steadier and delays the first match.
 */
const FIRST_WINDOW = 0.35;
/**
 * Seconds of readings behind later estimates. Chosen, not fitted: one reading can be 40 ms off, and more lags a drift.
 */
const WINDOW = 1.5;
/**
 * Seconds by which an estimate must differ to replace the offset in use. Chosen as half of the 42 ms that WebAudio may
 * be off by. Less follows noise, and each change is a discontinuity that costs the matcher a moment of audio.
 */
const HYSTERESIS = 0.02;

/**
 * Seconds of media by which captured audio is ahead of `currentTime`. Chromium copies it on its way to the sound device,
 * and its time-stretcher reads further ahead. Firefox plays both on one clock, but updates `currentTime` in steps.
 */
export function captureLead(context: AudioContext, rate: number): number {
  // Only Chromium is asked: in Firefox 153 on PulseAudio, reading `outputLatency` can hang the page for good.
  if (isChromium()) return (context.outputLatency || 0) * rate + (rate === 1 ? 0.01 : 0.025);
  // At speed 1, the mean of 7 runs (23 to 37 ms). The line goes through the means of 6 runs each at 0.5 and 2.
  return rate === 1 ? 0.03 : 0.003 - 0.016 * rate;
}

/** Maps an AudioContext's clock to media time, steadily, for as long as playback runs on at one speed. */
export class MediaClock {
  readonly rate: number;
  #readings: { contextTime: number; offset: number }[] = [];
  #lastMediaTime?: number;
  #offset?: number;

  constructor(rate: number) {
    this.rate = rate;
  }

  /** Takes a reading of both clocks. `lead` is that of `captureLead`. */
  observe(contextTime: number, mediaTime: number, lead: number): void {
    // A `currentTime` that has not moved is stale. After a seek, Firefox holds it for up to 0.4 s with no event.
    const hasMoved = mediaTime !== (this.#lastMediaTime ?? mediaTime);
    this.#lastMediaTime = mediaTime;
    if (!hasMoved) return;

    const readings = this.#readings.filter((reading) => reading.contextTime > contextTime - WINDOW);
    this.#readings = [...readings, { contextTime, offset: mediaTime + lead - contextTime * this.rate }];
    if (contextTime - this.#readings[0].contextTime < FIRST_WINDOW) return;
    const sorted = this.#readings.map(({ offset }) => offset).sort((a, b) => a - b);
    // A median would jump between the steps in which the clocks move, and a plain mean would follow a stall.
    const middle = sorted.slice(sorted.length >> 2, sorted.length - (sorted.length >> 2));
    const offset = middle.reduce((sum, value) => sum + value) / middle.length;
    if (this.#offset === undefined || Math.abs(offset - this.#offset) > HYSTERESIS) this.#offset = offset;
  }

  /** Undefined until there have been enough readings. */
  mediaTime(contextTime: number): number | undefined {
    return this.#offset === undefined ? undefined : this.#offset + contextTime * this.rate;
  }
}

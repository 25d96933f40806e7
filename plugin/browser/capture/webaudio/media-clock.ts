import { isChromium } from '../browser.ts';

/** Seconds of readings before a run gets its place. Its audio is held until then, not lost. */
const FIRST_WINDOW = 0.35;
/** Seconds of readings that later corrections go by. One reading can be tens of milliseconds off. */
const WINDOW = 1.5;
/** Seconds of error from which the run is placed anew, which costs the matcher a moment of audio. */
const TOLERANCE = 0.02;

/**
 * Seconds of media by which captured audio is ahead of `currentTime`, as measured with audio that encodes its own time.
 * Chromium copies it on its way to the sound device, and its time-stretcher reads further ahead. Firefox plays both on
 * one clock, but updates `currentTime` only every few frames.
 */
export function captureLead(context: AudioContext, rate: number): number {
  // Only Chromium is asked: in Firefox 153 on PulseAudio, reading `outputLatency` can hang the page for good.
  if (!isChromium()) return rate === 1 ? 0.025 : 0.018 - 0.02 * rate;
  return (context.outputLatency || 0) * rate + (rate === 1 ? 0.01 : 0.025);
}

/** Maps an AudioContext's clock to media time, steadily, for as long as playback runs on at one speed. */
export class MediaClock {
  readonly rate: number;
  private readings: { contextTime: number; offset: number }[] = [];
  private offset?: number;

  constructor(rate: number) {
    this.rate = rate;
  }

  /** Takes a reading of both clocks. */
  observe(contextTime: number, mediaTime: number): void {
    const readings = this.readings.filter((reading) => reading.contextTime > contextTime - WINDOW);
    this.readings = [...readings, { contextTime, offset: mediaTime - contextTime * this.rate }];
    if (contextTime - this.readings[0].contextTime < FIRST_WINDOW) return;
    const sorted = this.readings.map(({ offset }) => offset).sort((a, b) => a - b);
    // The middle half: a median would jump between the steps in which clocks move, and a mean would follow a stall.
    const middle = sorted.slice(sorted.length >> 2, sorted.length - (sorted.length >> 2));
    const offset = middle.reduce((sum, value) => sum + value) / middle.length;
    if (this.offset === undefined || Math.abs(offset - this.offset) > TOLERANCE) this.offset = offset;
  }

  /** Undefined until there have been enough readings. */
  mediaTime(contextTime: number): number | undefined {
    return this.offset === undefined ? undefined : this.offset + contextTime * this.rate;
  }
}

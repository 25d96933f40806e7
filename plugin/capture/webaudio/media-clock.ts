/** Readings before a run gets its place: a third of a second. Its audio is held until then, not lost. */
const FIRST_READINGS = 8;
/** Readings that later corrections go by: a second. One reading can be tens of milliseconds off. */
const READINGS = 25;
/** Seconds of error from which the run is placed anew, which costs the matcher a moment of audio. */
const TOLERANCE = 0.02;

/** Maps an AudioContext's clock to media time, steadily, for as long as playback runs on at one speed. */
export class MediaClock {
  readonly rate: number;
  private offsets: number[] = [];
  private offset?: number;

  constructor(rate: number) {
    this.rate = rate;
  }

  /** Takes a reading of both clocks. */
  observe(contextTime: number, mediaTime: number): void {
    this.offsets = [...this.offsets.slice(1 - READINGS), mediaTime - contextTime * this.rate];
    if (this.offsets.length < FIRST_READINGS) return;
    const median = [...this.offsets].sort((a, b) => a - b)[this.offsets.length >> 1];
    if (this.offset === undefined || Math.abs(median - this.offset) > TOLERANCE) this.offset = median;
  }

  /** Undefined until there have been enough readings. */
  mediaTime(contextTime: number): number | undefined {
    return this.offset === undefined ? undefined : this.offset + contextTime * this.rate;
  }
}

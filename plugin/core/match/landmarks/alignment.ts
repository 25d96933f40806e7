import { binOf, frameOf, type Speed } from './grid.ts';
import type { HeardPeaks } from './heard-peaks.ts';
import type { LandmarkSection, Seed } from './landmark-section.ts';

/** Frames in a step, the unit in which evidence is kept and matches are decided: 0.19 s. */
export const STEP_FRAMES = 16;
/**
 * The share of a section's peaks that is expected to be heard. Lower hears more under speech, and blurs edges. Set by
 * judgement.
 */
const HIT_RATE = 0.35;
/**
 * Growth stops once the score is this far under its best. Further crosses longer dialogue, more slowly. Set by
 * judgement.
 */
const DROP_OFF = 30;
/** How firmly the rate holds to its speed's, in square frames: (0.6 frames of scatter / 0.1% of speed)². */
const RATE_PRIOR = 3.6e5;
/** Two alignments this many frames apart or less are the same one. Set by judgement. */
const SAME_FRAMES = 2.5;

/**
 * One way in which a section lies on media time, with the evidence for it. From a seed it grows both ways, peak by
 * peak, for as long as the log-likelihood of hits and misses keeps rising, and refits its line to the hits as it goes.
 */
export class Alignment {
  readonly speed: Speed;
  score = 0;
  /** The score of each step of media time. */
  readonly steps = new Map<number, number>();
  /** The section's peaks that it spans: from `first` to `last`. */
  private first: number;
  private last: number;
  private readonly origin: { sectionFrame: number; mediaFrame: number };
  /** Sums for least squares, where x is a hit's section frame and y its lateness. The seed counts as one hit. */
  private readonly sums = { count: 1, x: 0, y: 0, xx: 0, xy: 0 };
  private drift = 0;

  constructor(
    readonly section: LandmarkSection,
    { speed, index, mediaFrame }: Seed,
  ) {
    this.speed = speed;
    this.first = index;
    this.last = index - 1;
    this.origin = { sectionFrame: frameOf(section.peaks[index]), mediaFrame };
  }

  /** The media frame of its first peak. */
  get start(): number {
    return this.mediaFrameOfPeak(this.first);
  }

  /** The media frame of its last peak. */
  get end(): number {
    return this.mediaFrameOfPeak(Math.max(this.first, this.last));
  }

  /** Section frames for each media frame. */
  get rate(): number {
    return 1 / (1 / this.speed.rate + this.drift);
  }

  mediaFrameAt(sectionFrame: number): number {
    const { origin, sums } = this;
    const x = sectionFrame - origin.sectionFrame;
    return origin.mediaFrame + x / this.speed.rate + sums.y / sums.count + this.drift * (x - sums.x / sums.count);
  }

  sectionFrameAt(mediaFrame: number): number {
    return (mediaFrame - this.mediaFrameAt(0)) * this.rate;
  }

  mediaFrameOfPeak(index: number): number {
    return this.mediaFrameAt(frameOf(this.section.peaks[index]));
  }

  /** Whether the other puts the section at the same place, at this media frame. */
  agreesWith(other: Alignment, mediaFrame: number): boolean {
    return Math.abs(this.sectionFrameAt(mediaFrame) - other.sectionFrameAt(mediaFrame)) <= SAME_FRAMES;
  }

  /** Whether this one says all that the other does. */
  covers(other: Alignment): boolean {
    const { start, end } = other;
    const spansIt = start >= this.start - SAME_FRAMES && end <= this.end + SAME_FRAMES;
    return spansIt && this.speed === other.speed && this.agreesWith(other, start) && this.agreesWith(other, end);
  }

  grow(heard: HeardPeaks): void {
    this.growTowards(1, heard);
    this.growTowards(-1, heard);
  }

  private growTowards(direction: 1 | -1, heard: HeardPeaks): void {
    const { peaks } = this.section;
    const pending: { step: number; score: number }[] = [];
    const hits: { sectionFrame: number; mediaFrame: number }[] = [];
    let gain = 0;
    for (let i = direction > 0 ? this.last + 1 : this.first - 1; i >= 0 && i < peaks.length; i += direction) {
      const expected = this.mediaFrameOfPeak(i);
      if (!heard.frames.around(expected)) return;
      const probe = heard.probe(expected, binOf(peaks[i]) * this.speed.pitch);
      const chance = Math.min(probe.chance, HIT_RATE);
      const score = Math.log(probe.frame === undefined ? (1 - HIT_RATE) / (1 - chance) : HIT_RATE / chance);
      pending.push({ step: Math.floor(expected / STEP_FRAMES), score });
      if (probe.frame !== undefined) hits.push({ sectionFrame: frameOf(peaks[i]), mediaFrame: probe.frame });
      gain += score;
      if (gain < -DROP_OFF) return;
      if (gain <= 0) continue;

      for (const { step, score } of pending.splice(0)) this.steps.set(step, (this.steps.get(step) ?? 0) + score);
      for (const hit of hits.splice(0)) this.fit(hit.sectionFrame, hit.mediaFrame);
      this[direction > 0 ? 'last' : 'first'] = i;
      this.score += gain;
      gain = 0;
    }
  }

  private fit(sectionFrame: number, mediaFrame: number): void {
    const { origin, sums } = this;
    const x = sectionFrame - origin.sectionFrame;
    const y = mediaFrame - origin.mediaFrame - x / this.speed.rate;
    sums.count++;
    sums.x += x;
    sums.y += y;
    sums.xx += x * x;
    sums.xy += x * y;
    this.drift = (sums.xy - (sums.x * sums.y) / sums.count) / (sums.xx - sums.x ** 2 / sums.count + RATE_PRIOR);
  }
}

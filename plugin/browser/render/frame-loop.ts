import type { Match } from '../../core/match/types.ts';
import { sectionTimeAt } from '../../core/time/time-map.ts';
import { FrameClock } from './frame-clock.ts';
import type { Surface } from './surface.ts';
import type { Layout } from './types.ts';

/**
 * How often the video's place, the zoom and the site's captions are looked at while a section plays: no event covers
 * them all. Chosen, not measured: shorter follows them sooner and costs more layouts.
 */
const MEASURE_INTERVAL_MS = 100;
/** Seconds before a match from which the clock ticks each frame. It must exceed HTML's 250 ms between `timeupdate`s. */
const PRE_ROLL = 1;
/**
 * How long the cleared canvas stays displayed. Hidden at once, it would keep its last line and flash that later.
 * Chosen, not measured, as ample for the worker to clear it; longer only costs compositing.
 */
const HIDE_DELAY_MS = 1000;

export interface FrameCallbacks<Content> {
  /** Draws each section's content at its section time, and nothing else. */
  draw(sectionTimes: Map<Content, number>, layout: Layout): void;
  onError(error: unknown): void;
}

/** Asks for a drawing whenever the frame on screen or the layout changes, while a match is at the playhead. */
export class FrameLoop<Content> {
  readonly #surface: Surface;
  readonly #callbacks: FrameCallbacks<Content>;
  readonly #clock: FrameClock;
  readonly #resizes = new ResizeObserver(() => this.#update(true));
  #matches: readonly Match[] = [];
  #contents: ReadonlyMap<string, Content> = new Map();
  #layout: Layout | null = null;
  #measuring?: ReturnType<typeof setInterval>;
  /** Since when no match has been near the playhead. */
  #idleSince = -Infinity;
  /** What was last drawn, to spare repeats. */
  #drawn = '';

  constructor(video: HTMLVideoElement, surface: Surface, callbacks: FrameCallbacks<Content>) {
    this.#surface = surface;
    this.#callbacks = callbacks;
    this.#clock = new FrameClock(video, () => this.#update(false));
    this.#resizes.observe(video);
  }

  /** Replaces what is shown. `contents` is by section name. */
  show(matches: readonly Match[], contents: ReadonlyMap<string, Content>): void {
    this.#matches = matches;
    this.#contents = contents;
    this.#drawn = '';
    this.#update(false);
  }

  dispose(): void {
    clearInterval(this.#measuring);
    this.#resizes.disconnect();
    this.#clock.dispose();
  }

  #update(measure: boolean): void {
    try {
      const time = this.#clock.mediaTime;
      const near = this.#matches.filter(
        ({ section, start, end }) => time >= start - PRE_ROLL && time < end && this.#contents.has(section),
      );
      this.#clock.smooth = near.length > 0;
      this.#idleSince = near.length > 0 ? Infinity : Math.min(this.#idleSince, performance.now());
      if (performance.now() - this.#idleSince > HIDE_DELAY_MS) return this.#suspend();
      if (measure || !this.#measuring) this.#layout = this.#surface.measure();
      this.#measuring ??= setInterval(() => this.#update(true), MEASURE_INTERVAL_MS);
      this.#draw(near, time);
    } catch (error) {
      this.#callbacks.onError(error);
    }
  }

  #draw(matches: readonly Match[], mediaTime: number): void {
    if (!this.#layout) return;
    const sectionTimes = new Map<Content, number>();
    for (const match of matches) {
      const content = this.#contents.get(match.section);
      if (content && mediaTime >= match.start) sectionTimes.set(content, sectionTimeAt(match, mediaTime));
    }
    const drawn = JSON.stringify([[...sectionTimes.values()], this.#layout]);
    if (drawn !== this.#drawn) this.#callbacks.draw(sectionTimes, this.#layout);
    this.#drawn = drawn;
  }

  /** Between sections the surface is empty and out of the compositor's way, and nothing is measured. */
  #suspend(): void {
    clearInterval(this.#measuring);
    this.#measuring = undefined;
    this.#layout = this.#surface.hide();
  }
}

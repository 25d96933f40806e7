import { DoukiError } from '../../core/errors.ts';
import type { Match } from '../../core/match/types.ts';
import type { Assets } from './assets.ts';
import { FrameClock } from './frame-clock.ts';
import { RenderClient } from './render-client.ts';
import { Surface } from './surface.ts';
import type { Layout, Subtitles } from './types.ts';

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

export interface OverlayOptions {
  assets: Assets;
  /** jassub cannot run here, or has failed. The overlay has disposed of itself. */
  onError?(error: DoukiError): void;
  /** These subtitles bring no font, and the default font lacks their glyphs. */
  onMissingGlyphs?(subtitles: Subtitles): void;
}

/** Draws sections' own scripts over a video with jassub, each at the section time that its match gives the frame. */
export class Overlay {
  /** True once jassub can draw; false if it failed or the overlay was disposed first. Never rejects. */
  readonly ready: Promise<boolean>;
  readonly #options: OverlayOptions;
  readonly #surface: Surface;
  readonly #clock: FrameClock;
  readonly #client: RenderClient;
  readonly #resizes = new ResizeObserver(() => this.#update(true));
  #settle!: (started: boolean) => void;
  #phase: 'loading' | 'started' | 'disposed' = 'loading';
  #matches: readonly Match[] = [];
  #subtitles: ReadonlyMap<string, Subtitles> = new Map();
  #layout: Layout | null = null;
  #measuring?: ReturnType<typeof setInterval>;
  /** Since when no match has been near the playhead. */
  #idleSince = -Infinity;
  /** What was last asked of the worker, to spare it repeats. */
  #drawn = '';

  constructor(video: HTMLVideoElement, options: OverlayOptions) {
    this.#options = options;
    this.ready = new Promise((resolve) => (this.#settle = resolve));
    this.#surface = new Surface(video);
    this.#clock = new FrameClock(video, () => this.#update(false));
    this.#resizes.observe(video);
    this.#client = new RenderClient(this.#surface.canvas, options.assets, {
      onStarted: () => {
        this.#phase = 'started';
        this.show(this.#matches, this.#subtitles);
        this.#settle(true);
      },
      onMissingGlyphs: (subtitles) => options.onMissingGlyphs?.(subtitles),
      onFailed: (error) => this.#fail(error),
    });
  }

  /** Replaces what is shown. `subtitles` is by section name; a script is parsed again only if its object is new. */
  show(matches: readonly Match[], subtitles: ReadonlyMap<string, Subtitles>): void {
    this.#matches = matches;
    this.#subtitles = subtitles;
    if (this.#phase !== 'started') return;
    this.#client.setSubtitles(new Set(subtitles.values()));
    this.#drawn = '';
    this.#update(false);
  }

  dispose(): void {
    this.#phase = 'disposed';
    this.#settle(false);
    clearInterval(this.#measuring);
    this.#resizes.disconnect();
    this.#clock.dispose();
    this.#client.dispose();
    this.#surface.canvas.remove();
  }

  #update(measure: boolean): void {
    if (this.#phase !== 'started') return;
    try {
      const time = this.#clock.mediaTime;
      const near = this.#matches.filter(
        ({ section, start, end }) => time >= start - PRE_ROLL && time < end && this.#subtitles.has(section),
      );
      this.#clock.smooth = near.length > 0;
      this.#idleSince = near.length > 0 ? Infinity : Math.min(this.#idleSince, performance.now());
      if (performance.now() - this.#idleSince > HIDE_DELAY_MS) return this.#suspend();
      if (measure || !this.#measuring) this.#layout = this.#surface.measure();
      this.#measuring ??= setInterval(() => this.#update(true), MEASURE_INTERVAL_MS);
      this.#draw(near, time);
    } catch (error) {
      this.#fail(error);
    }
  }

  #draw(matches: readonly Match[], mediaTime: number): void {
    if (!this.#layout) return;
    const sectionTimes = new Map<Subtitles, number>();
    for (const { section, start, sectionStart, rate } of matches) {
      const subtitles = this.#subtitles.get(section);
      if (subtitles && mediaTime >= start) sectionTimes.set(subtitles, sectionStart + (mediaTime - start) * rate);
    }
    const drawn = JSON.stringify([[...sectionTimes.values()], this.#layout]);
    if (drawn !== this.#drawn) this.#client.draw(sectionTimes, this.#layout);
    this.#drawn = drawn;
  }

  /** Between sections the canvas is empty and out of the compositor's way, and nothing is measured. */
  #suspend(): void {
    clearInterval(this.#measuring);
    this.#measuring = undefined;
    this.#layout = this.#surface.hide();
  }

  #fail(cause: unknown): void {
    this.dispose();
    const message = `jassub cannot draw here: ${cause instanceof Error ? cause.message : String(cause)}`;
    this.#options.onError?.(cause instanceof DoukiError ? cause : new DoukiError('render-failed', message, { cause }));
  }
}

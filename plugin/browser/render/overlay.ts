import { DoukiError } from '../../core/util/errors.ts';
import type { Match } from '../../core/match/types.ts';
import type { Assets } from './assets.ts';
import { FrameLoop } from './frame-loop.ts';
import { findObstacles } from './obstacles.ts';
import { pictureBoxes } from './picture-box.ts';
import { RenderClient, type RenderCallbacks } from './render-client.ts';
import { Surface } from './surface.ts';
import type { Avoid, Box, Subtitles } from './types.ts';

export interface OverlayOptions extends Pick<RenderCallbacks, 'onMissingGlyphs'> {
  assets: Assets;
  avoid?: Avoid;
  /** The viewport boxes of lines that something else draws for us. */
  otherLines?(): Box[];
  /** jassub cannot run here, or has failed. The overlay has disposed of itself. */
  onError?(error: DoukiError): void;
}

/** Draws sections' own scripts over a video with jassub, each at the section time that its match gives the frame. */
export class Overlay {
  /** True once jassub can draw; false if it failed or the overlay was disposed first. Never rejects. */
  readonly ready: Promise<boolean>;
  readonly #options: OverlayOptions;
  readonly #canvas: HTMLCanvasElement;
  readonly #loop: FrameLoop<Subtitles>;
  readonly #client: RenderClient;
  #settle!: (started: boolean) => void;
  #phase: 'loading' | 'started' | 'disposed' = 'loading';
  #matches: readonly Match[] = [];
  #subtitles: ReadonlyMap<string, Subtitles> = new Map();

  constructor(video: HTMLVideoElement, options: OverlayOptions) {
    const { assets, avoid = [], otherLines = () => [], onMissingGlyphs } = options;
    this.#options = options;
    this.ready = new Promise((resolve) => (this.#settle = resolve));
    this.#canvas = video.ownerDocument.createElement('canvas');
    this.#canvas.className = 'douki-overlay';
    this.#canvas.setAttribute('aria-hidden', 'true');
    const surface = new Surface(video, this.#canvas, (boxes) => [
      ...findObstacles(video, avoid, boxes),
      ...otherLines(),
    ]);
    this.#loop = new FrameLoop(video, surface, {
      draw: (sectionTimes, layout) => this.#client.draw(sectionTimes, layout),
      onError: (error) => this.#fail(error),
    });
    this.#client = new RenderClient(this.#canvas, assets, {
      onStarted: () => {
        this.#phase = 'started';
        this.show(this.#matches, this.#subtitles);
        this.#settle(true);
      },
      onMissingGlyphs,
      onFailed: (error) => this.#fail(error),
    });
    // A page's first look at computed styles takes milliseconds, and so does the canvas's first layout. Each is had in a
    // task of its own while jassub loads, so that the task that draws the first line stays short.
    this.#whileLoading(() => pictureBoxes(video, getComputedStyle(video)));
    this.#whileLoading(() => surface.measure() && surface.hide());
  }

  /** Replaces what is shown. `subtitles` is by section name; a script is parsed again only if its object is new. */
  show(matches: readonly Match[], subtitles: ReadonlyMap<string, Subtitles>): void {
    this.#matches = matches;
    this.#subtitles = subtitles;
    if (this.#phase !== 'started') return;
    this.#client.setSubtitles(new Set(subtitles.values()));
    this.#loop.show(matches, subtitles);
  }

  dispose(): void {
    this.#phase = 'disposed';
    this.#settle(false);
    this.#loop.dispose();
    this.#client.dispose();
    this.#canvas.remove();
  }

  #whileLoading(work: () => void): void {
    setTimeout(() => {
      try {
        if (this.#phase === 'loading') work();
      } catch (error) {
        this.#fail(error);
      }
    });
  }

  #fail(cause: unknown): void {
    this.dispose();
    const message = `jassub cannot draw here: ${cause instanceof Error ? cause.message : String(cause)}`;
    this.#options.onError?.(cause instanceof DoukiError ? cause : new DoukiError('render-failed', message, { cause }));
  }
}

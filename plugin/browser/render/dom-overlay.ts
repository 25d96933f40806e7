import type { Match } from '../../core/match/types.ts';
import type { DomPainter } from './dom/painter.ts';
import { FrameLoop } from './frame-loop.ts';
import { findObstacles } from './obstacles.ts';
import { Surface } from './surface.ts';
import type { Avoid, Box, DomSubtitles } from './types.ts';

export interface DomOverlayOptions {
  avoid: Avoid;
  /** Loads douki-dom.js. */
  load(): Promise<{ DomPainter: typeof DomPainter }>;
  /** Nothing more is drawn. The overlay has disposed of itself. */
  onFailed(error: unknown): void;
  /** A font was refused, and the lines go on in another. */
  onFontError(error: unknown): void;
}

/** Draws lines over a video as DOM elements, which needs no worker, no wasm and no font of ours. */
export class DomOverlay {
  readonly #element: HTMLElement;
  readonly #loop: FrameLoop<DomSubtitles>;
  #painter?: DomPainter;
  #matches: readonly Match[] = [];
  #subtitles: ReadonlyMap<string, DomSubtitles> = new Map();
  #disposed = false;

  constructor(video: HTMLVideoElement, { avoid, load, onFailed, onFontError }: DomOverlayOptions) {
    const fail = (error: unknown) => {
      if (this.#disposed) return;
      this.dispose();
      onFailed(error);
    };
    this.#element = video.ownerDocument.createElement('div');
    this.#element.className = 'douki-lines';
    const surface = new Surface(video, this.#element, (boxes) => findObstacles(video, avoid, boxes));
    this.#loop = new FrameLoop(video, surface, {
      draw: (sectionTimes, layout) => this.#painter?.draw(sectionTimes, layout),
      onError: fail,
    });
    load()
      .then(({ DomPainter }) => {
        if (this.#disposed) return;
        this.#painter = new DomPainter(this.#element, { onFontLoad: () => this.#refresh(), onFontError });
        this.#refresh();
      })
      .catch(fail);
  }

  /** Replaces what is shown. `subtitles` is by section name. */
  show(matches: readonly Match[], subtitles: ReadonlyMap<string, DomSubtitles>, language: string | null): void {
    this.#matches = matches;
    this.#subtitles = subtitles;
    // It chooses between the Chinese, Japanese and Korean forms of a character.
    this.#element.lang = language ?? 'und';
    this.#refresh();
  }

  /** The viewport boxes that jassub's lines must keep clear of. */
  lineBoxes(): Box[] {
    return this.#painter?.lineBoxes() ?? [];
  }

  dispose(): void {
    this.#disposed = true;
    this.#loop.dispose();
    this.#painter?.dispose();
    this.#element.remove();
  }

  #refresh(): void {
    if (!this.#disposed) this.#loop.show(this.#matches, this.#subtitles);
  }
}

import type { Font } from '../../core/format/types.ts';

/** What is drawn for one section: a script in section time, and its fonts. */
export interface Subtitles {
  script: string;
  fonts: readonly Font[];
}

/** A line for a text track, in section time. */
export interface Cue {
  start: number;
  end: number;
  /** WebVTT cue text. */
  text: string;
  top: boolean;
}

/** A rectangle, from the top left. */
export interface Box {
  x: number;
  y: number;
  width: number;
  height: number;
}

/** One section's part in a frame. */
export interface Layer {
  /** The id that its subtitles were added under. */
  id: number;
  sectionTime: number;
}

/** How the picture lies on the canvas, in canvas pixels. */
export interface Layout {
  width: number;
  height: number;
  /** The whole picture. Where `object-fit` crops it, it reaches past the canvas. */
  picture: Box;
  /** The video's own size, which borders and blurs are scaled by. */
  videoWidth: number;
  videoHeight: number;
  /** What lines must keep clear of. */
  obstacles: Box[];
}

/** From the overlay to its worker. */
export type RenderRequest =
  | { type: 'start'; canvas: OffscreenCanvas; wasm: ArrayBuffer; font: ArrayBuffer }
  | { type: 'add'; id: number; subtitles: Subtitles }
  | { type: 'remove'; id: number }
  | { type: 'draw'; layers: Layer[]; layout: Layout };

/** From the worker to the overlay. */
export type RenderReply =
  /** The worker runs and may use wasm. */
  | { type: 'hello'; relaxedSimd: boolean }
  | { type: 'started' }
  | { type: 'drawn' }
  /** These subtitles bring no font, and the default one lacks their glyphs. */
  | { type: 'missing-glyphs'; id: number }
  | { type: 'failed'; message: string };

import type { Font } from '../../core/format/types.ts';
import type { CoverageSplit } from '../../core/subtitles/fonts/split-by-coverage.ts';
import type { StyledCue } from '../../core/subtitles/styled-cues.ts';

/** What is drawn for one section: a script in section time, and its fonts. */
export interface Subtitles {
  script: string;
  fonts: readonly Font[];
}

/** A line for a text track, in section time. */
export interface TrackCue {
  start: number;
  end: number;
  /** WebVTT cue text. */
  text: string;
  top: boolean;
  /** How far down the picture the script has it, from 0 to 1. */
  depth: number;
}

/** A line for where jassub does not draw it, in section time. */
export type Cue = TrackCue & Omit<StyledCue, 'spans' | 'alignment'>;

/** One section's lines for the DOM renderer. */
export interface DomSubtitles {
  cues: readonly Cue[];
  /** Lines that jassub draws meanwhile. They are laid out unseen, so that `cues` leave room for them. */
  reserved: readonly Cue[];
  fonts: readonly Font[];
}

/** Elements that lines keep clear of: selectors, or the elements themselves. */
export type Avoid = readonly (string | Element)[];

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

/** How the picture lies on the surface, which is its visible part: in a canvas's pixels, or else in CSS pixels. */
export interface Layout {
  width: number;
  height: number;
  /** The whole picture. Where it is cropped, it reaches past the surface. */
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
  /** With `split`, lines that lack glyphs are left out, and handed back in `missing-glyphs`. */
  | { type: 'add'; id: number; subtitles: Subtitles; split: boolean }
  | { type: 'remove'; id: number }
  | { type: 'draw'; layers: Layer[]; layout: Layout };

/** From the worker to the overlay. */
export type RenderReply =
  /** The worker runs and may use wasm. */
  | { type: 'hello'; relaxedSimd: boolean }
  | { type: 'started' }
  | { type: 'drawn' }
  /** No font has the glyphs of these lines or, without `lines`, of some that cannot be told from the rest. */
  | { type: 'missing-glyphs'; id: number; lines?: Required<CoverageSplit> }
  | { type: 'failed'; message: string };

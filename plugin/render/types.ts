import type { Font } from '../format/types.ts';

/** What is drawn for one section: a script in section time, and its fonts. */
export interface Subtitles {
  script: string;
  fonts: readonly Font[];
}

/** A rectangle, from the top left. */
export interface Box {
  x: number;
  y: number;
  width: number;
  height: number;
}

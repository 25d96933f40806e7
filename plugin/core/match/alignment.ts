import type { Range } from '../time/ranges.ts';
import type { Reference } from './reference.ts';
import type { Speed } from './speeds.ts';

/** One way to lay a section on the media: `sectionFrame` falls on `mediaFrame`, and the rest follows from the rate. */
export interface Alignment extends Speed {
  reference: Reference;
  mediaFrame: number;
  sectionFrame: number;
}

export const sectionFrameAt = (alignment: Alignment, mediaFrame: number): number =>
  alignment.sectionFrame + (mediaFrame - alignment.mediaFrame) * alignment.rate;

export const mediaFrameAt = (alignment: Alignment, sectionFrame: number): number =>
  alignment.mediaFrame + (sectionFrame - alignment.sectionFrame) / alignment.rate;

/** The media frames that the whole section would take up. */
export const spanOf = (alignment: Alignment): Range => ({
  start: mediaFrameAt(alignment, 0),
  end: mediaFrameAt(alignment, alignment.reference.length),
});

/** Whether `other` would hit the same peaks as `alignment` around its own anchor. */
export function agrees(alignment: Alignment, other: Alignment): boolean {
  if (alignment.reference !== other.reference) return false;
  const apart = Math.abs(sectionFrameAt(alignment, other.mediaFrame) - other.sectionFrame);
  return (
    apart < 1.5 && Math.abs(alignment.rate - other.rate) < 0.012 && Math.abs(alignment.pitch - other.pitch) < 0.012
  );
}

/** Whether two alignments have one rate, and one offset to a quarter of a frame. */
export const coincide = (a: Alignment, b: Alignment): boolean =>
  agrees(a, b) && a.rate === b.rate && Math.abs(sectionFrameAt(a, b.mediaFrame) - b.sectionFrame) < 0.25;

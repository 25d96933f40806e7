import type { Box } from './types.ts';

/** Sprites that share rows, in drawing order, with their bounds. A line of text with all its effects is one. */
export interface Band<Item extends Box = Box> {
  left: number;
  top: number;
  right: number;
  bottom: number;
  sprites: Item[];
}

/** Groups sprites into bands that are more than `gap` rows apart, from the top down. */
export function toBands<Item extends Box>(sprites: readonly Item[], gap = 0): Band<Item>[] {
  const bands: Band<Item>[] = [];
  for (const { x, y, width, height } of [...sprites].sort((a, b) => a.y - b.y)) {
    const band = bands.at(-1);
    if (band && y < band.bottom + gap) {
      band.left = Math.min(band.left, x);
      band.right = Math.max(band.right, x + width);
      band.bottom = Math.max(band.bottom, y + height);
    } else {
      bands.push({ left: x, top: y, right: x + width, bottom: y + height, sprites: [] });
    }
  }
  for (const sprite of sprites) bands.find((band) => sprite.y < band.bottom)?.sprites.push(sprite);
  return bands;
}

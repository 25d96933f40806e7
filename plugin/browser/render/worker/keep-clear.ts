// Lines are moved after libass has drawn them, so this works for positioned karaoke as well as for plain lines, and
// a line with nothing in its way stays exactly where an export would have it.
import type { Box, Layout } from '../types.ts';
import { toBands, type Band, type Sprite } from './bands.ts';

// Shares of the canvas's height. All three are chosen, not fitted to any scripts.
/** Rows closer than this move together. More keeps furigana with its line; less leaves nearby signs alone. */
const ROW_GAP = 0.03;
/** A taller band is a backdrop or a large sign, which belongs to the picture and never moves. */
const MAX_LINE_HEIGHT = 0.4;
/** The room left between a moved line and what it avoids. */
const CLEARANCE = 0.01;

interface Move {
  band: Band;
  shift: number;
}

/** Moves lines towards the middle, out of the way of obstacles, of a crop, and of earlier layers' lines. */
export class LinePlacer {
  #layout = '';
  #moves: Move[] = [];

  /** `layers` holds each section's sprites, in canvas pixels. */
  place(layers: readonly Sprite[][], layout: Layout): Sprite[] {
    const key = JSON.stringify(layout);
    const earlier = key === this.#layout ? this.#moves : [];
    this.#layout = key;
    this.#moves = [];

    const taken = [...layout.obstacles];
    const middle = layout.height / 2;
    const fromMiddle = (band: Band) => Math.abs((band.top + band.bottom) / 2 - middle);
    return layers.flatMap((sprites) =>
      toBands(sprites, ROW_GAP * layout.height)
        .sort((a, b) => fromMiddle(b) - fromMiddle(a))
        .flatMap((band) => {
          if (band.bottom - band.top > MAX_LINE_HEIGHT * layout.height) return band.sprites;
          const shift = clearingShift(band, taken, layout, previousShift(band, earlier));
          this.#moves.push({ band, shift });
          taken.push({
            x: band.left,
            y: band.top + shift,
            width: band.right - band.left,
            height: band.bottom - band.top,
          });
          return band.sprites.map((sprite) => ({ ...sprite, y: sprite.y + shift }));
        }),
    );
  }
}

/** Effects change a line's bounds on every frame. Keeping the last frame's shift stops it from jittering. */
function previousShift(band: Band, moves: readonly Move[]): number {
  return moves.find((move) => move.shift && move.band.top < band.bottom && band.top < move.band.bottom)?.shift ?? 0;
}

function clearingShift(band: Band, taken: readonly Box[], { height }: Layout, previous: number): number {
  const upwards = band.top + band.bottom > height;
  const clearance = Math.round(CLEARANCE * height);
  const collisionAt = (shift: number) =>
    taken.find(
      (box) =>
        box.x < band.right &&
        band.left < box.x + box.width &&
        box.y < band.bottom + shift &&
        band.top + shift < box.y + box.height,
    );

  let shift = 0;
  if (band.bottom > height) shift = height - clearance - band.bottom;
  if (band.top < 0) shift = clearance - band.top;
  if (!shift && !collisionAt(0)) return 0;
  shift = upwards ? Math.min(shift, previous) : Math.max(shift, previous);
  for (let box = collisionAt(shift); box; box = collisionAt(shift)) {
    shift = upwards ? box.y - clearance - band.bottom : box.y + box.height + clearance - band.top;
  }
  // With no room anywhere, an overlapped line is better than none.
  return band.top + shift < 0 || band.bottom + shift > height ? 0 : shift;
}

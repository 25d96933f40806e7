// Lines are moved after they have been laid out, so this works for positioned karaoke as well as for plain lines, and
// a line with nothing in its way stays exactly where an export would have it.
import { toBands, type Band } from './bands.ts';
import type { Box, Layout } from './types.ts';

// All four are chosen, not fitted to any scripts. The first three are shares of the surface's height.
/** Rows closer than this move together. More keeps furigana with its line; less leaves nearby signs alone. */
const ROW_GAP = 0.03;
/** The room left between a moved line and what it avoids. */
const CLEARANCE = 0.01;
/** The room left between a line and a cropped edge, where the line is small enough. */
const CROP_MARGIN = 0.04;
/** A sprite over this share of the picture's height is a backdrop, which belongs to the picture and never moves. */
const MAX_LINE_HEIGHT = 0.4;

interface Move {
  band: Band;
  x: number;
  y: number;
}

/** The sprites that move together, without any backdrop. */
export function linesAmong(sprites: readonly Box[], { picture, height }: Layout): Band[] {
  const text = sprites.filter((sprite) => sprite.height <= MAX_LINE_HEIGHT * picture.height);
  return toBands(text, ROW_GAP * Math.min(height, picture.height));
}

/** The sprites after their bands' moves, still in drawing order. */
export function movedBy<Sprite extends Box>(sprites: readonly Sprite[], moves: readonly Move[]): Sprite[] {
  const moveOf = new Map(moves.flatMap((move) => move.band.sprites.map((sprite) => [sprite, move] as const)));
  return sprites.map((sprite) => {
    const move = moveOf.get(sprite);
    return move ? { ...sprite, x: sprite.x + move.x, y: sprite.y + move.y } : sprite;
  });
}

/** Moves lines towards the middle, out of the way of obstacles, of a crop, and of earlier layers' lines. */
export class LinePlacer {
  #layout = '';
  #moves: Move[] = [];

  /** `layers` holds each section's sprites, in the surface's pixels. */
  place<Sprite extends Box>(layers: readonly Sprite[][], layout: Layout): Sprite[] {
    const key = JSON.stringify(layout);
    const earlier = key === this.#layout ? this.#moves : [];
    this.#layout = key;

    const middle = layout.height / 2;
    const fromMiddle = (band: Band) => Math.abs((band.top + band.bottom) / 2 - middle);
    const bands = layers.flatMap((sprites) =>
      linesAmong(sprites, layout).sort((a, b) => fromMiddle(b) - fromMiddle(a)),
    );
    this.#moves = clearingMoves(bands, layout, earlier);
    return movedBy(layers.flat(), this.#moves);
  }
}

/** Finds room for each band in turn. `earlier` holds the last frame's moves. */
export function clearingMoves(bands: readonly Band[], layout: Layout, earlier: readonly Move[] = []): Move[] {
  const { picture, width, height } = layout;
  const taken = [...layout.obstacles];
  const margin = Math.round(CROP_MARGIN * Math.min(width, height));
  return bands.map((band) => {
    const { left, top, right, bottom } = band;
    const x = shiftInto(width, left, right, picture.x, picture.x + picture.width, margin);
    const inView = shiftInto(height, top, bottom, picture.y, picture.y + picture.height, margin);
    const box = { x: left + x, y: top, width: right - left, height: bottom - top };
    const y = clearingShift(box, taken, height, inView, previousShift(band, earlier));
    taken.push({ ...box, y: top + y });
    return { band, x, y };
  });
}

/** Along one axis, the least shift that brings `start`–`end` into view, and a margin in from where the picture is cut. */
function shiftInto(size: number, start: number, end: number, from: number, to: number, margin: number): number {
  const spare = (size - (end - start)) >> 1;
  if (spare < 0) return 0;
  const inset = (cut: number) => Math.max(0, Math.min(cut, margin, spare));
  return Math.max(inset(-from) - start, Math.min(0, size - inset(to - size) - end));
}

/** Effects change a line's bounds on every frame. Keeping the last frame's shift stops it from jittering. */
function previousShift({ top, bottom }: Band, moves: readonly Move[]): number {
  return moves.find(({ band, y }) => y && band.top < bottom && top < band.bottom)?.y ?? 0;
}

function clearingShift(line: Box, taken: readonly Box[], height: number, inView: number, previous: number): number {
  const [top, bottom] = [line.y, line.y + line.height];
  const upwards = top + bottom > height;
  const clearance = Math.round(CLEARANCE * height);
  const collisionAt = (shift: number) =>
    taken.find(
      (box) =>
        box.x < line.x + line.width &&
        line.x < box.x + box.width &&
        box.y < bottom + shift &&
        top + shift < box.y + box.height,
    );

  if (!inView && !collisionAt(0)) return 0;
  let shift = upwards ? Math.min(inView, previous) : Math.max(inView, previous);
  for (let box = collisionAt(shift); box; box = collisionAt(shift)) {
    shift = upwards ? box.y - clearance - bottom : box.y + box.height + clearance - top;
  }
  // With no room anywhere, an overlapped line is better than none.
  return top + shift < 0 || bottom + shift > height ? inView : shift;
}

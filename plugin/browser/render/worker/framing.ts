import { linesAmong, movedBy } from '../keep-clear.ts';
import type { Box, Layout } from '../types.ts';

/**
 * With less than this share of the picture's width in view, as in a portrait crop, a script is shrunk from the start.
 * Chosen, not measured: more gives up the places of signs sooner; less lets the size change after the first lines.
 */
const MIN_VISIBLE_WIDTH = 0.6;

/** The share of the view that a line is shrunk to fill. Chosen, not measured: more makes the next line shrink it again. */
const FILL = 0.9;

/**
 * Chooses the frame that libass draws one script in. That is the whole picture, so that signs stay on what they
 * translate, until a line is too large for a crop. The frame then shrinks, and does not grow back for shorter lines.
 */
export class Framing {
  /** The sizes that `#scale` was found for. */
  #sizes = '';
  #scale = 1;

  frameFor({ picture, width, height }: Layout): Box {
    const sizes = [picture.width, picture.height, width, height].join();
    const visible = width / picture.width;
    // Few lines span the whole picture, so the first guess is the geometric mean of no shrinking and all of it.
    if (sizes !== this.#sizes) this.#scale = visible < MIN_VISIBLE_WIDTH ? Math.sqrt(visible) : 1;
    this.#sizes = sizes;
    if (this.#scale === 1) return picture;
    const size = { width: Math.ceil(picture.width * this.#scale), height: Math.ceil(picture.height * this.#scale) };
    return { x: (width - size.width) >> 1, y: (height - size.height) >> 1, ...size };
  }

  /** Shrinks the frame if these sprites need it, and says whether it did. */
  shrinkFor(sprites: readonly Box[], layout: Layout): boolean {
    const { picture, width, height } = layout;
    const wholeInView = Math.min(width / picture.width, height / picture.height);
    if (this.#scale <= wholeInView) return false;
    const lines = linesAmong(sprites, layout);
    const room = Math.min(
      ...lines.flatMap((line) => [width / (line.right - line.left), height / (line.bottom - line.top)]),
    );
    if (room < 1) this.#scale = Math.max(wholeInView, this.#scale * room * FILL);
    return room < 1;
  }

  /** A shrunk frame's height is not the view's. This takes the lines of its outer thirds to the view's edges. */
  spread<Sprite extends Box>(sprites: Sprite[], layout: Layout): Sprite[] {
    if (this.#scale === 1) return sprites;
    const picture = this.frameFor(layout);
    const moves = linesAmong(sprites, { ...layout, picture }).map((band) => {
      const third = Math.floor((3 * ((band.top + band.bottom) / 2 - picture.y)) / picture.height);
      return { band, x: 0, y: (third - 1) * picture.y };
    });
    return movedBy(sprites, moves);
  }
}

// jassub's own painters redraw the whole canvas, and without a GPU they make a canvas for every sprite. This blends
// only the rows that hold text, in one pass, which is quick with or without a GPU and the same in every browser.
import { toBands, type Band } from '../bands.ts';
import type { Sprite } from './libass.ts';

/** Puts sprites on a canvas. */
export class Painter {
  readonly #context: OffscreenCanvasRenderingContext2D;
  #pixels = new Uint32Array(0);

  constructor(canvas: OffscreenCanvas) {
    const context = canvas.getContext('2d');
    if (!context) throw new Error('there is no 2D canvas');
    this.#context = context;
  }

  paint(sprites: readonly Sprite[], heap: Uint8Array, width: number, height: number): void {
    const { canvas } = this.#context;
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    this.#context.clearRect(0, 0, width, height);
    for (const band of toBands(sprites)) this.#context.putImageData(this.#flatten(band, heap), band.left, band.top);
  }

  #flatten(band: Band<Sprite>, heap: Uint8Array): ImageData {
    const width = band.right - band.left;
    const size = width * (band.bottom - band.top);
    if (this.#pixels.length < size) this.#pixels = new Uint32Array(size);
    this.#pixels.fill(0, 0, size);
    for (const sprite of band.sprites) {
      blend(sprite, heap, this.#pixels, (sprite.y - band.top) * width + sprite.x - band.left, width);
    }
    return new ImageData(new Uint8ClampedArray(this.#pixels.buffer, 0, size * 4), width);
  }
}

/** Source-over, onto `0xAABBGGRR` pixels with straight alpha. */
function blend(sprite: Sprite, heap: Uint8Array, pixels: Uint32Array, origin: number, stride: number): void {
  const { color, width, height } = sprite;
  const red = color >>> 24;
  const green = (color >>> 16) & 255;
  const blue = (color >>> 8) & 255;
  const opacity = 255 - (color & 255);
  const rgb = (blue << 16) | (green << 8) | red;

  for (let row = 0; row < height; row++) {
    const source = sprite.address + row * sprite.stride;
    const target = origin + row * stride;
    for (let column = 0; column < width; column++) {
      const coverage = heap[source + column];
      if (coverage === 0) continue;
      const alpha = over255(coverage * opacity);
      const under = pixels[target + column];
      const showsThrough = over255((under >>> 24) * (255 - alpha));
      if (showsThrough === 0) {
        pixels[target + column] = (alpha << 24) | rgb;
        continue;
      }
      const total = alpha + showsThrough;
      const share = alpha / total;
      pixels[target + column] =
        (total << 24) |
        (mix((under >>> 16) & 255, blue, share) << 16) |
        (mix((under >>> 8) & 255, green, share) << 8) |
        mix(under & 255, red, share);
    }
  }
}

/** Divides a product of two bytes by 255, rounding, in integers. */
const over255 = (product: number) => ((product + 128) * 257) >>> 16;

const mix = (from: number, to: number, share: number) => (from + (to - from) * share + 0.5) | 0;

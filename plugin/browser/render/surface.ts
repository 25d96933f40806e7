import { pictureBoxes, type PictureBoxes } from './picture-box.ts';
import type { Box, Layout } from './types.ts';

/** The canvas's largest area: 1440p. Chosen, not measured: more is sharper on a 4K screen, and slower to animate. */
const MAX_PIXELS = 2560 * 1440;
/** CSS pixels of misplacement that are left alone. Chosen to be invisible, yet above layout's own rounding. */
const PLACEMENT_TOLERANCE = 0.25;

/** The element that lines are drawn on, kept exactly over the visible part of a video's picture. */
export class Surface {
  readonly #element: HTMLElement;
  readonly #video: HTMLVideoElement;
  readonly #findObstacles: (boxes: PictureBoxes) => Box[];
  /** The element's own `left`, `top`, `width` and `height`. */
  #box: Box = { x: 0, y: 0, width: 100, height: 100 };

  /** `findObstacles` gives viewport boxes. */
  constructor(video: HTMLVideoElement, element: HTMLElement, findObstacles: (boxes: PictureBoxes) => Box[]) {
    this.#video = video;
    this.#element = element;
    this.#findObstacles = findObstacles;
    // Whatever the page's style sheets say about such elements is not meant for this one.
    element.style.cssText =
      'all:initial;position:absolute;pointer-events:none;visibility:inherit;display:none;contain:strict';
    this.#move(this.#box);
  }

  /** Puts the element in place and says how to draw on it; null where the video has no size. */
  measure(): Layout | null {
    const video = this.#video;
    const style = getComputedStyle(video);
    const boxes = pictureBoxes(video, style);
    const { picture, visible } = boxes;
    if (!(visible.width >= 1 && visible.height >= 1)) return this.hide();

    if (!this.#element.isConnected || this.#element.parentNode !== video.parentNode) video.after(this.#element);
    this.#element.slot = video.slot;
    const position = style.position === 'fixed' ? 'fixed' : 'absolute';
    Object.assign(this.#element.style, { display: 'block', position, zIndex: style.zIndex });
    this.#cover(visible);

    const scale =
      this.#element.localName === 'canvas'
        ? Math.min(devicePixelRatio, Math.sqrt(MAX_PIXELS / (picture.width * picture.height)))
        : this.#box.width / visible.width;
    const toSurface = (box: Box): Box => ({
      x: Math.round((box.x - visible.x) * scale),
      y: Math.round((box.y - visible.y) * scale),
      width: Math.ceil(box.width * scale - 0.5) || 1,
      height: Math.ceil(box.height * scale - 0.5) || 1,
    });
    const { width, height } = toSurface(visible);
    const frame = toSurface(picture);
    return {
      width,
      height,
      picture: frame,
      videoWidth: video.videoWidth || frame.width,
      videoHeight: video.videoHeight || frame.height,
      obstacles: this.#findObstacles(boxes).map(toSurface),
    };
  }

  hide(): null {
    this.#element.style.display = 'none';
    return null;
  }

  /** Corrects by what is measured, which holds under any containing block, scroll or scale. */
  #cover(target: Box): void {
    const actual = this.#element.getBoundingClientRect();
    const sides = ['x', 'y', 'width', 'height'] as const;
    if (sides.every((side) => Math.abs(actual[side] - target[side]) < PLACEMENT_TOLERANCE)) return;
    const zoomX = actual.width / this.#box.width || 1;
    const zoomY = actual.height / this.#box.height || 1;
    this.#move({
      x: this.#box.x + (target.x - actual.x) / zoomX,
      y: this.#box.y + (target.y - actual.y) / zoomY,
      width: target.width / zoomX,
      height: target.height / zoomY,
    });
  }

  #move(box: Box): void {
    this.#box = box;
    const { x, y, width, height } = box;
    Object.assign(this.#element.style, { left: `${x}px`, top: `${y}px`, width: `${width}px`, height: `${height}px` });
  }
}

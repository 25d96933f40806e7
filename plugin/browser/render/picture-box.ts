import type { Box } from './types.ts';

/** Pixels beyond any page. Infinity would make NaN of a box's far edge. */
const UNBOUNDED = 1e9;

/** Where a video element shows its picture, in viewport pixels. */
export interface PictureBoxes {
  /** The element inside its border and padding. */
  content: Box;
  /** The part of `content` that no ancestor cuts off. */
  unclipped: Box;
  /** The whole picture, as `object-fit` and `object-position` lay it out. */
  picture: Box;
  /** The part of the picture that neither `object-fit` nor an ancestor crops. */
  visible: Box;
}

/** The elements around one, innermost first, as they are rendered: through slots and out of shadow roots. */
export function* ancestorsOf(element: Element): Generator<Element> {
  const parent = element.assignedSlot ?? element.parentElement ?? (element.parentNode as ShadowRoot | null)?.host;
  if (!parent) return;
  yield parent;
  yield* ancestorsOf(parent);
}

export function pictureBoxes(video: HTMLVideoElement, style: CSSStyleDeclaration): PictureBoxes {
  const outer = video.getBoundingClientRect();
  // Transforms and CSS zoom scale the element, but not the lengths in its style.
  const zoomX = outer.width / video.offsetWidth || 1;
  const zoomY = outer.height / video.offsetHeight || 1;
  const inset = (side: string) =>
    parseFloat(style.getPropertyValue(`border-${side}-width`)) + parseFloat(style.getPropertyValue(`padding-${side}`));
  const left = inset('left');
  const top = inset('top');
  const width = outer.width / zoomX - left - inset('right');
  const height = outer.height / zoomY - top - inset('bottom');
  const toViewport = (box: Box): Box => ({
    x: outer.x + (left + box.x) * zoomX,
    y: outer.y + (top + box.y) * zoomY,
    width: box.width * zoomX,
    height: box.height * zoomY,
  });

  const size = fittedSize(style.objectFit, width, height, video.videoWidth, video.videoHeight);
  const [x = '50%', y = '50%'] = style.objectPosition.match(/calc\(.*?\)|\S+/g) ?? [];
  const content = toViewport({ x: 0, y: 0, width, height });
  const picture = toViewport({ x: offset(x, width - size.width), y: offset(y, height - size.height), ...size });
  const unclipped = [...clipsAround(video, style)].reduce(intersection, content);
  return { content, unclipped, picture, visible: intersection(unclipped, picture) };
}

/**
 * The boxes of the ancestors that cut off what overflows them. The search ends at one that scrolls: what has been
 * scrolled out of view is not cropped, and lines must not slide along the picture as it goes.
 */
function* clipsAround(video: HTMLVideoElement, { position }: CSSStyleDeclaration): Generator<Box> {
  const { body, documentElement: root } = video.ownerDocument;
  // The viewport takes its overflow from the root or, if that sets none, from the body.
  const outermost = body && getComputedStyle(root).overflow === 'visible' ? body : root;
  for (const ancestor of ancestorsOf(video)) {
    if (ancestor === outermost) break;
    const style = getComputedStyle(ancestor);
    const paintContained = /paint|strict|content/.test(style.contain);
    // A positioned element escapes the ancestors between it and its containing block.
    const holdsFixed = paintContained || [style.transform, style.scale, style.translate].some((one) => one !== 'none');
    const escapes = position === 'fixed' || (position === 'absolute' && style.position === 'static');
    if ((escapes && !holdsFixed) || style.display === 'contents' || style.display === 'inline') continue;
    position = style.position;

    const scrolls = ancestor.scrollHeight > ancestor.clientHeight || ancestor.scrollWidth > ancestor.clientWidth;
    if (scrolls && /auto|scroll/.test(style.overflow)) return;
    const [x, y] = [style.overflowX, style.overflowY].map((overflow) => paintContained || overflow !== 'visible');
    if (x || y) yield clipOf(ancestor as HTMLElement, x, y);
    // Nothing clips the top layer.
    if (ancestor.matches(':fullscreen')) break;
  }
  // The viewport crops only what cannot be scrolled into it.
  const locked = /hidden|clip/.test(getComputedStyle(outermost).overflowY);
  const view = video.ownerDocument.defaultView;
  if (view && (position === 'fixed' || (locked && !view.scrollY))) {
    yield { x: 0, y: 0, width: view.innerWidth, height: view.innerHeight };
  }
}

/** An element's padding box, without bounds along an axis that it does not clip. */
function clipOf(element: HTMLElement, clipsX: boolean, clipsY: boolean): Box {
  const outer = element.getBoundingClientRect();
  const span = (clips: boolean, start: number, size: number, outerSize: number, border: number, innerSize: number) => {
    const zoom = size / outerSize || 1;
    return clips ? [start + border * zoom, innerSize * zoom] : [-UNBOUNDED, 2 * UNBOUNDED];
  };
  const [x, width] = span(clipsX, outer.x, outer.width, element.offsetWidth, element.clientLeft, element.clientWidth);
  const [y, height] = span(
    clipsY,
    outer.y,
    outer.height,
    element.offsetHeight,
    element.clientTop,
    element.clientHeight,
  );
  return { x, y, width, height };
}

function fittedSize(fit: string, width: number, height: number, videoWidth: number, videoHeight: number) {
  if (fit === 'fill' || !videoWidth || !videoHeight) return { width, height };
  const ratios = [width / videoWidth, height / videoHeight];
  const scales: Record<string, number> = { cover: Math.max(...ratios), none: 1, 'scale-down': Math.min(1, ...ratios) };
  const scale = scales[fit] ?? Math.min(...ratios);
  return { width: videoWidth * scale, height: videoHeight * scale };
}

/** Resolves one computed coordinate of `object-position`: `25%`, `10px` or `calc(100% - 10px)`. */
function offset(position: string, slack: number): number {
  let total = 0;
  for (const [, amount, unit] of position.replaceAll(' ', '').matchAll(/([+-]?[\d.]+(?:e[+-]?\d+)?)(%|px)/g)) {
    total += unit === '%' ? (Number(amount) / 100) * slack : Number(amount);
  }
  return total;
}

export function intersection(a: Box, b: Box): Box {
  const x = Math.max(a.x, b.x);
  const y = Math.max(a.y, b.y);
  return {
    x,
    y,
    width: Math.min(a.x + a.width, b.x + b.width) - x,
    height: Math.min(a.y + a.height, b.y + b.height) - y,
  };
}

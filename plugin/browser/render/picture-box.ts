import type { Box } from './types.ts';

/** Where a video element shows its picture, in viewport pixels. */
export interface PictureBoxes {
  /** The element inside its border and padding. */
  content: Box;
  /** The whole picture, as `object-fit` and `object-position` lay it out. */
  picture: Box;
  /** The part of the picture that is not cropped. */
  visible: Box;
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
  return { content, picture, visible: intersection(content, picture) };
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

function intersection(a: Box, b: Box): Box {
  const x = Math.max(a.x, b.x);
  const y = Math.max(a.y, b.y);
  return {
    x,
    y,
    width: Math.min(a.x + a.width, b.x + b.width) - x,
    height: Math.min(a.y + a.height, b.y + b.height) - y,
  };
}

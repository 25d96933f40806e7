import { ancestorsOf } from './flat-tree.ts';
import { intersection } from './picture-box.ts';
import type { Avoid, Box } from './types.ts';

/** The controls and captions of the common players, by the element that holds the video. */
const PLAYER_PARTS = Object.entries({
  '.video-js': '.vjs-control-bar, .vjs-text-track-cue',
  '.shaka-video-container': '.shaka-seek-bar-container, .shaka-controls-button-panel, .shaka-text-wrapper',
  '.plyr': '.plyr__controls > *, .plyr__caption',
  // Its small layout has the play button in the middle, which lines would have to jump over.
  '[data-media-player]':
    '.vds-slider, .vds-button:not(.vds-play-button), .vds-time-group, .vds-chapter-title, [data-part=cue]',
  '.art-video-player': '.art-progress, .art-controls, .art-subtitle-line',
  'media-controller': 'media-control-bar, media-time-range',
  // YouTube's.
  '.html5-video-player': '.ytp-chrome-bottom, .caption-window',
});

/** Controls fade in and out, and count from half way. */
const MIN_OPACITY = 0.5;
/** An element that covers more of the video's height is a layer that holds controls. There is no way round it. */
const MAX_COVER = 0.6;

/** The viewport boxes of the player's own parts, and of the elements to `avoid`, that now show over `area`. */
export function playerParts(video: HTMLVideoElement, avoid: Avoid, area: Box): Box[] {
  const ancestors = [...ancestorsOf(video)];
  const known = PLAYER_PARTS.flatMap(([player, parts]) => [
    ...(ancestors.find((ancestor) => ancestor.matches(player))?.querySelectorAll(parts) ?? []),
  ]);
  const roots = [...new Set([video, ...ancestors].map((element) => element.getRootNode() as ParentNode))];
  const named = avoid.flatMap((one) =>
    typeof one === 'string' ? roots.flatMap((root) => [...root.querySelectorAll(one)]) : one,
  );
  return [...known, ...named].flatMap((element) => {
    const box = intersection(element.getBoundingClientRect(), area);
    const inTheWay = box.width > 0 && box.height > 0 && box.height <= MAX_COVER * area.height;
    return inTheWay && isShown(element, ancestors) ? box : [];
  });
}

/** What it shares with the video fades both alike, so the search ends there. */
function isShown(element: Element, shared: readonly Element[]): boolean {
  const style = getComputedStyle(element);
  let opacity = Number(style.opacity);
  for (const ancestor of ancestorsOf(element)) {
    if (shared.includes(ancestor)) break;
    opacity *= Number(getComputedStyle(ancestor).opacity);
  }
  return style.visibility === 'visible' && opacity > MIN_OPACITY;
}

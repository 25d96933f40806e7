import { ancestorsOf, intersection, pictureBoxes, type PictureBoxes } from './picture-box.ts';
import { isNativelyPresented } from './presentation.ts';
import type { Avoid, Box } from './types.ts';

// A browser does not say where it draws a cue, so that is estimated from WebVTT's layout rules. These are shares of
// the video's height. Larger ones waste room; smaller ones let lines touch captions in a tall font.
/** WebVTT's default, 5vh. */
const FONT_SIZE = 0.05;
/** Line heights of 1 and 1.4 em, chosen to bracket common fonts. */
const MIN_LINE_HEIGHT = 0.05;
const MAX_LINE_HEIGHT = 0.07;
/** Pixels by which a browser raises its captions while its own controls show. An estimate, used for every browser. */
const CONTROLS_HEIGHT = 72;

/** The text tracks that carry our own lines. */
export const ourTracks = new WeakSet<TextTrack>();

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
function playerParts(video: HTMLVideoElement, avoid: Avoid, area: Box): Box[] {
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

/** The boxes, in viewport pixels, of the site's own captions and controls, and of the elements to `avoid`. */
export function findObstacles(video: HTMLVideoElement, avoid: Avoid, { content, unclipped }: PictureBoxes): Box[] {
  const controls = { ...content, y: content.y + content.height - CONTROLS_HEIGHT, height: CONTROLS_HEIGHT };
  const native = showsNativeControls(video) ? [controls] : [];
  return [...native, ...nativeCaptions(video, content), ...playerParts(video, avoid, unclipped)];
}

/** How many lines of a native caption, from the top and from the bottom, are cropped or lie under the player's parts. */
export function linesTaken(video: HTMLVideoElement, avoid: Avoid): { top: number; bottom: number } {
  // In a window of the browser's own, nothing of the page is in the way.
  if (isNativelyPresented(video)) return { top: 0, bottom: 0 };
  const { content, unclipped } = pictureBoxes(video, getComputedStyle(video));
  const [first, last] = [content.y, content.y + content.height];
  const count = (pixels: number[]) => {
    const depth = Math.max(0, ...pixels.filter((one) => one < content.height / 2));
    return Math.ceil(Math.round(depth) / content.height / MIN_LINE_HEIGHT) || 0;
  };
  const parts = playerParts(video, avoid, unclipped);
  return {
    top: count([unclipped.y - first, ...parts.map((box) => box.y + box.height - first)]),
    bottom: count([last - unclipped.y - unclipped.height, ...parts.map((box) => last - box.y)]),
  };
}

/** No browser says when its controls show, so this errs towards yes. */
function showsNativeControls(video: HTMLVideoElement): boolean {
  return video.controls && (video.paused || video.matches(':hover'));
}

/** The site's own tracks that the browser shows. In-band CEA-608 captions reach the element as text tracks too. */
export function siteTracks(video: HTMLVideoElement): TextTrack[] {
  return [...video.textTracks].filter(
    (track) => track.mode === 'showing' && /^(captions|subtitles)$/.test(track.kind) && !ourTracks.has(track),
  );
}

function nativeCaptions(video: HTMLVideoElement, content: Box): Box[] {
  const cues = siteTracks(video).flatMap((track) => [...(track.activeCues ?? [])] as VTTCue[]);
  const raised = showsNativeControls(video) ? CONTROLS_HEIGHT / content.height : 0;

  let stacked = raised;
  return cues.map((cue) => {
    const height = rowCount(cue, content) * MAX_LINE_HEIGHT;
    const [top, bottom] =
      typeof cue.line === 'number' ? placedSpan(cue, cue.line, height) : [1 - (stacked += height), 1];
    const highestTop = Math.min(top, 1 - raised - height);
    return { ...content, y: content.y + highestTop * content.height, height: (bottom - highestTop) * content.height };
  });
}

/** The top and bottom between which a cue with a `line` setting lies. */
function placedSpan(cue: VTTCue, line: number, height: number): [number, number] {
  if (!cue.snapToLines) {
    // Not every browser honours `lineAlign`, so both readings are covered.
    const shift = { start: 0, center: height / 2, end: height }[cue.lineAlign] ?? 0;
    return [line / 100 - shift, line / 100 + height];
  }
  if (line >= 0) return [line * MIN_LINE_HEIGHT, line * MAX_LINE_HEIGHT + height];
  return [1 + line * MAX_LINE_HEIGHT, 1 + line * MIN_LINE_HEIGHT + height];
}

function rowCount(cue: VTTCue, content: Box): number {
  const emsInRow = (content.width * ((cue.size || 100) / 100)) / (content.height * FONT_SIZE);
  const lines = (cue.text ?? '').replace(/<[^>]*>/g, '').split('\n');
  // East Asian characters are an em wide, and others about half of one.
  const ems = (line: string) => (line.length + (line.match(/[\u2e80-\uffef]/g)?.length ?? 0)) / 2;
  return lines.reduce((rows, line) => rows + Math.max(1, Math.ceil(ems(line) / emsInRow)), 0);
}

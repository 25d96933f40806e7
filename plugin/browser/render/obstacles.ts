import type { Box } from './types.ts';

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

/** The boxes, in viewport pixels, of the site's own captions and of video.js's control bar. */
export function findObstacles(video: HTMLVideoElement, content: Box): Box[] {
  return [...nativeCaptions(video, content), ...videojsParts(video)];
}

/** How many lines of a native caption, from the bottom, video.js's own captions and control bar take up. */
export function linesTakenByVideojs(video: HTMLVideoElement): number {
  const parts = videojsParts(video);
  if (parts.length === 0) return 0;
  const { bottom, height } = video.getBoundingClientRect();
  const depths = parts.map((box) => (bottom - box.y) / height).filter((depth) => depth < 0.5);
  return Math.ceil(Math.max(0, ...depths) / MIN_LINE_HEIGHT);
}

function videojsParts(video: HTMLVideoElement): Box[] {
  const parts = video.closest('.video-js')?.querySelectorAll('.vjs-text-track-cue, .vjs-control-bar') ?? [];
  return [...parts]
    .filter((part) => Number(getComputedStyle(part).opacity) > 0.5)
    .map((part) => part.getBoundingClientRect())
    .filter((box) => box.height > 0);
}

/** In-band CEA-608 captions reach the element as text tracks too. */
function nativeCaptions(video: HTMLVideoElement, content: Box): Box[] {
  const cues = [...video.textTracks]
    .filter((track) => track.mode === 'showing' && /^(captions|subtitles)$/.test(track.kind) && !ourTracks.has(track))
    .flatMap((track) => [...(track.activeCues ?? [])] as VTTCue[]);
  const controlsShow = video.controls && (video.paused || video.matches(':hover'));
  const raised = controlsShow ? CONTROLS_HEIGHT / content.height : 0;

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

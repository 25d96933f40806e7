import { SUBTITLE_EXTENSIONS as BARE_EXTENSIONS } from '../../core/subtitles/extensions.ts';

/** The extensions of the subtitle files that can be picked or dropped, with their dots. */
export const SUBTITLE_EXTENSIONS = BARE_EXTENSIONS.map((extension) => `.${extension}`);

export const isSubtitleName = (name: string): boolean =>
  SUBTITLE_EXTENSIONS.some((extension) => name.toLowerCase().endsWith(extension));

/**
 * Takes subtitle files that are dropped on a video, or on whatever covers it, unless the page has taken the drop.
 * The video has the attribute `data-douki-drop` while files are held over it.
 */
export function acceptDrops(video: HTMLVideoElement, onFiles: (files: File[]) => void, signal: AbortSignal): void {
  const mark = (on: boolean) => video.toggleAttribute('data-douki-drop', on);
  const onDrag = (event: DragEvent) => {
    const { type, dataTransfer, clientX: x, clientY: y } = event;
    const { left, right, top, bottom } = video.getBoundingClientRect();
    const isOver =
      (x > left && x < right && y > top && y < bottom) ||
      event.composedPath().includes(video.closest('.video-js') ?? video);
    const isOffered = isOver && !event.defaultPrevented && dataTransfer?.types.includes('Files') === true;
    mark(isOffered && type === 'dragover');
    if (!isOffered || type === 'dragleave') return;
    // Also for a file of another kind, which the browser would open in the page's place.
    event.preventDefault();
    if (type !== 'drop') return;
    const files = [...dataTransfer.files];
    const subtitles = files.filter(({ name }) => isSubtitleName(name));
    if (files.length > 0) onFiles(subtitles.length > 0 ? subtitles : files.slice(0, 1));
  };
  for (const type of ['dragover', 'dragleave', 'drop'] as const) {
    video.ownerDocument.defaultView?.addEventListener(type, onDrag, { signal });
  }
  signal.addEventListener('abort', () => mark(false));
}

import { fileNameOf, safeName, stemOf } from '../../core/util/file-names.ts';

/** How long a browser gets to start saving before the file's bytes are let go. */
const GRACE_MS = 30_000;

/** Has the browser save text or bytes as a file. */
export function saveFile(content: string | Uint8Array, fileName: string): void {
  // With a text type, some browsers add ".txt" to the name.
  const url = URL.createObjectURL(new Blob([content as BlobPart], { type: 'application/octet-stream' }));
  Object.assign(document.createElement('a'), { href: url, download: fileName }).click();
  setTimeout(() => URL.revokeObjectURL(url), GRACE_MS);
}

/** Named after the video, so that a desktop player pairs the two. */
export const subtitlesFileName = (video: HTMLVideoElement): string => `${titleOf(video)}.ass`;

export const sectionFileName = (video: HTMLVideoElement): string => `${titleOf(video)}.douki`;

/** The video file's name without its extension; for a stream, the page's title. */
export function titleOf(video: HTMLVideoElement): string {
  const file = /^https?:/i.test(video.currentSrc) ? fileNameOf(video.currentSrc) : '';
  const name = /.\.(mp4|m4[av]|webm|mkv|mov|mp3|og[gv]|flac)$/i.test(file) ? stemOf(file) : video.ownerDocument.title;
  return safeName(name, 'subtitles', ' ').replace(/\s+/g, ' ');
}

/** How long a browser gets to start saving before the file's bytes are let go. */
const GRACE_MS = 30_000;

/** Has the browser save text as a file. */
export function saveFile(text: string, fileName: string): void {
  // With a text type, some browsers add ".txt" to the name.
  const url = URL.createObjectURL(new Blob([text], { type: 'application/octet-stream' }));
  Object.assign(document.createElement('a'), { href: url, download: fileName }).click();
  setTimeout(() => URL.revokeObjectURL(url), GRACE_MS);
}

/** The video file's name with `.ass`, so that a desktop player pairs the two; for a stream, the page's title. */
export function subtitlesFileName(video: HTMLVideoElement): string {
  const [, file] =
    /^https?:.*\/([^/]+)\.(?:mp4|m4[av]|webm|mkv|mov|mp3|og[gv]|flac)$/i.exec(video.currentSrc.split(/[?#]/)[0]) ?? [];
  let name = file ?? video.ownerDocument.title;
  try {
    if (file) name = decodeURIComponent(file);
  } catch {
    // A stray percent sign is part of the name.
  }
  return `${
    name
      .replace(/[\\/:*?"<>|\s\p{Cc}]+/gu, ' ')
      .trim()
      .slice(0, 120) || 'subtitles'
  }.ass`;
}

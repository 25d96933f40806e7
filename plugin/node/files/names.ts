import { basename, extname } from 'node:path';

/** File systems allow 255 bytes; the rest is room for a number and an extension. */
const MAX_NAME_BYTES = 200;
const WINDOWS_DEVICE = /^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i;

/** A file's name without its folder or extension. */
export const stemOf = (path: string): string => basename(path, extname(path));

/** A file's extension in lower case, without the dot. */
export const extensionOf = (path: string): string => extname(path).slice(1).toLowerCase();

/** Makes any text into one visible file name that is legal on Linux, macOS and Windows, and so cannot leave a folder. */
export function safeName(text: string, fallback = 'unnamed'): string {
  const letters = [...text.slice(0, MAX_NAME_BYTES).replace(/[\p{Cc}\p{Cs}<>:"/\\|?*]/gu, '_')];
  while (Buffer.byteLength(letters.join('')) > MAX_NAME_BYTES) letters.pop();
  const name = letters.join('').replace(/^[.\s]+|[.\s]+$/g, '');
  return WINDOWS_DEVICE.test(name) ? `_${name}` : name || fallback;
}

/** Returns a function that hands out safe file names, distinct even where case is ignored. */
export function nameDispenser(): (stem: string, extension: string) => string {
  const taken = new Set<string>();
  return (stem, extension) => {
    for (let copy = 1; ; copy++) {
      const name = `${safeName(stem)}${copy > 1 ? `_${copy}` : ''}${extension}`;
      const key = name.normalize().toLowerCase();
      if (taken.has(key)) continue;
      taken.add(key);
      return name;
    }
  };
}

const MEDIA_EXTENSIONS =
  'mkv mka mk3d webm mp4 m4v m4a mov avi ts m2ts mts mpg mpeg vob flv wmv ogv ogm ogg oga opus mp3 aac ac3 flac wav';

/** Matches the names of video and audio files, where a folder or an argument could hold other things too. */
export const MEDIA_NAME = new RegExp(`\\.(${MEDIA_EXTENSIONS.replaceAll(' ', '|')})$`, 'i');
export const SUBTITLE_NAME = /\.(ass|ssa|srt|vtt|ttml|dfxp)$/i;
export const FONT_NAME = /\.(ttf|otf|ttc|otc|woff2?)$/i;

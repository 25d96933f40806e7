import { extname } from 'node:path';
import { safeName } from '../../core/file-names.ts';

/** A file's extension in lower case, without the dot. */
export const extensionOf = (path: string): string => extname(path).slice(1).toLowerCase();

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

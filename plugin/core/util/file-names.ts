/** File systems allow 255 bytes; the rest is room for a number and an extension. */
const MAX_NAME_BYTES = 200;
const WINDOWS_DEVICE = /^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i;

/** The last part of a URL, decoded, or of a path of any platform. */
export function fileNameOf(location: string): string {
  let path = location;
  if (/^[a-z]+:\/\//i.test(location)) {
    path = location.split(/[?#]/)[0];
    try {
      path = decodeURIComponent(path);
    } catch {
      // A stray percent sign is part of the name.
    }
  }
  return path.replace(/^.*[/\\]/s, '');
}

/** A file's name without its extension. It takes no path, since only the host knows what parts its folders. */
export const stemOf = (fileName: string): string => fileName.replace(/(.)\.[^.]*$/s, '$1');

/** Orders names or paths as a person would: `2` before `10`. */
export const byName = (a: string, b: string): number => a.localeCompare(b, 'en', { numeric: true });

/**
 * Makes any text into one visible file name that is legal on Linux, macOS and Windows, and so cannot leave a folder.
 * `standIn` takes the place of each character that is not allowed.
 */
export function safeName(text: string, fallback = 'unnamed', standIn = '_'): string {
  const legal = text.replace(/[\p{Cc}\p{Cs}\u2028\u2029<>:"/\\|?*]/gu, standIn);
  const { read } = new TextEncoder().encodeInto(legal, new Uint8Array(MAX_NAME_BYTES));
  const name = legal.slice(0, read).replace(/^[.\s]+|[.\s]+$/g, '');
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

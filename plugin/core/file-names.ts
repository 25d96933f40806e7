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

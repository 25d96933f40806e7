import { isAbsolute, relative } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { readBytes } from '../read.ts';

// A location is a path or an http(s) URL.

export const isUrl = (location: string): boolean => /^https?:\/\//i.test(location);

/** Where the relative `url` of an index's entry leads. */
export function locate(url: string, index: string): string {
  if (isUrl(index)) return new URL(url, index).href;
  const path = fileURLToPath(new URL(url, pathToFileURL(index)));
  return isAbsolute(index) ? path : relative('', path);
}

/** Reads a location. `url` in the result is what relative URLs in the content count from. */
export async function readLocation(
  location: string,
  signal?: AbortSignal,
): Promise<{ bytes: Uint8Array; url: string }> {
  if (!isUrl(location)) return { bytes: await readBytes(location), url: location };
  return (await import('./download.ts')).download(location, signal);
}

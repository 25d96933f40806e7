// ZIP and JSON are the names of libraries, but subtitles come as both.
import { fileNameOf } from '../../../core/util/file-names.ts';
import { seasonEntries } from '../../../core/subtitles/archives/unpack.ts';
import { zipEntries } from '../../../core/subtitles/archives/zip.ts';
import { namePattern, SUBTITLE_EXTENSIONS } from '../../../core/subtitles/extensions.ts';
import { MAX_BYTES } from '../../../core/subtitles/limits.ts';

const SUBTITLE_NAME = namePattern(SUBTITLE_EXTENSIONS);
/** Enough to reach the first key of YouTube's captions. */
const OPENING_BYTES = 4096;

/** Whether a file that is named as a library is a ZIP of subtitles, or YouTube's captions. */
export async function holdsSubtitles(file: File): Promise<boolean> {
  try {
    if (/\.json$/i.test(file.name)) return /"(wireMagic|tStartMs)"/.test(await file.slice(0, OPENING_BYTES).text());
    if (!/\.zip$/i.test(file.name) || file.size > MAX_BYTES) return false;
    const names = zipEntries(new Uint8Array(await file.arrayBuffer())).map(({ name }) => name);
    return names.some((name) => SUBTITLE_NAME.test(name)) && !names.some((name) => /\.douki$/i.test(name));
  } catch {
    // It is opened as a library next, which says what is wrong with it.
    return false;
  }
}

/** The files of a ZIP of several episodes' subtitles, by their paths in it. */
export async function seasonIn(zip: File): Promise<Map<string, File> | undefined> {
  const entries = seasonEntries(new Uint8Array(await zip.arrayBuffer()));
  let left = MAX_BYTES;
  const unpacked = entries?.map(({ name, read }) => {
    const bytes = read(left);
    left -= bytes.length;
    return [name, new File([bytes.slice()], fileNameOf(name))] as const;
  });
  return unpacked && new Map(unpacked);
}

// Which files are subtitles: by name where that settles it, and else by content.
import { DoukiError } from '../../core/util/errors.ts';
import { AMBIGUOUS_EXTENSIONS, namePattern, SUBTITLE_EXTENSIONS } from '../../core/subtitles/extensions.ts';
import { MAX_BYTES } from '../../core/subtitles/limits.ts';
import { MEDIA_NAME, SUBTITLE_NAME } from './names.ts';
import { listFiles, readBytes, statOf } from './read.ts';
import { filesFor } from './season-zip.ts';

/** Matches every name that `subtitleFilesAmong` could keep. */
export const POSSIBLE_SUBTITLE_NAME = namePattern(SUBTITLE_EXTENSIONS);
const AMBIGUOUS_NAME = namePattern(AMBIGUOUS_EXTENSIONS);
const ARCHIVE_NAME = /\.(zip|gz)$/i;

const USUAL_NAME = /\.(ass|ssa|srt|vtt|ttml|dfxp)$/i;

/** The format that a file reads as, if any. */
async function formatOf(path: string): Promise<string | undefined> {
  const stat = await statOf(path);
  if (!stat?.isFile() || stat.size > MAX_BYTES) return undefined;
  const { openSubtitles } = await import('../../core/subtitles/open.ts');
  try {
    // Any code page shows the times, and the real one may be in doubt.
    return (await openSubtitles(await readBytes(path), { encoding: 'windows-1252' })).format;
  } catch (error) {
    if (error instanceof DoukiError) return undefined;
    throw error;
  }
}

/** Whether a file that the user named is meant as subtitles. If it cannot be read, reading it will say why. */
export async function isSubtitleFile(path: string): Promise<boolean> {
  if (POSSIBLE_SUBTITLE_NAME.test(path) && !/\.(txt|xml)$/i.test(path)) return true;
  return !MEDIA_NAME.test(path) && !/\.douki$/i.test(path) && (await formatOf(path)) !== undefined;
}

/**
 * The text subtitles among files that a search found. Archives count only where nothing has been unpacked, and a file
 * in a rarer format only where it has not been converted to a usual one of the same name.
 */
export async function subtitleFilesAmong(files: readonly string[]): Promise<string[]> {
  const withoutExtension = (path: string) => path.replace(/\.\w+$/, '');
  const converted = new Set(files.filter((file) => USUAL_NAME.test(file)).map(withoutExtension));
  const distinct = files.filter((file) => USUAL_NAME.test(file) || !converted.has(withoutExtension(file)));
  const search = async (archives: boolean) => {
    const found: string[] = [];
    for (const file of distinct.filter((name) => ARCHIVE_NAME.test(name) === archives)) {
      if (SUBTITLE_NAME.test(file) || (AMBIGUOUS_NAME.test(file) && (await holdsSubtitles(file))))
        found.push(...(await filesFor(file)));
    }
    return found;
  };
  const plain = await search(false);
  return plain.length > 0 ? plain : search(true);
}

async function holdsSubtitles(path: string): Promise<boolean> {
  const format = await formatOf(path);
  // Logs and lists of chapters look like LRC.
  return format !== undefined && !(format === 'lrc' && /\.txt$/i.test(path));
}

export const subtitleFilesIn = async (folder: string): Promise<string[]> =>
  subtitleFilesAmong(await listFiles(folder, POSSIBLE_SUBTITLE_NAME));

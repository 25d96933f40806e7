import { openSubtitles, type OpenedFile, type OpenOptions } from '../../core/subtitles/open.ts';
import { readMember } from '../files/season-zip.ts';
import { type JobOptions, warnAbout } from '../job.ts';

/** Reads a subtitle file of any kind, and passes its warnings on. */
export async function openSubtitleFile(
  file: string,
  options: JobOptions & Pick<OpenOptions, 'encoding' | 'language' | 'media' | 'everyLanguage'>,
): Promise<OpenedFile> {
  const { encoding, language, media, everyLanguage } = options;
  const opened = await openSubtitles(await readMember(file), { name: file, encoding, language, media, everyLanguage });
  warnAbout(file, opened.warnings, options);
  return opened;
}

import { basename } from 'node:path';
import { DoukiError, toDoukiError } from '../../core/util/errors.ts';
import { INDEX_FILE } from '../../core/format/library-index.ts';
import { importOriginalSection } from '../../core/format/original-douki.ts';
import type { Section } from '../../core/format/types.ts';
import { sectionSubtitles } from '../../core/subtitles/section-subtitles.ts';
import { isFolder, listFiles, readBytes, statOf } from '../files/read.ts';
import { warnAbout } from '../job.ts';
import { UNKNOWN_LANGUAGE } from '../../core/util/language-tags.ts';
import { loadSubsetter, readFonts } from './read-fonts.ts';
import { readTrackFile, type TrackOptions } from './read-tracks.ts';

interface ImportOptions extends TrackOptions {
  language?: string;
  /** Goes before each section's name. */
  name?: string;
}

async function importSection(json: string, options: ImportOptions): Promise<Section> {
  const stem = json.replace(/\.json$/i, '');
  const section = importOriginalSection({ name: basename(stem), landmarks: await readBytes(json) });
  const name = options.name ? `${options.name} ${section.name}` : section.name;
  const file = `${stem}.ass`;
  if (!(await statOf(file))) {
    options.onWarning?.(`${file} is missing, so "${name}" has no subtitles`);
    return { ...section, name };
  }
  const track = await readTrackFile({ file, language: options.language ?? UNKNOWN_LANGUAGE }, options);
  const attachments = `${stem}-attachments`;
  const fonts = await readFonts((await isFolder(attachments)) ? [attachments] : []);
  const { warnings, ...subtitles } = sectionSubtitles([track], { fonts, subsetter: await loadSubsetter() });
  warnAbout(file, warnings, options);
  return { ...section, name, ...subtitles };
}

/** Reads a project folder of the original Douki. A section that cannot be read goes into `errors`. */
export async function importProject(
  folder: string,
  options: ImportOptions,
): Promise<{ sections: Section[]; errors: DoukiError[] }> {
  const files = (await listFiles(folder, /\.json$/i)).filter((file) => basename(file) !== INDEX_FILE);
  if (files.length === 0) {
    throw new DoukiError('not-found', 'this folder holds no NAME.json of the original Douki', { url: folder });
  }
  const sections: Section[] = [];
  const errors: DoukiError[] = [];
  for (const file of files) {
    try {
      sections.push(await importSection(file, options));
    } catch (error) {
      errors.push(toDoukiError(error, 'io', file));
    }
  }
  return { sections, errors };
}

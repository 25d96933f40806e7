import { basename, extname, join } from 'node:path';
import { stemOf } from '../../core/util/file-names.ts';
import { readDouki } from '../../core/format/douki-reader.ts';
import { FONT_NAME, nameDispenser } from '../files/names.ts';
import { writeFiles, type WriteOptions } from '../files/write.ts';
import { canonicalLanguage, UNKNOWN_LANGUAGE } from '../../core/util/language-tags.ts';
import { readLocation } from '../files/library/location.ts';

/** The whole of `douki unpack`: writes a section's scripts and fonts into `folder`. Returns their paths. */
export async function unpackSection(location: string, folder: string, options: WriteOptions): Promise<string[]> {
  const { name, tracks, fonts } = readDouki((await readLocation(location)).bytes, { name: location });
  const dispense = nameDispenser();
  const scripts = tracks.map(({ language, script }) => {
    const tag = canonicalLanguage(language) ?? UNKNOWN_LANGUAGE;
    return { path: join(folder, dispense(name, `.${tag}.ass`)), content: script };
  });
  const fontFiles = fonts.map((font) => {
    // Whatever a font calls itself, it does not come out as a script or a program.
    const extension = FONT_NAME.test(font.name) ? extname(font.name) : '.ttf';
    return { path: join(folder, 'fonts', dispense(stemOf(basename(font.name)), extension)), content: font.data };
  });
  const files = [...scripts, ...fontFiles];
  await writeFiles(files, options);
  return files.map(({ path }) => path);
}

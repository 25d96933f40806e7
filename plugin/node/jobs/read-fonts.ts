import { createRequire } from 'node:module';
import { basename } from 'node:path';
import type { Font } from '../../core/format/types.ts';
import { parseScript } from '../../core/subtitles/ass/parse.ts';
import { faceFor, lackingFonts, readCandidates } from '../../core/subtitles/fonts/choose-fonts.ts';
import { fontsOf } from '../../core/subtitles/fonts/embedded-fonts.ts';
import { createSubsetter, type Subsetter } from '../../core/subtitles/fonts/subsetter.ts';
import { findInstalledFonts } from '../files/installed-fonts.ts';
import { FONT_NAME } from '../files/names.ts';
import { isFolder, listFiles, readBytes } from '../files/read.ts';
import type { JobOptions } from '../job.ts';

export interface FontOptions extends JobOptions {
  /** Whether a font or a letter that is otherwise lacking is taken from this machine's fonts. Default true. */
  installedFonts?: boolean;
}

/** Reads font files, and the fonts in folders. */
export async function readFonts(paths: readonly string[] = []): Promise<Font[]> {
  const fonts: Font[] = [];
  for (const path of paths) {
    const files = (await isFolder(path)) ? await listFiles(path, FONT_NAME, { deep: true }) : [path];
    for (const file of files) fonts.push({ name: basename(file), data: await readBytes(file) });
  }
  return fonts;
}

/** `fonts`, after the installed ones that draw what those cannot. A section's own have only the glyphs that it used. */
export async function withInstalledFonts(
  fonts: readonly Font[],
  tracks: readonly { script: string }[],
  { installedFonts = true, signal, onWarning }: FontOptions,
): Promise<readonly Font[]> {
  if (!installedFonts) return fonts;
  const scripts = tracks.map(({ script }) => parseScript(script));
  // A supplied font that cannot be read gets its warning when the section is made.
  const supplied = readCandidates([...fonts, ...scripts.flatMap(fontsOf)], () => undefined);
  const lacking = lackingFonts(scripts, supplied);
  const families = lacking.map(({ family }) => family);
  const paths = await findInstalledFonts(families, signal);
  const installed = await readFonts(paths);
  const offered = readCandidates(installed, (message) => onWarning?.(message));
  const taken = new Set(lacking.map((use) => faceFor(use, offered)?.file));
  for (const [i, font] of installed.entries())
    if (taken.has(font)) onWarning?.(`${paths[i]}: this installed font is used`);
  return [...installed.filter((font) => taken.has(font)), ...fonts];
}

let subsetter: Promise<Subsetter> | undefined;

export function loadSubsetter(): Promise<Subsetter> {
  const wasm = createRequire(import.meta.url).resolve('harfbuzzjs/dist/harfbuzz-subset.wasm');
  return (subsetter ??= readBytes(wasm).then(createSubsetter));
}

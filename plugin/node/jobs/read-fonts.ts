import { createRequire } from 'node:module';
import { basename } from 'node:path';
import type { Font } from '../../core/format/types.ts';
import { createSubsetter, type Subsetter } from '../../core/subtitles/fonts/subsetter.ts';
import { FONT_NAME } from '../files/names.ts';
import { isFolder, listFiles, readBytes } from '../files/read.ts';

/** Reads font files, and the fonts in folders. */
export async function readFonts(paths: readonly string[] = []): Promise<Font[]> {
  const fonts: Font[] = [];
  for (const path of paths) {
    const files = (await isFolder(path)) ? await listFiles(path, FONT_NAME, { deep: true }) : [path];
    for (const file of files) fonts.push({ name: basename(file), data: await readBytes(file) });
  }
  return fonts;
}

let subsetter: Promise<Subsetter> | undefined;

export function loadSubsetter(): Promise<Subsetter> {
  const wasm = createRequire(import.meta.url).resolve('harfbuzzjs/dist/harfbuzz-subset.wasm');
  return (subsetter ??= readBytes(wasm).then(createSubsetter));
}

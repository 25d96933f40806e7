import { Zip, ZipDeflate } from 'fflate';
import { EpisodePrinter } from '../../../core/discover/discover.ts';
import { countLines } from '../../../core/subtitles/count-lines.ts';
import { decode } from './decode.ts';
import type { Recipe } from './export.ts';
import { toBlob } from './sections.ts';
import type { AudioSource, OnProgress } from './types.ts';

export { discoverSongs } from '../../../core/discover/discover.ts';

export async function printEpisode(audio: AudioSource, onProgress: OnProgress) {
  const printer = new EpisodePrinter();
  for await (const chunk of decode(audio)) {
    printer.push(chunk);
    onProgress(chunk.time / audio.duration);
  }
  return printer.finish();
}

export const countSeason = (recipes: Recipe[]) =>
  recipes.map(({ matches, sections, language }) => countLines(matches, sections, language));

/** A ZIP, with one file in memory at a time. */
export async function zipFiles(files: { path: string; blob: Blob }[], onProgress: OnProgress): Promise<Blob> {
  const parts: Blob[] = [];
  const zip = new Zip((error, bytes) => {
    if (error) throw error;
    parts.push(toBlob(bytes, ''));
  });
  for (const [i, { path, blob }] of files.entries()) {
    const entry = new ZipDeflate(path);
    zip.add(entry);
    entry.push(new Uint8Array(await blob.arrayBuffer()), true);
    onProgress((i + 1) / files.length);
  }
  zip.end();
  return new Blob(parts, { type: 'application/zip' });
}

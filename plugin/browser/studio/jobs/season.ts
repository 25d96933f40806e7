import { Zip, ZipDeflate } from 'fflate';
import { EpisodePrinter } from '../../../core/discover/discover.ts';
import { linesToAdd } from '../../../core/season/compose.ts';
import { type Order, recipeOf } from './export.ts';
import { hear, type Recording } from './hearing.ts';
import { describeWarning } from './inspect.ts';
import { toBlob } from './sections.ts';
import type { AudioSource, OnProgress } from './types.ts';

export { discoverSongs } from '../../../core/discover/discover.ts';

export async function printEpisode({ audio }: { audio: AudioSource | Recording }, onProgress: OnProgress) {
  const printer = new EpisodePrinter();
  const { recording } = await hear(audio, {
    onPeaks: (batch, heard) => printer.pushPeaks(batch, heard),
    onTime: (time) => onProgress(time / audio.duration),
  });
  return { print: printer.finish(), recording };
}

export async function countSeason(orders: Order[]) {
  const counted = [];
  for (const order of orders) {
    const { counts, present, warnings } = linesToAdd(await recipeOf(order));
    counted.push({ counts, present, warnings: warnings.map(describeWarning) });
  }
  return counted;
}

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

import { isMatroska } from '../../../core/containers/matroska/file.ts';
import { isMp4 } from '../../../core/containers/mp4/subtitles.ts';
import type { Chapter } from '../../../core/containers/types.ts';
import type { Font } from '../../../core/format/types.ts';
import { compose, type Recipe } from '../../../core/season/compose.ts';
import { type EmbeddedTrack, readMp4Subtitles } from '../../../core/subtitles/embedded/read.ts';
import { addSubtitles } from '../../../core/subtitles/embedded/write.ts';
import { exportFonts } from '../../../core/subtitles/export-script.ts';
import { plainCues } from '../../../core/subtitles/plain-cues.ts';
import { chooseSubtitles } from '../../../core/subtitles/tracks/subtitles.ts';
import type { MergeMode } from '../../../core/subtitles/types.ts';
import { writeSubtitles } from '../../../core/subtitles/write.ts';
import { isFirefox } from '../../capture/browser.ts';
import { BlobReader, unbufferedSource } from '../containers/blob-reader.ts';
import { remuxToMatroska } from '../containers/remux.ts';
import { createScratch, removeScratch } from '../containers/scratch.ts';
import { spliceToBlob, writeSplice } from '../containers/splice-output.ts';
import { describeWarning } from './inspect.ts';
import type { AudioSource, OnProgress } from './types.ts';

export type SubtitleExtension = 'ass' | 'srt' | 'vtt';

/** What the finished subtitles are made of. Those to merge with come as a Blob, so that no page holds a season's text. */
export type Order = Omit<Recipe, 'merge'> & { merge?: { text: Blob; mode: MergeMode } };

export const recipeOf = async ({ merge, ...order }: Order): Promise<Recipe> => ({
  ...order,
  merge: merge && { script: await merge.text.text(), mode: merge.mode },
});

/** The finished script and its fonts. `posterTime` is the middle of the first line that a section brought. */
export async function combine(order: Order) {
  const { added, warnings, ...composed } = compose(await recipeOf(order));
  const first = plainCues(added).at(0) ?? order.matches[0];
  return {
    ...composed,
    fonts: exportFonts(order.matches, order.sections),
    warnings: warnings.map(describeWarning),
    posterTime: (first.start + first.end) / 2,
  };
}

/** An ASS file carries its fonts, so that it looks right wherever it is taken. */
export async function subtitleFile({ order, format }: { order: Order; format: SubtitleExtension }) {
  const { script, warnings } = compose(await recipeOf(order), format === 'ass');
  const blob = new Blob([writeSubtitles(script, format)], { type: 'application/octet-stream' });
  return { blob, warnings: warnings.map(describeWarning) };
}

interface MuxInput {
  file: Blob;
  origin: number;
  track: EmbeddedTrack;
  /** The file's own subtitles, which have to be put back if its container changes. */
  embedded: EmbeddedTrack[];
  fonts: Font[];
  /** The reservation under which this job may make scratch files. */
  scratch: string;
}

/** Firefox holds a download in memory if it is spliced from parts (2.4 GB for a 2 GB video), but not if it is one file. */
const NEEDS_ONE_FILE = isFirefox();

/** The same video and audio in an MKV, with one more subtitle track and its fonts. */
export async function muxVideo(input: MuxInput, onProgress: OnProgress): Promise<Blob> {
  const { file, origin, track, embedded, fonts, scratch } = input;
  const needsRemux = !(await isMatroska(unbufferedSource(file)));
  const passes = 1 + Number(needsRemux) + Number(NEEDS_ONE_FILE);
  let passesBegun = 0;
  const nextPass = (): OnProgress => {
    const done = passesBegun++;
    return (fraction) => onProgress((done + fraction) / passes);
  };

  const matroska = needsRemux ? await remuxToMatroska(file, await createScratch(scratch, 'remuxed'), nextPass()) : file;
  const tracks = needsRemux ? [...putBack(embedded, track), track] : [track];
  // A remuxed file starts at media time 0.
  const clock = needsRemux ? { chapters: await chaptersOf(file, origin) } : { origin };
  const splice = await addSubtitles(new BlobReader(matroska), tracks, fonts, { ...clock, onProgress: nextPass() });
  if (!NEEDS_ONE_FILE) return spliceToBlob(splice, matroska);
  const result = await writeSplice(splice, await createScratch(scratch, 'result'), matroska, nextPass());
  await removeScratch(scratch, 'remuxed');
  return result;
}

/** The file's own tracks. The dialogue is the default, unless the added track is. */
function putBack(embedded: EmbeddedTrack[], added: EmbeddedTrack): EmbeddedTrack[] {
  const dialogue = added.isDefault ? undefined : chooseSubtitles(embedded);
  return embedded.map((own) => ({ ...own, isDefault: own === dialogue }));
}

async function chaptersOf(file: Blob, origin: number): Promise<Chapter[]> {
  const source = unbufferedSource(file);
  return (await isMp4(source)) ? (await readMp4Subtitles(source, { origin })).chapters : [];
}

/** One audio track in a Matroska file of its own, packet for packet. `scratch` is a reservation. */
export async function copyAudio({ audio, scratch }: { audio: AudioSource; scratch: string }, onProgress: OnProgress) {
  const copy = await remuxToMatroska(audio.file, await createScratch(scratch, 'audio'), onProgress, audio.track);
  // With nothing to add, this gives the copy its duration and seek index.
  return spliceToBlob(await addSubtitles(new BlobReader(copy), [], []), copy);
}

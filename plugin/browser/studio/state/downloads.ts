import { safeName, stemOf } from '../../../core/util/file-names.ts';
import type { Font } from '../../../core/format/types.ts';
import { newTrackTitle } from '../../../core/subtitles/tracks/titles.ts';
import { reserveScratch } from '../containers/scratch.ts';
import type { Recipe, SubtitleExtension } from '../jobs/export.ts';
import { runJob } from '../jobs/run-job.ts';
import type { MediaFacts } from '../jobs/types.ts';
import { notify, perform, type TaskContext } from './activity.ts';
import { media, mergedTrack, recipe, result } from './apply.ts';
import type { TrackSummary } from './episode.ts';
import { pack, packLibrary, type OwnSection } from './finish.ts';
import { allDrafts } from './make.ts';
import { settleNames } from './naming.ts';
import * as sync from './sync.ts';

/** Nothing tells when a download has been read to its end, so what it reads from is kept for this long. */
const DOWNLOAD_LIFETIME_MS = 30 * 60 * 1000;

export function download(blob: Blob, name: string): void {
  const href = URL.createObjectURL(blob);
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_LIFETIME_MS);
}

export function downloadSection(own: OwnSection): Promise<void> {
  const { name } = own.draft;
  return perform(`Finishing ${name}`, async (task) =>
    download(await pack(own, task), `${safeName(name, 'section')}.douki`),
  );
}

export async function downloadLibrary(): Promise<void> {
  if (!(await settleNames(allDrafts.value))) return;
  await perform('Finishing the sections', async (task) => download(await packLibrary(task), 'douki-library.zip'));
}

export function downloadSubtitles(format: SubtitleExtension): Promise<void> {
  return perform('Writing the subtitles', async (task) => {
    if (!recipe.value || !media.value) return;
    const name = `${stemOf(media.value.file.name)}.${format}`;
    download(await runJob('subtitleFile', { recipe: recipe.value, format }, task), name);
  });
}

export function downloadSynced(): Promise<void> {
  return perform('Writing the subtitles', async (task) => {
    const [input, found] = [sync.fileForVideo.value, sync.result.value];
    if (!input || !found) return;
    const [{ file }, placed] = [input, { verdict: found.verdict, matches: found.matches }];
    const { blob, format } = await runJob('syncedFile', { ...input, placed }, { ...task, subject: file.name });
    const stem = stemOf(file.name);
    download(blob, `${stem}.synced${format ? `.${format}` : file.name.slice(stem.length)}`);
    if (format)
      notify('done', `A file like ${file.name} cannot be written, so the download is ${format.toUpperCase()}.`);
  });
}

/** Follows a video's name, so that the MKV made of it neither replaces it nor is taken for an episode. */
export const MKV_ENDING = '.douki.mkv';

/** A finished MKV. It can be read until `release` gives back its working copies. */
export interface Mkv {
  blob: Blob;
  release(): void;
}

/** A video with one more track, of `subtitles`: the recipe's sections, and the track `merged` if there is one. */
export async function makeMkv(
  { file, origin, tracks }: MediaFacts & { file: File },
  subtitles: { script: string; fonts: Font[] },
  merged: TrackSummary | undefined,
  { matches, language }: Recipe,
  task: TaskContext,
): Promise<Mkv> {
  const track = {
    script: subtitles.script,
    language: (merged?.language === 'und' ? undefined : merged?.language) ?? language ?? 'und',
    label: newTrackTitle(
      matches.map(({ section }) => section),
      merged,
    ),
    // Songs alone must not take the place of the dialogue.
    isDefault: merged !== undefined || tracks.length === 0,
  };
  const scratch = await reserveScratch();
  try {
    const input = { file, origin, track, embedded: tracks, fonts: subtitles.fonts, scratch: scratch.name };
    return { blob: await runJob('muxVideo', input, { ...task, subject: file.name }), release: scratch.release };
  } catch (error) {
    scratch.release();
    throw error;
  }
}

export function downloadMkv({ blob, release }: Mkv, video: File): void {
  download(blob, stemOf(video.name) + MKV_ENDING);
  setTimeout(release, DOWNLOAD_LIFETIME_MS);
}

export function downloadVideo(): Promise<void> {
  return perform('Copying the video into an MKV', async (task) => {
    const [video, subtitles] = [media.value, result.outcome.value.value];
    if (!subtitles || !video || !recipe.value) return;
    downloadMkv(await makeMkv(video, subtitles, mergedTrack.value, recipe.value, task), video.file);
    notify('done', 'The MKV is on its way to your downloads. Keep this tab open until it is there.');
  });
}

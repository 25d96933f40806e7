import { safeName, stemOf } from '../../../core/util/file-names.ts';
import { newTrack, outputName } from '../../../core/season/outputs.ts';
import { reserveScratch } from '../containers/scratch.ts';
import type { SubtitleExtension } from '../jobs/export.ts';
import { runJob, type JobResult } from '../jobs/run-job.ts';
import type { MediaFacts } from '../jobs/types.ts';
import { notify, perform, type TaskContext } from './activity.ts';
import { media, result, plan, type Plan } from './apply.ts';
import { finished } from './derived.ts';
import type { Episode } from './episode.ts';
import { pack, packLibrary, type OwnSection } from './finish.ts';
import { allDrafts } from './make.ts';
import { settleNames } from './naming.ts';
import { outputsOf } from './season.ts';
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

const downloadName = (episode: Episode, ending: string) =>
  outputsOf(ending, { isFlat: true }).get(episode) ?? outputName(episode.file.name, ending);

export function downloadSubtitles(format: SubtitleExtension): Promise<void> {
  return perform('Writing the subtitles', async (task) => {
    if (!plan.value) return;
    const { episode, order } = plan.value;
    download((await runJob('subtitleFile', { order, format }, task)).blob, downloadName(episode, format));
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

/** A finished MKV. It can be read until `release` gives back its working copies. */
export interface Mkv {
  blob: Blob;
  release(): void;
}

/** A video with one more track, of the `subtitles` that its plan gave. */
export async function makeMkv(
  { episode: { file }, order, merged }: Plan,
  { origin, tracks }: MediaFacts,
  { script, language, fonts }: JobResult<'combine'>,
  task: TaskContext,
): Promise<Mkv> {
  const own = merged && { language: merged.language, label: merged.track.label };
  const track = { ...newTrack(order.matches, language, own, tracks.length > 0), script };
  const scratch = await reserveScratch();
  try {
    const input = { file, origin, track, embedded: tracks, fonts, scratch: scratch.name };
    return { blob: await runJob('muxVideo', input, { ...task, subject: file.name }), release: scratch.release };
  } catch (error) {
    scratch.release();
    throw error;
  }
}

export function downloadMkv({ blob, release }: Mkv, name: string): void {
  download(blob, name);
  setTimeout(release, DOWNLOAD_LIFETIME_MS);
}

export function downloadVideo(): Promise<void> {
  return perform('Copying the video into an MKV', async (task) => {
    const [planned, video, subtitles] = [plan.value, media.value, finished(result)];
    if (!planned || !video || !subtitles) return;
    downloadMkv(await makeMkv(planned, video, subtitles, task), downloadName(planned.episode, 'mkv'));
    notify('done', 'The MKV is on its way to your downloads. Keep this tab open until it is there.');
  });
}

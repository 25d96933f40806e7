import { safeName, stemOf } from '../../../core/file-names.ts';
import { reserveScratch } from '../containers/scratch.ts';
import type { SubtitleExtension } from '../jobs/export.ts';
import { runJob } from '../jobs/run-job.ts';
import { notify, perform } from './activity.ts';
import { language, media, mergedTrack, recipe, result } from './apply.ts';
import { pack, packLibrary, type OwnSection } from './finish.ts';
import * as sync from './sync.ts';

/** Nothing tells when a download has been read to its end, so what it reads from is kept for this long. */
const DOWNLOAD_LIFETIME_MS = 30 * 60 * 1000;

function download(blob: Blob, name: string): void {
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

export function downloadLibrary(): Promise<void> {
  return perform('Finishing the sections', async (task) => download(await packLibrary(task), 'douki-library.zip'));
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
    const [file, matches] = [sync.subtitles.value?.file, sync.result.value?.matches];
    if (!file || !matches) return;
    const { blob, format } = await runJob('syncedFile', { file, matches }, { ...task, subject: file.name });
    const stem = stemOf(file.name);
    download(blob, `${stem}.synced${format ? `.${format}` : file.name.slice(stem.length)}`);
    if (format)
      notify('done', `A file like ${file.name} cannot be written, so the download is ${format.toUpperCase()}.`);
  });
}

export function downloadVideo(): Promise<void> {
  return perform('Copying the video into an MKV', async (task) => {
    const { value: subtitles } = result.outcome.value;
    if (!subtitles || !media.value) return;
    const { file, origin, tracks } = media.value;
    const merged = mergedTrack.value;
    const track = {
      script: subtitles.script,
      language: (merged?.language === 'und' ? undefined : merged?.language) ?? language.value?.language ?? 'und',
      label: merged ? `${merged.label ?? 'Subtitles'} + Douki` : 'Douki',
      // Songs alone must not take the place of the dialogue.
      isDefault: merged !== undefined || tracks.length === 0,
    };
    const scratch = await reserveScratch();
    try {
      const input = { file, origin, track, embedded: tracks, fonts: subtitles.fonts, scratch: scratch.name };
      download(await runJob('muxVideo', input, { ...task, subject: file.name }), `${stemOf(file.name)}.douki.mkv`);
      setTimeout(scratch.release, DOWNLOAD_LIFETIME_MS);
      notify('done', 'The MKV is on its way to your downloads. Keep this tab open until it is there.');
    } catch (error) {
      scratch.release();
      throw error;
    }
  });
}

// What a season comes to: each episode's lines, and the saving of them all.
import { signal } from '@preact/signals';
import { outputName, outputPaths } from '../../../core/season/outputs.ts';
import { toDoukiError } from '../../../core/util/errors.ts';
import { nameDispenser, safeName, stemOf } from '../../../core/util/file-names.ts';
import type { SubtitleExtension } from '../jobs/export.ts';
import { runJob } from '../jobs/run-job.ts';
import { count } from '../ui/format.ts';
import { isCancelled, notify, notifyError, perform, type TaskContext } from './activity.ts';
import { planOf, subtitlesOf, type Plan } from './apply.ts';
import { derived, stable } from './derived.ts';
import { download, downloadMkv, makeMkv, type Mkv } from './downloads.ts';
import { pathOf } from './dropped-files.ts';
import type { Episode } from './episode.ts';
import { episodes, isListed } from './season.ts';
import { seasonName } from './show-name.ts';

/** Those of the episodes that have something to save. */
export const plans = stable(
  () => episodes.value.flatMap((episode) => planOf(episode) ?? []),
  (all) => all,
);
export const isSaving = signal(false);

/** How many lines of each section each episode gets. */
export const counting = derived(() => {
  const all = plans.value;
  if (!isListed.value || !all.length) return undefined;
  return async (signal) => {
    const counts = await runJob(
      'countSeason',
      all.map(({ order }) => order),
      { signal },
    );
    return new Map(all.map((plan, i) => [plan, counts[i]]));
  };
});

/** Saves the ready episodes in turn. One that fails says so in its row, and the others go on. */
async function saveEach(task: TaskContext, save: (plan: Plan, task: TaskContext) => Promise<void>): Promise<void> {
  const all = plans.value;
  for (const episode of episodes.value) episode.saved.value = undefined;
  for (const [i, plan] of all.entries()) {
    const onProgress = (done: number) => task.onProgress((i + done) / all.length);
    task.step(`Saving ${plan.episode.file.name} (${i + 1} of ${all.length})`);
    onProgress(0);
    await save(plan, { ...task, onProgress }).catch((error) => {
      task.signal.throwIfAborted();
      plan.episode.saved.value = { error: toDoukiError(error).message, warnings: [] };
    });
  }
}

/** `advice` follows the count of what was saved. */
function saveSeason(work: (task: TaskContext) => Promise<void>, advice = ''): Promise<void> {
  return perform('Saving the season', async (task) => {
    isSaving.value = true;
    await work(task).finally(() => (isSaving.value = false));
    const total = episodes.value.length;
    const saved = episodes.value.filter(({ saved }) => saved.value && !saved.value.error).length;
    if (saved === total) notify('done', `Saved ${count(total, 'episode')}. ${advice}`);
    else notify('warning', `Saved ${saved} of ${count(total, 'episode')}: the list says why not the rest. ${advice}`);
  });
}

/** A ZIP of subtitle files that are named after the videos and laid out like them, so that players find them. */
export function downloadSeasonSubtitles(format: SubtitleExtension): Promise<void> {
  return saveSeason(async (task) => {
    const all = episodes.value;
    const paths = outputPaths(
      all.map(({ file }) => pathOf(file)),
      format,
    );
    const files: { episode: Episode; path: string; blob: Blob; warnings: string[] }[] = [];
    await saveEach(task, async ({ episode, order }, task) => {
      const { blob, warnings } = await runJob('subtitleFile', { order, format }, task);
      files.push({ episode, path: paths[all.indexOf(episode)], blob, warnings });
    });
    if (!files.length) return;
    task.step('Packing the subtitles');
    const entries = files.map(({ path, blob }) => ({ path, blob }));
    const name = safeName(`${seasonName(files.map(({ episode }) => pathOf(episode.file))) ?? 'Season'} subtitles`);
    download(await runJob('zipFiles', entries, task), `${name}.zip`);
    for (const { episode, warnings } of files) episode.saved.value = { warnings };
  });
}

function saveVideos(deliver: (mkv: Mkv, video: File, task: TaskContext) => unknown, advice: string): Promise<void> {
  const save = async (plan: Plan, task: TaskContext) => {
    const { episode } = plan;
    const video = await runJob('inspect', episode.file, { signal: task.signal, subject: episode.file.name });
    const subtitles = await subtitlesOf(plan, video, task);
    const mkv = await makeMkv(plan, video, subtitles, task);
    await deliver(mkv, episode.file, task);
    episode.saved.value = { warnings: subtitles.warnings };
  };
  return saveSeason((task) => saveEach(task, save), advice);
}

export function downloadSeasonVideos(): Promise<void> {
  return saveVideos(downloadMkv, 'Keep this tab open until the downloads end, and allow several if the browser asks.');
}

declare global {
  interface Window {
    showDirectoryPicker?(options: { mode: 'readwrite' }): Promise<FileSystemDirectoryHandle>;
  }
}

export const canSaveToFolder = 'showDirectoryPicker' in window;

/** Unlike a download, this tells when a file is written, so only one episode's working copy is ever on disk. */
export async function saveSeasonVideos(): Promise<void> {
  const folder = await window.showDirectoryPicker?.({ mode: 'readwrite' }).catch((error) => {
    if (!isCancelled(error)) notifyError(error);
  });
  if (!folder) return;
  const nameFor = nameDispenser();
  const isTaken = (name: string) =>
    folder.getFileHandle(name).then(
      () => true,
      (error) => (error.name === 'NotFoundError' ? false : Promise.reject(error)),
    );
  const write = async ({ blob, release }: Mkv, video: File, { signal }: TaskContext) => {
    try {
      let name: string;
      do name = nameFor(stemOf(video.name), outputName('', 'mkv'));
      while (await isTaken(name));
      const file = await folder.getFileHandle(name, { create: true });
      const copy = async () => blob.stream().pipeTo(await file.createWritable(), { signal });
      await copy().catch(async (error) => {
        await folder.removeEntry(name);
        throw error;
      });
    } finally {
      release();
    }
  };
  await saveVideos(write, `They are in ${folder.name}.`);
}

// What a season comes to: each episode's lines, and the saving of them all.
import { signal } from '@preact/signals';
import { outputName } from '../../../core/season/outputs.ts';
import { toDoukiError } from '../../../core/util/errors.ts';
import { nameDispenser, safeName, fileNameOf } from '../../../core/util/file-names.ts';
import type { SubtitleExtension } from '../jobs/export.ts';
import { runJob } from '../jobs/run-job.ts';
import { count } from '../ui/format.ts';
import { isCancelled, notify, notifyError, perform, type TaskContext } from './activity.ts';
import { planOf, subtitlesOf, type Plan } from './apply.ts';
import { derived, stable } from './derived.ts';
import { download, downloadMkv, makeMkv, type Mkv } from './downloads.ts';
import { pathOf } from './dropped-files.ts';
import type { Episode } from './episode.ts';
import { episodes, isListed, outputsOf } from './season.ts';
import { seasonName } from './show-name.ts';

/** Those of the episodes that have something to save. */
export const plans = stable(
  () => episodes.value.flatMap((episode) => planOf(episode) ?? []),
  (all) => all,
);
export const isSaving = signal(false);
/** How the last saving went for each plan. An episode whose choices have changed since has another plan. */
export const saved = signal(new Map<Plan, { path?: string; error?: string; warnings: string[] }>());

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

/** Saves one episode under `path`, or under the one that it gives. */
type Save = (plan: Plan, path: string, task: TaskContext) => Promise<{ path: string; warnings: string[] }>;

/**
 * Saves the ready episodes in turn. One that fails says so in its row, and the others go on. Where `save` only gathers
 * them, they count as saved once `finish` is done. `advice` follows their count.
 */
function saveSeason(paths: Map<Episode, string>, save: Save, advice: string, finish?: (task: TaskContext) => unknown) {
  const [all, total] = [plans.value, episodes.value.length];
  const saveAll = async (task: TaskContext) => {
    const outcomes: typeof saved.value = new Map();
    const show = (isFinished = true) =>
      (saved.value = new Map([...outcomes].filter(([, { error }]) => isFinished || error)));
    show();
    for (const [i, plan] of all.entries()) {
      const { name } = plan.episode.file;
      const onProgress = (done: number) => task.onProgress((i + done) / all.length);
      task.step(`Saving ${name} (${i + 1} of ${all.length})`);
      onProgress(0);
      try {
        outcomes.set(plan, await save(plan, paths.get(plan.episode) ?? name, { ...task, onProgress }));
      } catch (error) {
        task.signal.throwIfAborted();
        outcomes.set(plan, { error: toDoukiError(error).message, warnings: [] });
      }
      show(!finish);
    }
    const done = [...outcomes.values()].filter(({ error }) => !error).length;
    if (done > 0) await finish?.(task);
    show();
    if (done === total) notify('done', `Saved ${count(total, 'episode')}. ${advice}`);
    else notify('warning', `Saved ${done} of ${count(total, 'episode')}: the list says why not the rest. ${advice}`);
  };
  isSaving.value = true;
  return perform('Saving the season', saveAll).finally(() => (isSaving.value = false));
}

/** A ZIP of subtitle files that are named after the videos and laid out like them, so that players find them. */
export function downloadSeasonSubtitles(format: SubtitleExtension): Promise<void> {
  const name = safeName(`${seasonName(plans.value.map(({ episode }) => pathOf(episode.file))) ?? 'Season'} subtitles`);
  const files: { path: string; blob: Blob }[] = [];
  const gather: Save = async ({ order }, path, task) => {
    const { blob, warnings } = await runJob('subtitleFile', { order, format }, task);
    files.push({ path, blob });
    return { path, warnings };
  };
  return saveSeason(outputsOf(format), gather, '', async (task) => {
    task.step('Packing the subtitles');
    download(await runJob('zipFiles', files, task), `${name}.zip`);
  });
}

const videoSaver =
  (deliver: (mkv: Mkv, path: string, task: TaskContext) => string | Promise<string>): Save =>
  async (plan, path, task) => {
    const { file } = plan.episode;
    const video = await runJob('inspect', file, { signal: task.signal, subject: file.name });
    const subtitles = await subtitlesOf(plan, video, task);
    const mkv = await makeMkv(plan, video, subtitles, task);
    return { path: await deliver(mkv, path, task), warnings: subtitles.warnings };
  };

export function downloadSeasonVideos(): Promise<void> {
  const advice = 'Keep this tab open until the downloads end, and allow several if the browser asks.';
  return saveSeason(
    outputsOf('mkv', { isFlat: true }),
    videoSaver((mkv, name) => (downloadMkv(mkv, name), name)),
    advice,
  );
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
  await saveSeason(
    outputsOf('mkv'),
    videoSaver((mkv, path, { signal }) => writeInto(folder, path, mkv.blob, signal).finally(mkv.release)),
    `They are in ${folder.name}.`,
  );
}

/** Writes a new file, and gives its path. Where its name is taken, it gets a number. */
async function writeInto(root: FileSystemDirectoryHandle, path: string, blob: Blob, signal: AbortSignal) {
  let folder = root;
  for (const name of path.split('/').slice(0, -1)) folder = await folder.getDirectoryHandle(name, { create: true });
  const isTaken = (name: string) =>
    folder.getFileHandle(name).then(
      () => true,
      (error) => (error.name === 'NotFoundError' ? false : Promise.reject(error)),
    );
  const [nameFor, ending] = [nameDispenser(), outputName('', 'mkv')];
  let name: string;
  do name = nameFor(fileNameOf(path).slice(0, -ending.length), ending);
  while (await isTaken(name));
  const file = await folder.getFileHandle(name, { create: true });
  const copy = async () => blob.stream().pipeTo(await file.createWritable(), { signal });
  await copy().catch(async (error) => {
    await folder.removeEntry(name);
    throw error;
  });
  return path.replace(/[^/]*$/, () => name);
}

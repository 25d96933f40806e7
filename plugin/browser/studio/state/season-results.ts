// What a season comes to: each episode's lines, and the saving of them all.
import { computed, signal } from '@preact/signals';
import { toDoukiError } from '../../../core/util/errors.ts';
import { nameDispenser, safeName, stemOf } from '../../../core/util/file-names.ts';
import type { SubtitleExtension } from '../jobs/export.ts';
import { runJob } from '../jobs/run-job.ts';
import type { MediaFacts } from '../jobs/types.ts';
import { count } from '../ui/format.ts';
import { isCancelled, notify, notifyError, perform, type TaskContext } from './activity.ts';
import { mergeMode, readTrack, recipeOf } from './apply.ts';
import { derived } from './derived.ts';
import { download, downloadMkv, makeMkv, MKV_ENDING, type Mkv } from './downloads.ts';
import { folderOf, pathOf } from './dropped-files.ts';
import type { Episode } from './episode.ts';
import { episodes, isListed, trackToMerge } from './season.ts';
import { seasonName } from './show-name.ts';

/** The episodes that have something to save. */
export const ready = computed(() => episodes.value.filter(({ found }) => recipeOf(found?.matches)));
export const isSaving = signal(false);

/** How many lines of each section each episode gets. */
export const counting = derived(() => {
  if (!isListed.value || !ready.value.length) return undefined;
  const counted = ready.value;
  const recipes = counted.flatMap(({ found }) => recipeOf(found?.matches) ?? []);
  return async (signal) => {
    const counts = await runJob('countSeason', recipes, { signal });
    return new Map(counted.map((episode, i) => [episode, counts[i]]));
  };
});

/** Each ready episode with its choices as they are now, whatever is changed while it waits to be saved. */
const plans = () =>
  ready.value.flatMap((episode) => {
    const { matches, embedded = [] } = episode.found ?? {};
    const recipe = recipeOf(matches);
    return recipe ? { episode, recipe, merged: trackToMerge(episode, embedded), mode: mergeMode.value } : [];
  });

type Plan = ReturnType<typeof plans>[number];

const inspect = ({ file }: Episode, task: TaskContext) => runJob('inspect', file, { ...task, subject: file.name });

async function finishSubtitles(plan: Plan, video: MediaFacts | undefined, task: TaskContext) {
  const { track, fonts } = await readTrack(plan.merged, video, task);
  const recipe = { ...plan.recipe, merge: track && { script: track.script, mode: plan.mode } };
  const combined = await runJob('combine', recipe, task);
  return { ...combined, recipe, merged: track, fonts: [...fonts, ...combined.fonts] };
}

/** Saves the ready episodes in turn. One that fails says so in its row, and the others go on. */
async function saveEach(task: TaskContext, save: (plan: Plan, task: TaskContext) => Promise<void>): Promise<void> {
  const all = plans();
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
    const pathFor = pathDispenser();
    const files: { episode: Episode; path: string; blob: Blob; warnings: string[] }[] = [];
    await saveEach(task, async (plan, task) => {
      const { episode, merged } = plan;
      const video = merged && !merged.file ? await inspect(episode, task) : undefined;
      const { recipe, warnings } = await finishSubtitles(plan, video, task);
      const blob = await runJob('subtitleFile', { recipe, format }, task);
      files.push({ episode, path: pathFor(episode.file, `.${format}`), blob, warnings });
    });
    if (!files.length) return;
    task.step('Packing the subtitles');
    const entries = files.map(({ path, blob }) => ({ path, blob }));
    const name = safeName(`${seasonName(files.map(({ episode }) => pathOf(episode.file))) ?? 'Season'} subtitles`);
    download(await runJob('zipFiles', entries, task), `${name}.zip`);
    for (const { episode, warnings } of files) episode.saved.value = { warnings };
  });
}

/** Hands out distinct paths. Each keeps the folders in which its video differs from the others. */
function pathDispenser(): (video: File, ending: string) => string {
  const folders = episodes.value.map(({ file }) => folderOf(file).split('/').slice(0, -1));
  const differs = folders[0].findIndex((name, i) => folders.some((other) => other[i] !== name));
  const shared = differs < 0 ? folders[0].length : differs;
  const dispensers = new Map<string, ReturnType<typeof nameDispenser>>();
  return (video, ending) => {
    const parts = folderOf(video).split('/').slice(shared, -1);
    const folder = parts.map((name) => `${safeName(name)}/`).join('');
    const nameFor = dispensers.get(folder) ?? nameDispenser();
    dispensers.set(folder, nameFor);
    return folder + nameFor(stemOf(video.name), ending);
  };
}

function saveVideos(deliver: (mkv: Mkv, video: File, task: TaskContext) => unknown, advice: string): Promise<void> {
  const save = async (plan: Plan, task: TaskContext) => {
    const { episode, recipe } = plan;
    const video = await inspect(episode, { ...task, onProgress() {} });
    const subtitles = await finishSubtitles(plan, video, task);
    const mkv = await makeMkv({ ...video, file: episode.file }, subtitles, subtitles.merged, recipe, task);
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
      do name = nameFor(stemOf(video.name), MKV_ENDING);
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

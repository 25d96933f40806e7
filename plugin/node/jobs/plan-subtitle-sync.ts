import { join } from 'node:path';
import { DoukiError } from '../../core/util/errors.ts';
import { INDEX_FILE } from '../../core/format/library-index.ts';
import { episodesOf, sameEpisodes } from '../../core/season/names/pair-episodes.ts';
import { endingsOf } from '../../core/season/outputs.ts';
import { sectionFilesIn } from '../files/library/folder.ts';
import { isUrl } from '../files/library/location.ts';
import { extensionOf, MEDIA_NAME } from '../files/names.ts';
import { isFolder, statOf } from '../files/read.ts';
import { filesFor } from '../files/season-zip.ts';
import { isSubtitleFile } from '../files/subtitle-files.ts';
import { videosSharing } from '../../core/season/names/split-videos.ts';
import { episodesIn } from './find-episodes.ts';
import { subtitlesIn } from './find-subtitles.ts';
import { checkDistinct, outputFor, splitInputs, type Subfolders } from './plan-season.ts';
import type { SyncFormat } from './sync-format.ts';

export interface SubtitleInputs {
  episodes: string[];
  subfolders: Subfolders;
  subtitles: string[];
  /** Whether the user named several videos, or a folder of them. */
  isSeason: boolean;
  /** Whether the user named one video and the very files for it, so that their names do not matter. */
  paired: boolean;
}

export interface SubtitlePlan {
  media: string;
  subtitles: string;
  output: string;
  reference?: string;
}

/** A video or a subtitle file that is in no plan. */
export interface Unpaired {
  media?: string;
  subtitles?: string;
  reason: string;
}

interface PlanOptions {
  output?: string;
  format?: SyncFormat;
  merge?: unknown;
  reference?: string;
}

/** The subtitle files that an argument stands for: none, if it is a library. */
async function subtitlesAt(path: string): Promise<string[]> {
  if (isUrl(path)) return [];
  if (!(await isFolder(path))) return (await isSubtitleFile(path)) ? [path] : [];
  const isLibrary = (await statOf(join(path, INDEX_FILE))) || (await sectionFilesIn(path)).length > 0;
  return isLibrary ? [] : subtitlesIn(path);
}

/** Reads the arguments of a sync. There are `subtitles` only if they stand in the place of every library. */
export async function syncInputs(
  paths: readonly string[],
  output?: string,
): Promise<SubtitleInputs & { libraries: string[] }> {
  const isReversed = paths.length === 2 && MEDIA_NAME.test(paths[1]) && (await isSubtitleFile(paths[0]));
  const { episodes, subfolders, libraries } = await splitInputs(isReversed ? paths.toReversed() : paths, output);
  const found = await Promise.all(libraries.map(subtitlesAt));
  const named = found.every((files) => files.length > 0) ? [...new Set(found.flat())] : [];
  const hasFolder = (await Promise.all(paths.map(isFolder))).includes(true);
  const isSeason = episodes.length > 1 || !paths.includes(episodes[0]);
  const paired = episodes.length === 1 && !hasFolder;
  const subtitles = paired ? named : (await Promise.all(named.map(filesFor))).flat();
  return { episodes, subfolders, libraries, subtitles, isSeason, paired };
}

/** Each video's reference, where `reference` is a folder of them.  */
async function referencesFor(episodes: string[], reference?: string): Promise<Map<string, string | undefined>> {
  if (reference === undefined || !(await isFolder(reference))) {
    if (reference !== undefined && episodes.length > 1) {
      throw new DoukiError('invalid-argument', 'for several videos, --reference must be a folder', { url: reference });
    }
    return new Map(episodes.map((media) => [media, reference]));
  }
  // Media comes first: subtitles that lie beside it are timed for it, not for our videos.
  const media = await episodesIn(reference);
  const files = media.length > 0 ? media : await subtitlesIn(reference);
  if (files.length === 0) {
    throw new DoukiError('not-found', 'this folder holds no subtitles, video or audio', { url: reference });
  }
  return new Map(sameEpisodes(episodes, files).map(([first], i) => [episodes[i], first]));
}

/** Pairs videos with subtitle files, and gives each pair its output. A video may have several files. */
export async function planSubtitleSync(
  { episodes, subfolders, subtitles, paired }: SubtitleInputs,
  options: PlanOptions,
): Promise<{ plans: SubtitlePlan[]; unpaired: Unpaired[] }> {
  const shared = subtitles.map((file) => videosSharing(file, episodes));
  const videos = paired
    ? subtitles.map(() => episodes)
    : episodesOf(subtitles, episodes).map((found, i) => shared[i] ?? found);
  const isSettled = (i: number) => videos[i].length === 1 || shared[i] !== undefined;
  const references = await referencesFor(episodes, options.reference);
  const extension = (path: string) => options.format ?? (options.merge ? 'ass' : extensionOf(path) || 'srt');
  const plans: SubtitlePlan[] = [];
  const unpaired: Unpaired[] = [];
  for (const media of episodes) {
    const files = subtitles.filter((_, i) => isSettled(i) && videos[i].includes(media));
    if (!videos.some((found) => found.includes(media))) {
      unpaired.push({ media, reason: 'no subtitle file has its name or episode number' });
    }
    const endings = endingsOf(media, files, extension);
    for (const [i, file] of files.entries()) {
      const output = await outputFor(media, options.output, endings[i], subfolders.get(media));
      plans.push({ media, subtitles: file, output, reference: references.get(media) });
    }
  }
  for (const [i, found] of videos.entries()) {
    if (isSettled(i)) continue;
    const reason = found.length ? `it could be for ${found.join(' or ')}` : 'no video has its name or episode number';
    unpaired.push({ subtitles: subtitles[i], reason });
  }
  checkDistinct(
    plans.map(({ subtitles: input, output }) => ({ input, output })),
    options.output,
  );
  return { plans, unpaired };
}

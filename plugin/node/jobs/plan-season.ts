import { basename, dirname, join, relative, resolve } from 'node:path';
import { stemOf } from '../../core/util/file-names.ts';
import { DoukiError } from '../../core/util/errors.ts';
import { INDEX_FILE } from '../../core/format/library-index.ts';
import { outputName } from '../../core/season/outputs.ts';
import { MEDIA_NAME } from '../files/names.ts';
import { isFolder, namesFolder, statOf } from '../files/read.ts';
import { sectionFilesIn } from '../files/library/folder.ts';
import { isUrl } from '../files/library/location.ts';
import { episodesAt, episodesIn } from './find-episodes.ts';
import { syncFormatOf, type SyncFormat } from './sync-format.ts';

const NAME_PLACEHOLDER = '{name}';

async function isMedia(path: string): Promise<boolean> {
  if (isUrl(path)) return false;
  if (!(await isFolder(path))) return MEDIA_NAME.test(path);
  if (await statOf(join(path, INDEX_FILE))) return false;
  return (await episodesIn(path)).length > 0 && (await sectionFilesIn(path)).length === 0;
}

/** For each episode, the folders between it and the one that was named, such as `Season 1`. */
export type Subfolders = ReadonlyMap<string, string>;

/** Tells episodes from libraries in `MEDIA... LIBRARY...`. The first argument is always media. */
export async function splitInputs(
  paths: readonly string[],
  output?: string,
): Promise<{ episodes: string[]; subfolders: Subfolders; libraries: string[] }> {
  const subfolders = new Map<string, string>();
  const libraries: string[] = [];
  for (const [i, path] of paths.entries()) {
    if (i > 0 && !(await isMedia(path))) {
      libraries.push(path);
      continue;
    }
    for (const file of await episodesAt(path, output)) {
      subfolders.set(file, file === path ? '' : relative(path, dirname(file)));
    }
  }
  return { episodes: [...subfolders.keys()], subfolders, libraries };
}

/**
 * `ending` follows the episode's name and a dot, where `output` does not give the whole name. In an output folder, an
 * episode has the same `subfolder` as where it was found.
 */
export async function outputFor(media: string, output?: string, ending = 'ass', subfolder = ''): Promise<string> {
  const name = stemOf(basename(media));
  if (output?.includes(NAME_PLACEHOLDER)) return output.split(NAME_PLACEHOLDER).join(name);
  if (output !== undefined && !(await namesFolder(output))) return output;
  const folder = output === undefined ? dirname(media) : join(output, subfolder);
  return join(folder, outputName(basename(media), ending, { isApart: resolve(folder) !== resolve(dirname(media)) }));
}

/** Gives each episode its output. `output` is a file, a folder, a pattern with `{name}`, or nothing for "beside it". */
export async function planOutputs(
  { episodes, subfolders }: { episodes: readonly string[]; subfolders: Subfolders },
  { output, format }: { output?: string; format?: SyncFormat },
): Promise<{ media: string; output: string }[]> {
  const plans: { media: string; output: string }[] = [];
  for (const media of episodes) {
    const path = await outputFor(media, output, format, subfolders.get(media));
    syncFormatOf(path, format);
    plans.push({ media, output: path });
  }
  checkDistinct(
    plans.map((plan) => ({ input: plan.media, output: plan.output })),
    output,
  );
  return plans;
}

/** Refuses plans of which two would write one file. `asked` is the output as the user gave it. */
export function checkDistinct(plans: readonly { input: string; output: string }[], asked?: string): void {
  const inputs = new Map<string, string>();
  for (const { input, output } of plans) {
    const rival = inputs.get(resolve(output));
    if (rival !== undefined) {
      const advice =
        output === asked ? `give -o a folder, or a name with ${NAME_PLACEHOLDER} in it` : 'sync them apart';
      const message = `both ${rival} and ${input} would be written here; ${advice}`;
      throw new DoukiError('invalid-argument', message, { url: output });
    }
    inputs.set(resolve(output), input);
  }
}

import { basename, dirname, join, resolve } from 'node:path';
import { stemOf } from '../../core/file-names.ts';
import { DoukiError } from '../../core/errors.ts';
import { INDEX_FILE } from '../../core/format/library-index.ts';
import { MEDIA_NAME } from '../files/names.ts';
import { isFolder, listFiles, namesFolder, statOf } from '../files/read.ts';
import { sectionFilesIn } from '../files/library/folder.ts';
import { isUrl } from '../files/library/location.ts';
import { syncFormatOf, type SyncFormat } from './sync-format.ts';

/** Marks what is written beside an episode, so that it neither replaces the episode nor is taken for one next time. */
export const OWN_SUFFIX = '.douki';
const NAME_PLACEHOLDER = '{name}';

export async function episodesIn(folder: string): Promise<string[]> {
  return (await listFiles(folder, MEDIA_NAME)).filter((file) => !stemOf(basename(file)).endsWith(OWN_SUFFIX));
}

async function isMedia(path: string): Promise<boolean> {
  if (isUrl(path)) return false;
  if (!(await isFolder(path))) return MEDIA_NAME.test(path);
  if (await statOf(join(path, INDEX_FILE))) return false;
  return (await episodesIn(path)).length > 0 && (await sectionFilesIn(path)).length === 0;
}

/** Tells episodes from libraries in `MEDIA... LIBRARY...`. The first argument is always media. */
export async function splitInputs(paths: readonly string[]): Promise<{ episodes: string[]; libraries: string[] }> {
  const episodes = new Set<string>();
  const libraries: string[] = [];
  for (const [i, path] of paths.entries()) {
    if (i > 0 && !(await isMedia(path))) {
      libraries.push(path);
      continue;
    }
    const files = (await isFolder(path)) ? await episodesIn(path) : [path];
    if (files.length === 0) throw new DoukiError('not-found', 'this folder holds no video or audio', { url: path });
    for (const file of files) episodes.add(file);
  }
  return { episodes: [...episodes], libraries };
}

/** `ending` follows the episode's name and a dot, where `output` does not give the whole name. */
export async function outputFor(media: string, output: string | undefined, ending = 'ass'): Promise<string> {
  const name = stemOf(basename(media));
  if (output?.includes(NAME_PLACEHOLDER)) return output.split(NAME_PLACEHOLDER).join(name);
  if (output !== undefined && !(await namesFolder(output))) return output;
  const beside = output === undefined || resolve(output) === resolve(dirname(media));
  return join(output ?? dirname(media), `${name}${beside ? OWN_SUFFIX : ''}.${ending}`);
}

/** Gives each episode its output. `output` is a file, a folder, a pattern with `{name}`, or nothing for "beside it". */
export async function planOutputs(
  episodes: readonly string[],
  { output, format }: { output?: string; format?: SyncFormat },
): Promise<{ media: string; output: string }[]> {
  const plans: { media: string; output: string }[] = [];
  for (const media of episodes) {
    const path = await outputFor(media, output, format);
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

import { DoukiError, toDoukiError } from '../../core/util/errors.ts';
import type { Library } from '../files/library/load-library.ts';
import { copyEpisode, syncMedia, type SyncOptions, type SyncResult } from './sync-media.ts';
import { SyncRecord } from './sync-record.ts';

interface Plan {
  media: string;
  output: string;
}

/** What became of one episode. */
export interface EpisodeOutcome extends Plan, SyncResult {
  /** Whether an earlier run finished it. `files` is then empty. */
  skipped?: true;
  /** Why an earlier run's output was replaced. */
  redone?: string;
  error?: DoukiError;
}

export interface SeasonOptions extends SyncOptions {
  dataDir?: string;
  onEpisode(outcome: EpisodeOutcome): void;
}

/** Whether it has subtitles of the library, from this run, an earlier one, or its own track. */
export const hasSongs = ({ sections, present }: SyncResult): boolean => sections.length > 0 || present !== undefined;

/**
 * Syncs each episode that an earlier run did not finish. Those with no song are copied last, and only if another has
 * one, since otherwise the library is the wrong one. One bad episode does not stop the rest, but a fault that every
 * episode would meet does.
 */
export async function syncSeason(
  plans: readonly Plan[],
  library: Library,
  options: SeasonOptions,
): Promise<EpisodeOutcome[]> {
  const outcomes = plans.map((plan): EpisodeOutcome => ({ ...plan, matches: [], files: [], sections: [] }));
  const records = plans.map((plan) => new SyncRecord(plan, library, options));
  const optionsFor = (i: number): SyncOptions => ({
    ...options,
    force: options.force || outcomes[i].redone !== undefined,
    onProgress: (step) => options.onProgress?.({ ...step, label: `[${i + 1}/${plans.length}] ${step.label}` }),
  });
  const unmatched = new Map<number, SyncResult>();

  async function finish(i: number, result: SyncResult): Promise<void> {
    await records[i].save(result);
    options.onEpisode(Object.assign(outcomes[i], result));
  }

  async function sync(i: number): Promise<void> {
    const { finished, redo } = options.force ? {} : await records[i].standing();
    if (finished) return options.onEpisode(Object.assign(outcomes[i], finished, { files: [], skipped: true }));
    outcomes[i].redone = redo;
    const result = await syncMedia(plans[i].media, library, plans[i].output, optionsFor(i));
    if (hasSongs(result)) await finish(i, result);
    else unmatched.set(i, result);
  }

  const failed = (i: number) => (cause: unknown) => {
    const error = toDoukiError(cause);
    if (error.code === 'ffmpeg-missing' || (library.sections.length === 0 && !library.catalogues)) throw cause;
    options.onEpisode(Object.assign(outcomes[i], { error }));
  };

  for (const i of plans.keys()) await sync(i).catch(failed(i));
  for (const [i, result] of unmatched) {
    if (!outcomes.some(hasSongs)) options.onEpisode(Object.assign(outcomes[i], result));
    else {
      const copied = copyEpisode(plans[i].media, plans[i].output, optionsFor(i));
      await copied.then((files) => finish(i, { ...result, files })).catch(failed(i));
    }
  }
  return outcomes;
}

// Looks for the libraries' sections in each episode, one episode at a time.
import { batch, computed, effect, signal, untracked } from '@preact/signals';
import { toDoukiError } from '../../../core/errors.ts';
import { runJob } from '../jobs/run-job.ts';
import { notifyWarnings, track, type TaskContext } from './activity.ts';
import { stable } from './derived.ts';
import { embeddedIn, type Episode, type Found } from './episode.ts';
import { markListening } from './interruption.ts';
import { entries } from './libraries.ts';
import { episodes, openEpisode, watched } from './season.ts';
import { view } from './view.ts';

const wanted = stable(
  () => entries.value.map(({ name, duration, fingerprint }) => ({ name, duration, fingerprint })),
  (sections) => sections.flatMap(({ name, fingerprint }) => [name, fingerprint]),
);

export const hasLibrary = computed(() => wanted.value.length > 0);
export const pending = computed(() => episodes.value.filter((episode) => episode.isPending));

/** Every search goes through here, of one video or of a season. */
async function matchEpisode(episode: Episode, signal: AbortSignal, onProgress: (done: number) => void): Promise<Found> {
  const media = await openEpisode(episode, {
    signal,
    onProgress: (fraction) => (episode.progress.value = { stage: 'Reading', fraction }),
    step: () => (episode.progress.value = { stage: 'Reading' }),
  });
  const { audio, duration, warnings } = media;
  const onHeard = (fraction: number) => {
    episode.progress.value = { stage: 'Listening', fraction };
    onProgress(fraction);
  };
  onHeard(0);
  const options = { signal, onProgress: onHeard, subject: episode.file.name };
  const found = await runJob('match', { audio, sections: wanted.peek() }, options);
  notifyWarnings('A section was left out', found.warnings);
  return { ...found, duration, embedded: embeddedIn(media), warnings };
}

export function cancelAll(): void {
  batch(() => episodes.value.forEach((episode) => episode.cancel()));
}

/** The one being watched goes first. */
function nextEpisode(): Episode | undefined {
  if (!hasLibrary.value) return undefined;
  return pending.value.find((episode) => episode === watched.value?.episode) ?? pending.value.at(0);
}

async function drain({ signal, onProgress, step }: TaskContext): Promise<void> {
  signal.addEventListener('abort', cancelAll);
  for (let episode = nextEpisode(); episode; episode = nextEpisode()) {
    const total = episodes.value.length;
    const settled = total - pending.value.length;
    step(`Listening to ${episode.file.name}${total > 1 ? ` (${settled + 1} of ${total})` : ''}`);
    if (total > 1) onProgress(settled / total);
    const searching = episode.begin();
    const outcome = await matchEpisode(episode, searching, (done) => onProgress((settled + done) / total)).then(
      (value) => ({ status: 'done' as const, value }),
      (error) => ({ status: 'failed' as const, error: toDoukiError(error) }),
    );
    if (!searching.aborted) episode.search.value = outcome;
  }
}

effect(() => {
  void wanted.value;
  untracked(() => batch(() => episodes.value.forEach((episode) => episode.requeue())));
});

/** The queue starts only in Apply, so that no search begins behind an edit. It then goes on in any view. */
const isRunning = signal(false);
effect(() => {
  if (view.value !== 'apply' || isRunning.value || !nextEpisode()) return;
  isRunning.value = true;
  untracked(() => void markListening(() => track('Listening', drain)).finally(() => (isRunning.value = false)));
});

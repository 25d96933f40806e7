// Looks for the libraries' sections in each episode, one episode at a time.
import { batch, computed, effect, signal, untracked } from '@preact/signals';
import { LANDMARKS } from '../../../core/fingerprint/types.ts';
import { tryAudioTracks } from '../../../core/season/audio-tracks.ts';
import { toDoukiError } from '../../../core/util/errors.ts';
import type { Recording } from '../jobs/hearing.ts';
import { runJob } from '../jobs/run-job.ts';
import type { AudioSource } from '../jobs/types.ts';
import { notify, notifyWarnings, track, type TaskContext } from './activity.ts';
import { forgetFinds, keepFinds } from './catalogue-finds.ts';
import { stable } from './derived.ts';
import type { Episode, Found } from './episode.ts';
import { markListening } from './interruption.ts';
import { catalogues, entries } from './libraries.ts';
import { audibleTracks, withAudio } from './media.ts';
import { episodes, listenerOf, watched } from './season.ts';
import { view } from './view.ts';

const wanted = stable(
  () => entries.value.map(({ name, duration, fingerprint }) => ({ name, duration, fingerprint })),
  (sections) => sections.flatMap(({ name, fingerprint }) => [name, fingerprint]),
);

const searched = stable(
  () => catalogues.value,
  (sources) => sources,
);

export const hasLibrary = computed(() => wanted.value.length + searched.value.length > 0);
export const pending = computed(() => episodes.value.filter((episode) => episode.isPending));

/** Every search goes through here. Unless an audio track was chosen, the others are tried while nothing matches. */
async function matchEpisode(episode: Episode, signal: AbortSignal, onProgress: (done: number) => void): Promise<Found> {
  const reading: TaskContext = {
    signal,
    onProgress: (fraction) => (episode.progress.value = { stage: 'Reading', fraction }),
    step: () => (episode.progress.value = { stage: 'Reading' }),
  };
  const onHeard = (fraction: number) => {
    episode.progress.value = { stage: 'Listening', fraction };
    onProgress(fraction);
  };
  const { file } = episode;
  const [sections, catalogues] = [wanted.peek(), searched.peek()];
  const search = (audio: AudioSource | Recording) => {
    onHeard(0);
    return runJob('match', { audio, sections, catalogues }, { signal, onProgress: onHeard, subject: file.name });
  };
  const needsAudio = sections.some(({ fingerprint }) => fingerprint.name === LANDMARKS);

  const { listen, ...facts } = await listenerOf(episode, reading);
  const warnings = [...facts.warnings];
  const others = episode.audioTrack === undefined ? audibleTracks(facts) : [];
  const { track, result } = await tryAudioTracks([...new Set([facts.audioTrack, ...others])], {
    listen: (track) => listen(track, search, { needsAudio }),
    isFinal: ({ matches }) => matches.length > 0,
    onPassedOver: (track, { message }) => warnings.push(`Audio track ${track + 1} was passed over: ${message}.`),
  });
  notifyWarnings('Part of a library was left out', result.warnings);
  const note = `Nothing matched in audio track ${facts.audioTrack + 1}, so track ${track + 1} is used.`;
  if (track !== facts.audioTrack) warnings.push(note);
  const open = watched.peek();
  if (open?.episode === episode && open.media.audioTrack !== track) {
    const media = await withAudio(file, open.media, track, reading);
    if (watched.peek() === open) watched.value = { episode, media };
    if (track !== facts.audioTrack) notify('done', note);
  }
  const matches = keepFinds(result.files, result.matches);
  return { matches, waveform: result.waveform, duration: facts.duration, audioTrack: track, warnings };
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
  void [wanted.value, searched.value];
  forgetFinds();
  untracked(() => batch(() => episodes.value.forEach((episode) => episode.requeue())));
});

/** The queue starts only in Apply, so that no search begins behind an edit. It then goes on in any view. */
const isRunning = signal(false);
effect(() => {
  if (view.value !== 'apply' || isRunning.value || !nextEpisode()) return;
  isRunning.value = true;
  untracked(() => void markListening(() => track('Listening', drain)).finally(() => (isRunning.value = false)));
});

// The Apply view: a video and the libraries give matches, the matches give sections, and those give the subtitles.
import { batch, computed, signal } from '@preact/signals';
import type { Font, Section } from '../../../core/format/types.ts';
import { readSection } from '../../../core/library/read-section.ts';
import { pickTrack } from '../../../core/subtitles/language.ts';
import type { MergeMode } from '../../../core/subtitles/types.ts';
import type { Recipe } from '../jobs/export.ts';
import { runJob } from '../jobs/run-job.ts';
import type { MediaTrack } from '../jobs/types.ts';
import { notifyWarnings, perform, track, type TaskContext } from './activity.ts';
import { derived, finished, stable } from './derived.ts';
import { fetchBlob } from './http.ts';
import { addLibraryUrl, entries } from './libraries.ts';
import { Opener, type Media } from './media.ts';
import { absolute } from './server.ts';
import { showView } from './view.ts';

export const opener = new Opener();
export const media = signal<Media | undefined>(undefined);
/** The video's own subtitles, embedded or dropped in, and the fonts dropped in for them. */
export const ownTracks = signal<MediaTrack[]>([]);
export const droppedFonts = signal<Font[]>([]);
/** The id of the track to merge with; empty for none. */
export const mergeWith = signal('');
export const mergeMode = signal<MergeMode>('move');
/** The names of sections that were found but are not wanted, as when two hold the same song. */
export const leftOut = signal<string[]>([]);
export const chosenLanguage = signal<string | undefined>(undefined);

export async function openFile(file: File): Promise<boolean> {
  const opened = await opener.open(file);
  if (!opened) return false;
  batch(() => {
    media.value = opened;
    ownTracks.value = opened.tracks;
    droppedFonts.value = [];
    mergeWith.value = (opened.tracks.find(({ isDefault }) => isDefault) ?? opened.tracks.at(0))?.id ?? '';
  });
  return true;
}

export async function switchAudio(audioTrack: number): Promise<void> {
  const switched = media.value && (await opener.switchAudio(media.value, audioTrack));
  if (switched) media.value = switched;
}

export function addTrack(added: MediaTrack): void {
  ownTracks.value = [...ownTracks.value.filter(({ id }) => id !== added.id), added];
  mergeWith.value = added.id;
}

export function toggleSection(name: string): void {
  const others = leftOut.value.filter((other) => other !== name);
  leftOut.value = leftOut.value.includes(name) ? others : [...others, name];
}

export function addFonts(added: Font[]): void {
  droppedFonts.value = [...droppedFonts.value, ...added];
}

export async function trySample(): Promise<void> {
  showView('apply');
  await addLibraryUrl(absolute('sample/lantern.douki'), 'The demo song');
  await perform('Fetching the sample episode', async ({ signal }) => {
    void openFile(new File([await fetchBlob(absolute('sample/episode.mp4'), signal)], 'sample-episode.mp4'));
  });
}

const wanted = stable(
  () => entries.value.map(({ name, duration, fingerprint }) => ({ name, duration, fingerprint })),
  (sections) => sections.flatMap(({ name, fingerprint }) => [name, fingerprint]),
);

export const search = derived(() => {
  const sections = wanted.value;
  if (!media.value || !sections.length) return undefined;
  const { audio, file } = media.value;
  const listen = async (task: TaskContext) => {
    const found = await runJob('match', { audio, sections }, { ...task, subject: file.name });
    notifyWarnings('A section was left out', found.warnings);
    return found;
  };
  return (signal) => track(`Listening to ${file.name}`, listen, signal);
});

export const found = computed(() => finished(search));

/** The sections that were found. One that cannot be loaded is reported, and the others go on. */
export const loading = derived(() => {
  const names = new Set(found.value?.matches.map(({ section }) => section));
  if (!names.size) return undefined;
  const matched = entries.value.filter(({ name }) => names.has(name));
  const load = async ({ signal, onProgress }: TaskContext) => {
    const loaded = { sections: [] as Section[], errors: [] as string[] };
    for (const [i, entry] of matched.entries()) {
      const { section, errors } = await readSection(entry, signal);
      if (section) loaded.sections.push(section);
      loaded.errors.push(...errors.map(({ message }) => message));
      onProgress((i + 1) / matched.length);
    }
    return loaded;
  };
  return (signal) => track('Loading the subtitles that were found', load, signal);
});

export const sections = computed(() => {
  const { status, value } = loading.outcome.value;
  return status === 'done' && value
    ? value.sections.filter(({ name, tracks }) => tracks.length && !leftOut.value.includes(name))
    : [];
});

/** One track for each language on offer. */
export const languages = computed(() => {
  const tracks = sections.value.flatMap(({ tracks }) => tracks);
  return tracks.filter((track, i) => tracks.findIndex(({ language }) => language === track.language) === i);
});

export const language = computed(() => pickTrack(languages.value, chosenLanguage.value));
export const mergedTrack = computed(() => ownTracks.value.find(({ id }) => id === mergeWith.value));

export const recipe = computed<Recipe | undefined>(() => {
  if (!found.value || !sections.value.length) return undefined;
  return {
    matches: found.value.matches.filter(({ section }) => sections.value.some(({ name }) => name === section)),
    sections: sections.value,
    language: language.value?.language,
    merge: mergedTrack.value && { script: mergedTrack.value.script, mode: mergeMode.value },
  };
});

export const result = derived(() => {
  const input = recipe.value;
  const ownFonts = [...(media.value?.fonts ?? []), ...droppedFonts.value];
  if (!input) return undefined;
  return async (signal) => {
    const combined = await runJob('combine', input, { signal });
    return { ...combined, fonts: [...ownFonts, ...combined.fonts] };
  };
});

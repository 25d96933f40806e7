// The Apply view: the queue's matches give sections, and those give each episode's subtitles.
import { batch, computed, signal, type ReadonlySignal } from '@preact/signals';
import type { Font, Section } from '../../../core/format/types.ts';
import { readSection } from '../../../core/library/read-section.ts';
import type { Offer } from '../../../core/season/dialogue.ts';
import { pickTrack } from '../../../core/subtitles/language.ts';
import type { MergeMode } from '../../../core/subtitles/types.ts';
import type { Order } from '../jobs/export.ts';
import { runJob, type JobOptions } from '../jobs/run-job.ts';
import type { MediaFacts } from '../jobs/types.ts';
import { perform, track, type TaskContext } from './activity.ts';
import { knownSections } from './catalogue-finds.ts';
import { derived, finished, stable } from './derived.ts';
import { Episode, type TrackSummary } from './episode.ts';
import { fetchBlob } from '../http.ts';
import { addLibraryUrl } from './libraries.ts';
import { Opener } from './media.ts';
import { droppedFonts, episodes, startSeason, mergeChoiceOf, watched } from './season.ts';
import { absolute } from './server.ts';
import { showView } from './view.ts';

export const opener = new Opener();
export const mergeMode = signal<MergeMode>('move');
/** The names of sections that were found but are not wanted, as when two hold the same song. */
export const leftOut = signal<string[]>([]);
export const chosenLanguage = signal<string | undefined>(undefined);

export const media = computed(() => watched.value?.media);
export const found = computed(() => watched.value?.episode.found);

/** Opens one video, in place of whatever was there. */
export async function openFile(file: File): Promise<boolean> {
  const opened = await opener.open(file);
  if (!opened) return false;
  const episode = new Episode(file);
  episode.noteOpened(opened);
  batch(() => {
    startSeason([episode]);
    watched.value = { episode, media: opened };
  });
  return true;
}

export async function watch(episode: Episode): Promise<void> {
  const opened = await opener.open(episode.file, episode.audioTrack ?? episode.found?.audioTrack);
  if (!opened || !episodes.value.includes(episode)) return;
  episode.noteOpened(opened);
  watched.value = { episode, media: opened };
}

export async function switchAudio(audioTrack: number): Promise<void> {
  const open = watched.value;
  const switched = open && (await opener.switchAudio(open.media, audioTrack));
  if (!switched || watched.value !== open) return;
  batch(() => {
    watched.value = { ...open, media: switched };
    open.episode.audioTrack = audioTrack;
    open.episode.requeue();
  });
}

export function toggleSection(name: string): void {
  const others = leftOut.value.filter((other) => other !== name);
  leftOut.value = leftOut.value.includes(name) ? others : [...others, name];
}

export async function trySample(): Promise<void> {
  showView('apply');
  await addLibraryUrl(absolute('sample/lantern.douki'), 'The demo song');
  await perform('Fetching the sample episode', async ({ signal }) => {
    void openFile(new File([await fetchBlob(absolute('sample/episode.mp4'), signal)], 'sample-episode.mp4'));
  });
}

/** The libraries' sections that were found in some episode. */
export const matched = stable(
  () => {
    const names = new Set(episodes.value.flatMap(({ found }) => found?.matches.map(({ section }) => section) ?? []));
    return knownSections.value.filter(({ name }) => names.has(name));
  },
  (sections) => sections,
);

/** Their subtitles and fonts. One that cannot be loaded is reported, and the others go on. */
export const loading = derived(() => {
  const wanted = matched.value;
  if (!wanted.length) return undefined;
  const load = async ({ signal, onProgress }: TaskContext) => {
    const loaded = { sections: [] as Section[], errors: [] as string[] };
    for (const [i, entry] of wanted.entries()) {
      const { section, errors } = await readSection(entry, signal);
      if (section) loaded.sections.push(section);
      loaded.errors.push(...errors.map(({ message }) => message));
      onProgress((i + 1) / wanted.length);
    }
    return loaded;
  };
  return (signal) => track('Loading the subtitles that were found', load, signal);
});

export const sections = computed(
  () => finished(loading)?.sections.filter(({ name, tracks }) => tracks.length && !leftOut.value.includes(name)) ?? [],
);

/** One track for each language on offer. */
export const languages = computed(() => {
  const tracks = sections.value.flatMap(({ tracks }) => tracks);
  return tracks.filter((track, i) => tracks.findIndex(({ language }) => language === track.language) === i);
});

export const language = computed(() => pickTrack(languages.value, chosenLanguage.value));

/** What an episode's subtitles are made of, by the choices as they stand. */
export interface Plan {
  episode: Episode;
  order: Order;
  merged?: Offer<TrackSummary>;
  /** Why it may lack the dialogue that was asked for. */
  warning?: string;
  fonts: Font[];
}

const sentence = (words: string) => `${words[0].toUpperCase()}${words.slice(1)}.`;

function planFor(episode: Episode): Plan | undefined {
  const all = episode.found?.matches ?? [];
  const used = sections.value.filter(({ name }) => all.some(({ section }) => section === name));
  if (!used.length) return undefined;
  const matches = all.filter(({ section }) => used.some(({ name }) => name === section));
  const { merged, warning } = mergeChoiceOf(episode, chosenLanguage.value);
  const merge = merged && { text: merged.track.text, mode: mergeMode.value };
  const order = { matches, sections: used, language: language.value?.language, merge };
  return { episode, order, merged, warning: warning && sentence(warning), fonts: droppedFonts.value };
}

const plans = new WeakMap<Episode, ReadonlySignal<Plan | undefined>>();

/** Nothing if no section in use is among its matches. It stays the same object until something in it changes. */
export function planOf(episode: Episode): Plan | undefined {
  const parts = ({ order: { matches, sections, language, merge }, warning, fonts }: Plan) =>
    [matches, sections, language, merge?.text, merge?.mode, warning, fonts].flat();
  const plan =
    plans.get(episode) ??
    stable(
      () => planFor(episode),
      (plan) => (plan ? parts(plan) : []),
    );
  plans.set(episode, plan);
  return plan.value;
}

/** A plan's script, with the fonts of the video, of the file that is merged, and of the sections. */
export async function subtitlesOf({ order, merged, fonts }: Plan, video: MediaFacts, options: JobOptions) {
  const file = merged?.track.file;
  const read = file && (await runJob('readSubtitleFile', file, { ...options, subject: file.name }));
  const combined = await runJob('combine', order, options);
  return { ...combined, fonts: [...video.fonts, ...fonts, ...(read?.fonts ?? []), ...combined.fonts] };
}

/** That of the video being watched. */
export const plan = computed(() => watched.value && planOf(watched.value.episode));

export const result = derived(() => {
  const [planned, video] = [plan.value, media.value];
  return planned && video && ((signal) => subtitlesOf(planned, video, { signal }));
});

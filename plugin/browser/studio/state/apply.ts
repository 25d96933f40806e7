// The Apply view: the queue's matches give sections, and those give each episode's subtitles.
import { batch, computed, signal } from '@preact/signals';
import type { Section } from '../../../core/format/types.ts';
import { readSection } from '../../../core/library/read-section.ts';
import type { Match } from '../../../core/match/types.ts';
import { pickTrack } from '../../../core/subtitles/language.ts';
import type { MergeMode } from '../../../core/subtitles/types.ts';
import type { Recipe } from '../jobs/export.ts';
import { runJob, type JobOptions } from '../jobs/run-job.ts';
import type { MediaFacts, MediaTrack } from '../jobs/types.ts';
import { perform, track, type TaskContext } from './activity.ts';
import { knownSections } from './catalogue-finds.ts';
import { derived, finished, stable } from './derived.ts';
import { embeddedIn, Episode, type TrackSummary } from './episode.ts';
import { fetchBlob } from '../http.ts';
import { addLibraryUrl } from './libraries.ts';
import { Opener } from './media.ts';
import { droppedFonts, episodes, startSeason, trackToMerge, watched } from './season.ts';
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
  batch(() => {
    startSeason([episode]);
    watched.value = { episode, media: opened };
  });
  return true;
}

export async function watch(episode: Episode): Promise<void> {
  const opened = await opener.open(episode.file, episode.audioTrack ?? episode.found?.audioTrack);
  if (opened && episodes.value.includes(episode)) watched.value = { episode, media: opened };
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

/** What an episode's subtitles are made of; nothing if no section in use is among its matches. */
export function recipeOf(matches: Match[] = [], merged?: MediaTrack): Recipe | undefined {
  const used = sections.value.filter(({ name }) => matches.some(({ section }) => section === name));
  if (!used.length) return undefined;
  return {
    matches: matches.filter(({ section }) => used.some(({ name }) => name === section)),
    sections: used,
    language: language.value?.language,
    merge: merged && { script: merged.script, mode: mergeMode.value },
  };
}

/** The text of a track, from its file or from the video, and the fonts that it may need. */
export async function readTrack(summary: TrackSummary | undefined, video: MediaFacts | undefined, options: JobOptions) {
  const fonts = [...(video?.fonts ?? []), ...droppedFonts.peek()];
  if (!summary?.file) return { track: video?.tracks.find(({ id }) => id === summary?.id), fonts };
  const read = await runJob('readSubtitleFile', summary.file, { ...options, subject: summary.file.name });
  return { track: read.track, fonts: [...fonts, ...read.fonts] };
}

/** The subtitles of the video being watched, embedded or dropped in. */
export const ownTracks = computed<TrackSummary[]>(() =>
  watched.value ? [...watched.value.media.tracks, ...watched.value.episode.subtitles.value] : [],
);

export const mergedTrack = stable(
  () => watched.value && trackToMerge(watched.value.episode, embeddedIn(watched.value.media)),
  (track) => [track?.id, track?.file, media.value],
);

export const merging = derived(() => {
  const [summary, video] = [mergedTrack.value, media.value];
  void droppedFonts.value;
  return video && ((signal) => readTrack(summary, video, { signal }));
});

export const recipe = computed(() => {
  const own = finished(merging);
  return own && recipeOf(found.value?.matches, own.track);
});

export const result = derived(() => {
  const [input, own] = [recipe.value, finished(merging)];
  if (!input || !own) return undefined;
  return async (signal) => {
    const combined = await runJob('combine', input, { signal });
    return { ...combined, fonts: [...own.fonts, ...combined.fonts] };
  };
});

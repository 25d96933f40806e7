// A season that is dropped in Make: the songs that recur in it are offered, and become ordinary sections.
import { batch, computed, signal } from '@preact/signals';
import type { DiscoveredSong, EpisodePrint, Occurrence } from '../../../core/discover/discover.ts';
import { toDoukiError, type DoukiError } from '../../../core/util/errors.ts';
import { uniqueName } from '../../../core/format/library-index.ts';
import { lengthOf, overlaps } from '../../../core/time/ranges.ts';
import { runJob } from '../jobs/run-job.ts';
import { perform, track, type TaskContext } from './activity.ts';
import { derived } from './derived.ts';
import { pathOf } from './dropped-files.ts';
import type { Episode } from './episode.ts';
import { markListening } from './interruption.ts';
import * as make from './make.ts';
import { withShowName } from './naming.ts';
import { droppedFonts, episodes, listenerOf } from './season.ts';
import { view } from './view.ts';

/** Seconds by which an occurrence may be shorter than its song and still be the whole of it: the error of two edges. */
const WHOLE_WITHIN = 0.5;

export type Place = Omit<Occurrence, 'episode'> & { episode: Episode };

export interface Song {
  name: string;
  duration: number;
  places: Place[];
  /** Where its section is cut from. */
  source: Place;
}

type Hearing = { fraction: number } | { duration: number } | { error: DoukiError };

const searched = signal<Episode[]>([]);
/** The episodes whose songs are looked for, with any that join them, until Apply begins another season. */
export const season = computed(() =>
  searched.value.some((one) => episodes.value.includes(one)) ? episodes.value : undefined,
);
/** Whether Make shows the songs in place of the editor. */
export const isOffering = signal(false);
/** How the listening to each episode stands. One that is not here is waiting. */
export const hearings = signal(new Map<Episode, Hearing>());
/** The ids of the drafts that were made of the songs. */
export const songDrafts = signal<string[]>([]);
/** A search that was cancelled goes on where it stopped, and an episode that joins costs only itself. */
const prints = new WeakMap<Episode, EpisodePrint>();

export function discoverSeason(): void {
  batch(() => {
    searched.value = episodes.value;
    hearings.value = new Map();
    songDrafts.value = [];
    isOffering.value = true;
  });
}

async function listenTo(episode: Episode, { signal, onProgress }: TaskContext): Promise<void> {
  const note = (hearing: Hearing) => (hearings.value = new Map(hearings.peek()).set(episode, hearing));
  const onHeard = (fraction: number) => {
    note({ fraction });
    onProgress(fraction);
  };
  try {
    onHeard(0);
    const { audioTrack, duration, listen } = await listenerOf(episode, { signal, onProgress() {}, step() {} });
    const options = { signal, onProgress: onHeard, subject: episode.file.name };
    prints.set(episode, (await listen(audioTrack, (audio) => runJob('printEpisode', { audio }, options))).print);
    note({ duration });
  } catch (error) {
    signal.throwIfAborted();
    note({ error: toDoukiError(error) });
  }
}

async function findSongs(all: Episode[], task: TaskContext): Promise<Song[]> {
  for (const [i, episode] of all.entries()) {
    if (prints.has(episode)) continue;
    task.step(`Listening for songs in ${episode.file.name} (${i + 1} of ${all.length})`);
    await listenTo(episode, { ...task, onProgress: (done) => task.onProgress((i + done) / all.length) });
  }
  task.step('Comparing the episodes');
  const heard = all.filter((episode) => prints.has(episode));
  const songs = await runJob(
    'discoverSongs',
    heard.flatMap((episode) => prints.get(episode) ?? []),
    task,
  );
  return songs.map((song) => toSong(song, heard));
}

/** Whether the episode's own subtitles have a song there. */
const hasLines = (place: Place): boolean =>
  place.episode.offers.peek().some(({ track }) => track.songs.some((song) => overlaps(song, place)));

function toSong({ name, duration, occurrences, source }: DiscoveredSong, heard: Episode[]): Song {
  const [cleanest, ...places] = [source, ...occurrences].map((at) => ({ ...at, episode: heard[at.episode] }));
  const subtitled = [cleanest, ...places].find((place) => hasLines(place) && lengthOf(place) > duration - WHOLE_WITHIN);
  return { name: withShowName(name, pathOf(cleanest.episode.file)), duration, places, source: subtitled ?? cleanest };
}

/** It gives way to Apply's own listening, and to work on an episode. */
const isWanted = computed(() => isOffering.value && view.value !== 'apply');
const known = new WeakMap<Episode[], Song[]>();

export const discovery = derived(() => {
  const all = season.value;
  if (!all || !isWanted.value) return undefined;
  const listen = (task: TaskContext) => markListening(() => findSongs(all, task));
  return async (signal) => {
    const songs = known.get(all) ?? (await track('Listening for songs', listen, signal));
    known.set(all, songs);
    return songs;
  };
});

/** Opens an episode in Make, with the subtitles and fonts that were dropped with it. */
async function openInMake(episode: Episode): Promise<boolean> {
  if (!(await make.openFile(episode.file))) return false;
  for (const { file } of episode.subtitles.value) {
    if (!file) continue;
    await perform(`Reading ${file.name}`, async (task) => {
      const { track, fonts } = await runJob('readSubtitleFile', file, { ...task, subject: file.name });
      // Work that was done on it in an earlier visit stays.
      if (!make.project.value?.tracks.some(({ id }) => id === track.id)) make.addTrack(track);
      make.addFonts(fonts);
    });
  }
  make.addFonts(droppedFonts.value);
  return true;
}

export async function editEpisode(episode: Episode): Promise<void> {
  if (await openInMake(episode)) isOffering.value = false;
}

/** A song that a section of its episode covers already, as when it was found in the subtitles, is left to that. */
export async function makeSections(songs: Song[]): Promise<void> {
  const ids = new Map<Song, string>();
  for (const episode of new Set(songs.map(({ source }) => source.episode))) {
    const known = make.allDrafts.value.map(({ draft }) => draft.id);
    if (!(await openInMake(episode))) return;
    for (const song of songs.filter(({ source }) => source.episode === episode)) {
      const covering = make.drafts.value.find((draft) => overlaps(draft, song.source));
      if (!covering) make.addSongDraft(song.source);
      const id = covering?.id ?? make.chosenDraft.value;
      if (!id) continue;
      if (!known.includes(id)) make.rename(id, uniqueName(song.name, new Set(namesBesides(id))));
      ids.set(song, id);
    }
  }
  batch(() => {
    songDrafts.value = songs.flatMap((song) => ids.get(song) ?? []);
    showDraft(songDrafts.value[0]);
    isOffering.value = false;
  });
}

const namesBesides = (id: string) => make.allDrafts.value.flatMap(({ draft }) => (draft.id === id ? [] : draft.name));

export function showDraft(id: string): void {
  batch(() => {
    make.chosenProject.value = make.allDrafts.value.find(({ draft }) => draft.id === id)?.project.id;
    make.chosenDraft.value = id;
  });
}

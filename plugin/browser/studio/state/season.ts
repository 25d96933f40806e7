// The episodes that are to be subtitled, and the files that came with them. One video is a season of one.
import { batch, computed, signal } from '@preact/signals';
import type { Font } from '../../../core/format/types.ts';
import { chooseDialogue, type Offer } from '../../../core/season/dialogue.ts';
import { episodesOf } from '../../../core/season/names/pair-episodes.ts';
import { outputPaths } from '../../../core/season/outputs.ts';
import type { TaskContext } from './activity.ts';
import { byPath, pathOf } from './dropped-files.ts';
import { Episode, type TrackSummary } from './episode.ts';
import { openMedia, requireAudio, type Media } from './media.ts';

export const episodes = signal<Episode[]>([]);
/** Whether the episodes are shown as a list. It stays so when all but one are removed. */
export const isListed = signal(false);
/** The one episode that is open, to be watched. */
export const watched = signal<{ episode: Episode; media: Media } | undefined>(undefined);
export const droppedFonts = signal<Font[]>([]);
/** What every episode is merged with: `usual`, `nothing`, or the `kindOf` a track. */
export const seasonMerge = signal('usual');

/** Begins anew with these episodes. */
export function startSeason(started: Episode[]): void {
  batch(() => {
    for (const episode of episodes.value) episode.cancel();
    episodes.value = started;
    isListed.value = started.length > 1;
    watched.value = undefined;
    droppedFonts.value = [];
    seasonMerge.value = 'usual';
  });
}

const isSameFile = (a: File, b: File) => a.name === b.name && a.size === b.size && a.lastModified === b.lastModified;

/** Adds to the list. Gives the files that it held already. */
export function addEpisodes(files: File[]): File[] {
  const known = files.filter((file) => episodes.value.some((episode) => isSameFile(episode.file, file)));
  const added = files.filter((file) => !known.includes(file)).map((file) => new Episode(file));
  batch(() => {
    episodes.value = [...episodes.value, ...added].sort((a, b) => byPath(a.file, b.file));
    watched.value = undefined;
  });
  return known;
}

export function removeEpisode(removed: Episode): void {
  const others = episodes.value.filter((episode) => episode !== removed);
  if (!others.length) return startSeason([]);
  batch(() => {
    removed.cancel();
    episodes.value = others;
  });
}

export function addFonts(added: Font[]): void {
  const others = droppedFonts.value.filter(({ name }) => !added.some((font) => font.name === name));
  if (added.length) droppedFonts.value = [...others, ...added];
}

/** The episode of each subtitle file, where its name, number or folder tells of just one. */
export function pairWithEpisodes(files: File[]): (Episode | undefined)[] {
  const all = episodes.value;
  const paths = all.map(({ file }) => pathOf(file));
  const owners = episodesOf(files.map(pathOf), paths);
  return owners.map((found) => (found.length === 1 ? all[paths.indexOf(found[0])] : undefined));
}

/** Where each episode's output goes. */
export function outputsOf(ending: string, layout?: { isFlat: boolean }): Map<Episode, string> {
  const videos = episodes.value.map(({ file }) => pathOf(file));
  return new Map(outputPaths(videos, ending, layout).map((path, i) => [episodes.value[i], path]));
}

/** Opens an episode for as long as the caller holds the result. */
export async function openEpisode(episode: Episode, task: TaskContext): Promise<Media> {
  const open = watched.peek();
  if (open?.episode === episode) return open.media;
  const media = await openMedia(episode.file, task, episode.audioTrack);
  episode.noteTracks(media);
  return requireAudio(media);
}

/** What the same track has in common from one episode to the next. */
export const kindOf = ({ language, label }: TrackSummary) => `${language} ${label ?? ''}`;

/** One track of each kind in the season. */
export const trackKinds = computed(() => {
  const tracks = episodes.value.flatMap((episode) => episode.offers.value.map(({ track }) => track));
  return [...new Map(tracks.map((track) => [kindOf(track), track])).values()];
});

export function mergeSeasonWith(choice: string): void {
  batch(() => {
    seasonMerge.value = choice;
    for (const episode of episodes.value) episode.mergeWith.value = undefined;
  });
}

/** The track that an episode is merged with. The usual one is its dialogue, in `language` if it has that. */
export function trackToMerge({ offers, mergeWith }: Episode, language?: string): Offer<TrackSummary> | undefined {
  if (mergeWith.value !== undefined) return offers.value.find(({ track }) => track.id === mergeWith.value);
  if (seasonMerge.value === 'usual') return chooseDialogue(offers.value, language);
  return offers.value.find(({ track }) => seasonMerge.value === kindOf(track));
}

// The episodes that are to be subtitled, and the files that came with them. One video is a season of one.
import { batch, computed, signal } from '@preact/signals';
import type { Font } from '../../../core/format/types.ts';
import { chooseDialogue, type Offer, chooseLike, dialogueWarning } from '../../../core/season/dialogue.ts';
import { episodesOf } from '../../../core/season/names/pair-episodes.ts';
import { outputPaths } from '../../../core/season/outputs.ts';
import type { Kind } from '../../../core/subtitles/tracks/subtitles.ts';
import { byName } from '../../../core/util/file-names.ts';
import { sameLanguage } from '../../../core/util/language-tags.ts';
import type { Recording } from '../jobs/hearing.ts';
import type { AudioSource } from '../jobs/types.ts';
import { languageName } from '../ui/format.ts';
import type { TaskContext } from './activity.ts';
import { pathOf, folderOf } from './dropped-files.ts';
import { Episode, type TrackSummary } from './episode.ts';
import { openMedia, requireAudio, type Media, withAudio } from './media.ts';

/** Past this, no more episodes' peaks are kept: it is about 50 of 24 minutes. */
const MAX_RECORDED_BYTES = 256 << 20;

export const episodes = signal<Episode[]>([]);
/** Whether the episodes are shown as a list. It stays so when all but one are removed. */
export const isListed = signal(false);
/** The one episode that is open, to be watched. */
export const watched = signal<{ episode: Episode; media: Media } | undefined>(undefined);
export const droppedFonts = signal<Font[]>([]);
/** What every episode is merged with: its own dialogue, nothing, or its like of one episode's track. */
export const seasonMerge = signal<'usual' | 'nothing' | Offer<TrackSummary>>('usual');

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
    const all = [...episodes.value, ...added];
    // A file that comes by itself has no folder to be sorted by, so it is taken to be in the last.
    const home = all
      .map(({ file }) => folderOf(file))
      .sort(byName)
      .at(-1);
    const place = ({ file }: Episode) => (folderOf(file) || home) + file.name;
    episodes.value = all.sort((a, b) => byName(place(a), place(b)));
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

/** Listens to an episode for one task. It opens the file only for what is not known from before, and then only once. */
export async function listenerOf(episode: Episode, task: TaskContext) {
  let media = watched.peek()?.episode === episode ? watched.peek()?.media : undefined;
  const open = async () => (media ??= await openMedia(episode.file, task, episode.audioTrack));
  const facts = episode.facts ?? episode.noteOpened(await open());

  /** Runs `job` on the peaks that were kept of an audio track, or else on its audio, and then keeps those. */
  async function listen<Result extends { recording?: Recording }>(
    track: number,
    job: (audio: AudioSource | Recording) => Promise<Result>,
    { needsAudio = false } = {},
  ): Promise<Omit<Result, 'recording'>> {
    const audio = async (opened: Media) =>
      requireAudio(opened.audioTrack === track ? opened : await withAudio(episode.file, opened, track, task)).audio;
    const { recording, ...result } = await job(
      (!needsAudio && episode.recordings.get(track)) || (await audio(await open())),
    );
    const kept = episodes.peek().flatMap(({ recordings }) => [...recordings.values()]);
    const hasRoom = kept.reduce((sum, { floats }) => sum + floats.size, 0) < MAX_RECORDED_BYTES;
    if (recording && hasRoom) episode.recordings.set(track, recording);
    return result;
  }
  return { ...facts, audioTrack: episode.audioTrack ?? facts.audioTrack, listen };
}

const KIND_NAMES: Partial<Record<Kind, string>> = {
  'hearing-impaired': 'captions',
  partial: 'signs or forced lines',
  aside: 'commentary',
};

export function kindName({ language, kind, track }: Offer<TrackSummary>): string {
  const parts = [languageName(language), track.label || KIND_NAMES[kind]];
  return [...new Set(parts.filter(Boolean))].join(': ');
}

/** One of each kind of track in the season, by its name. */
export const trackKinds = computed(
  () => new Map(episodes.value.flatMap(({ offers }) => offers.value).map((offer) => [kindName(offer), offer])),
);

export function mergeSeasonWith(choice: typeof seasonMerge.value): void {
  batch(() => {
    seasonMerge.value = choice;
    for (const episode of episodes.value) episode.mergeWith.value = undefined;
  });
}

/**
 * The track that an episode is merged with. The usual one is its dialogue, in `language` if it has that. `warning` says
 * where that is not what was asked for.
 */
export function mergeChoiceOf(
  { offers, mergeWith }: Episode,
  language?: string,
): { merged?: Offer<TrackSummary>; warning?: string } {
  if (mergeWith.value !== undefined) return { merged: offers.value.find(({ track }) => track.id === mergeWith.value) };
  const wanted = seasonMerge.value;
  if (wanted === 'nothing' || trackKinds.value.size === 0) return {};
  if (wanted === 'usual') {
    const merged = chooseDialogue(offers.value, language);
    return { merged, warning: dialogueWarning(merged) };
  }
  const merged = chooseLike(offers.value, wanted);
  if (!merged) return { warning: `it has no subtitles like “${kindName(wanted)}”, so it gets the sections alone` };
  if (merged.part) return { merged, warning: dialogueWarning(merged) };
  const isGuess = !sameLanguage(merged.language, wanted.language);
  return {
    merged,
    warning: isGuess
      ? `it has no subtitles tagged ${languageName(wanted.language)}, so its untagged ones are used`
      : undefined,
  };
}

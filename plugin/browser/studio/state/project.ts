// A project is the work done on one media file. This file holds its shape and the plain functions over it.
import type { Fingerprint } from '../../../core/fingerprint/types.ts';
import { uniqueName } from '../../../core/format/library-index.ts';
import type { Font, Section } from '../../../core/format/types.ts';
import { lengthOf, overlaps, type TimeRange } from '../../../core/time/ranges.ts';
import { linesOfSong, songsOf } from '../../../core/subtitles/songs/song-lines.ts';
import { MAX_LENGTH } from '../../../core/subtitles/songs/stretches.ts';
import type { MediaTrack } from '../jobs/types.ts';

/** A section in the making, timed against the media. */
export interface Draft extends TimeRange {
  id: string;
  name: string;
  /** The styles left out, by subtitle track. */
  omitted: Record<string, string[]>;
  /** The ids of subtitle tracks, the section's default first. Any other track goes before them. */
  order?: string[];
  /** What was found when the range was last listened to. With it, the section can be finished without the media. */
  heard?: TimeRange & { audioTrack: number } & ({ fingerprint: Fingerprint; duration: number } | { problem: string });
  /** What was pasted to be timed by tapping. */
  lyrics?: LyricSheet;
}

export interface LyricSheet {
  words: string;
  translation: string;
  /** The name of a preset. */
  preset: string;
}

export interface Project {
  id: string;
  /** Enough to know the file again. The file itself is not stored. */
  source: { name: string; size: number; duration: number };
  audioTrack: number;
  waveform: Uint8ClampedArray | undefined;
  tracks: MediaTrack[];
  fonts: Font[];
  drafts: Draft[];
  /**
   * The section as it was read, if the file is a `.douki`. Such a project is timed from the section's start, whatever
   * video is shown with it, and has one draft, which cannot be trimmed.
   */
  original?: Section;
}

/** Seconds. The fingerprinter refuses less than 2. */
export const MIN_DRAFT_DURATION = 2.5;

export const newId = () => `${Date.now()}-${crypto.getRandomValues(new Uint32Array(1))[0]}`;

export const clamp = (value: number, least: number, most: number) => Math.max(least, Math.min(most, value));

/** `range` inside the media, long enough, and on whole centiseconds as ASS times are. `anchor` moves last. */
export function fitRange(range: TimeRange, duration: number, anchor: keyof TimeRange = 'start'): TimeRange {
  const round = (seconds: number) => Math.round(seconds * 100) / 100;
  const last = Math.floor(duration * 100) / 100;
  if (anchor === 'start') {
    const start = round(clamp(range.start, 0, last - MIN_DRAFT_DURATION));
    return { start, end: round(Math.min(last, Math.max(range.end, start + MIN_DRAFT_DURATION))) };
  }
  const end = round(Math.min(last, Math.max(range.end, MIN_DRAFT_DURATION)));
  return { start: round(clamp(range.start, 0, end - MIN_DRAFT_DURATION)), end };
}

/** What was heard of a draft, unless it has been trimmed since. */
export function heardOf({ heard, start, end }: Draft, { audioTrack, original }: Project): Draft['heard'] {
  if (original) return { start, end, audioTrack, fingerprint: original.fingerprint, duration: original.duration };
  return heard?.start === start && heard.end === end && heard.audioTrack === audioTrack ? heard : undefined;
}

/** The styles of a track that a draft keeps; undefined if that is all of them. */
export function keptStyles(draft: Draft, track: MediaTrack): string[] | undefined {
  const omitted = draft.omitted[track.id] ?? [];
  return omitted.length ? track.styles.map(({ name }) => name).filter((name) => !omitted.includes(name)) : undefined;
}

/** The styles of a track that have a line in `range`. */
export const stylesIn = (range: TimeRange, track: MediaTrack) =>
  track.styles.filter(({ ranges }) => ranges.some((shown) => overlaps(shown, range))).map(({ name }) => name);

/** The tracks that have something to show in a draft, the default first. */
export function tracksOf(draft: Draft, { tracks }: Project): MediaTrack[] {
  const { omitted, order = [] } = draft;
  return tracks
    .filter((track) => stylesIn(draft, track).some((name) => !omitted[track.id]?.includes(name)))
    .sort((a, b) => order.indexOf(a.id) - order.indexOf(b.id));
}

/** The id of the track that a draft's lyrics are timed into. */
export const lyricsTrackId = (draft: Draft) => `lyrics-${draft.id}`;

export function newDraft(name: string, range: TimeRange, project: Project, taken: Set<string>): Draft {
  return { id: newId(), name: uniqueName(name, taken), ...fitRange(range, project.source.duration), omitted: {} };
}

/** What a draft keeps, if it is a song, of each of `tracks`. By default a file that was dropped in counts as chosen. */
export function choiceForSong(
  song: TimeRange,
  tracks: MediaTrack[],
  isChosen = isDropped,
): Pick<Draft, 'omitted' | 'order'> {
  const kept = new Map(linesOfSong(song, tracks, isChosen).map(({ track, styles }) => [track, styles]));
  const others = (track: MediaTrack) =>
    track.styles.map(({ name }) => name).filter((name) => !kept.get(track)?.includes(name));
  return {
    omitted: Object.fromEntries(tracks.map((track) => [track.id, others(track)])),
    order: [...new Set([...kept.keys(), ...tracks])].map(({ id }) => id),
  };
}

const isDropped = ({ fileName }: MediaTrack) => fileName !== undefined;

/** Gives each song that the `added` tracks show a draft, and tells every song's draft what to keep of them. */
function withSongs(project: Project, added: MediaTrack[], namesTaken: Iterable<string>): Draft[] {
  // Lines that were written here belong where they were written.
  const tracks = project.tracks.filter(({ id }) => !project.drafts.some((draft) => id === lyricsTrackId(draft)));
  const drafts = [...project.drafts];
  for (const song of songsOf(tracks, isDropped)) {
    const isNew = added.some(({ songs }) => songs.some((own) => overlaps(own, song)));
    const index = drafts.findIndex((draft) => overlaps(draft, song) && lengthOf(draft) <= MAX_LENGTH);
    if (index >= 0) {
      const { omitted, order } = choiceForSong(drafts[index], tracks);
      const fresh = Object.fromEntries((isNew ? tracks : added).map(({ id }) => [id, omitted[id] ?? []]));
      // What somebody may have ticked stays.
      drafts[index] = { ...drafts[index], order, omitted: { ...fresh, ...drafts[index].omitted } };
    } else if (isNew && song.start < project.source.duration - MIN_DRAFT_DURATION) {
      const taken = new Set([...namesTaken, ...drafts.map(({ name }) => name)]);
      drafts.push({ ...newDraft(song.name, song, project, taken), ...choiceForSong(song, tracks) });
    }
  }
  return drafts;
}

/** Adds subtitle tracks, the likeliest first, each in place of an earlier version of it, with drafts for their songs. */
export function withTracks(project: Project, given: MediaTrack[], namesTaken: Iterable<string>): Project {
  const incoming = given.map(({ separated, ...track }) => ({ ...track, ...separated }));
  const added = incoming.filter(({ id }) => !project.tracks.some((known) => known.id === id));
  const renewed = project.tracks.map((known) => {
    const track = incoming.find(({ id }) => id === known.id);
    return track ? { ...track, language: known.language, label: known.label } : known;
  });
  const next = { ...project, tracks: [...renewed, ...added] };
  return project.original || added.length === 0 ? next : { ...next, drafts: withSongs(next, added, namesTaken) };
}

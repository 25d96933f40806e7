// A project is the work done on one media file. This file holds its shape and the plain functions over it.
import type { Fingerprint } from '../../../core/fingerprint/types.ts';
import { uniqueName } from '../../../core/format/library-index.ts';
import type { Font, Section } from '../../../core/format/types.ts';
import { lengthOf, overlaps, type TimeRange } from '../../../core/time/ranges.ts';
import { linesOfSong, songsOf } from '../../../core/subtitles/songs/song-lines.ts';
import { MAX_LENGTH } from '../../../core/subtitles/songs/stretches.ts';
import { trimFingerprint, trimmedRange } from '../../../core/match/trim-fingerprint.ts';
import { emptyLyrics } from '../../../core/subtitles/edit/lyrics.ts';
import { LYRICS_STYLE, presetOf, PRESETS } from '../../../core/subtitles/edit/presets.ts';
import { toDoukiError } from '../../../core/util/errors.ts';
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
}

export interface Project {
  id: string;
  /** Enough to know the file again. The file itself is not stored. */
  source: { name: string; size: number; duration: number; checksum?: number };
  audioTrack: number;
  waveform: Uint8ClampedArray | undefined;
  tracks: MediaTrack[];
  fonts: Font[];
  drafts: Draft[];
  /**
   * The section as it was read, if the file is a `.douki`. Such a project is timed from the section's start, whatever
   * video is shown with it, and has one draft, which can only be shortened.
   */
  original?: Section;
}

/** Seconds. The fingerprinter refuses less than 2. */
export const MIN_DRAFT_DURATION = 2.5;

export const newId = () => `${Date.now()}-${crypto.getRandomValues(new Uint32Array(1))[0]}`;

export const clamp = (value: number, least: number, most: number) => Math.max(least, Math.min(most, value));

export const toCentiseconds = (seconds: number) => Math.round(seconds * 100) / 100;

/** `range` inside the media, long enough, and on whole centiseconds as ASS times are. `anchor` moves last. */
export function fitRange(range: TimeRange, duration: number, anchor: keyof TimeRange = 'start'): TimeRange {
  const last = Math.floor(duration * 100) / 100;
  if (anchor === 'start') {
    const start = toCentiseconds(clamp(range.start, 0, last - MIN_DRAFT_DURATION));
    return { start, end: toCentiseconds(Math.min(last, Math.max(range.end, start + MIN_DRAFT_DURATION))) };
  }
  const end = toCentiseconds(Math.min(last, Math.max(range.end, MIN_DRAFT_DURATION)));
  return { start: toCentiseconds(clamp(range.start, 0, end - MIN_DRAFT_DURATION)), end };
}

/** Whether a reopened section has been made shorter. Its edges move by centiseconds, which its end may lie between. */
export const isTrimmed = ({ start, end }: TimeRange, original: Section) => start > 0 || end <= original.duration - 0.01;

function heardIn(original: Section, draft: TimeRange) {
  const { fingerprint, duration } = original;
  if (!isTrimmed(draft, original)) return { start: 0, end: duration, fingerprint, duration };
  const range = trimmedRange(fingerprint, draft);
  try {
    return { ...range, fingerprint: trimFingerprint(fingerprint, range), duration: +lengthOf(range).toFixed(6) };
  } catch (error) {
    return { ...range, problem: toDoukiError(error).message };
  }
}

/** What was heard of a draft, unless it has been trimmed since. */
export function heardOf({ heard, start, end }: Draft, { audioTrack, original }: Project): Draft['heard'] {
  if (original) return { ...heardIn(original, { start, end }), audioTrack };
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

/** The tracks that a draft can draw on: all but those that were made for another. */
export const tracksFor = (draft: Draft | undefined, { tracks }: Project) =>
  tracks.filter(({ draftId }) => draftId === undefined || draftId === draft?.id);

/** The tracks that have something to show in a draft, the default first. */
export function tracksOf(draft: Draft, project: Project): MediaTrack[] {
  const { omitted, order = [] } = draft;
  return tracksFor(draft, project)
    .filter((track) => stylesIn(draft, track).some((name) => !omitted[track.id]?.includes(name)))
    .sort((a, b) => order.indexOf(a.id) - order.indexOf(b.id));
}

/** The track that holds the lyrics timed for a draft, here or before it was saved and reopened. */
export function lyricsTrackOf(draft: Draft, project: Project): MediaTrack | undefined {
  const tracks = tracksFor(draft, project);
  const isReopenedLyrics = ({ script, styles }: MediaTrack) =>
    project.original && styles.some(({ name }) => name === LYRICS_STYLE) && presetOf(script);
  return tracks.find(({ isTapped }) => isTapped) ?? tracks.find(isReopenedLyrics);
}

export const newLyricsTrack = (preset = PRESETS[0]): MediaTrack => ({
  id: newId(),
  language: 'und',
  label: 'Lyrics',
  script: emptyLyrics(preset),
  isDefault: false,
  styles: [],
  songs: [],
});

/** Makes `given`, which may be among the project's tracks already, the one that holds a draft's lyrics. */
export function withLyricsTrack(project: Project, draft: Draft, given: MediaTrack): Project {
  const { tracks, original } = project;
  const track = { ...given, isTapped: true, draftId: draft.id };
  if (tracks.some(({ id }) => id === track.id)) {
    return { ...project, tracks: tracks.map((other) => (other.id === track.id ? track : other)) };
  }
  // A section's first track is its default, and a reopened one keeps that.
  return { ...project, tracks: original ? [...tracks, track] : [track, ...tracks] };
}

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

/** Whether songs are looked for in a track. One that was made for a section, or is one song's lyrics, is kept whole. */
export const isShared = ({ draftId, isLyricsFile }: MediaTrack) => draftId === undefined && !isLyricsFile;

const isDropped = ({ fileName }: MediaTrack) => fileName !== undefined;

/** Gives each song that the `added` tracks show a draft, and tells every song's draft what to keep of them. */
function withSongs(project: Project, added: MediaTrack[], namesTaken: Iterable<string>): Draft[] {
  const tracks = project.tracks.filter(isShared);
  const drafts = [...project.drafts];
  const songs = songsOf(tracks, isDropped);
  for (const song of songs) {
    const isNew = added.some((track) => track.songs.some((own) => overlaps(own, song)));
    const index = drafts.findIndex((draft) => overlaps(draft, song) && lengthOf(draft) <= MAX_LENGTH);
    if (index >= 0) {
      // A draft may be longer than its song, or hold several.
      const { end } = songs.findLast((other) => overlaps(other, drafts[index])) ?? song;
      const { omitted, order } = choiceForSong({ start: song.start, end }, tracks);
      const fresh = Object.fromEntries(
        (isNew ? tracks : added.filter(isShared)).map(({ id }) => [id, omitted[id] ?? []]),
      );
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

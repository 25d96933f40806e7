// A project is the work done on one media file. This file holds its shape and the plain functions over it.
import type { Fingerprint } from '../../../core/fingerprint/types.ts';
import { uniqueName } from '../../../core/format/library-index.ts';
import type { Font, Section } from '../../../core/format/types.ts';
import { overlaps, type TimeRange } from '../../../core/time/ranges.ts';
import type { MediaTrack } from '../jobs/types.ts';

/** A section in the making, timed against the media. */
export interface Draft extends TimeRange {
  id: string;
  name: string;
  /** The styles left out, by subtitle track. */
  omitted: Record<string, string[]>;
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

/** The tracks that have something to show in a draft. */
export const tracksOf = (draft: Draft, { tracks }: Project) =>
  tracks.filter((track) => stylesIn(draft, track).some((name) => !draft.omitted[track.id]?.includes(name)));

/** The id of the track that a draft's lyrics are timed into. */
export const lyricsTrackId = (draft: Draft) => `lyrics-${draft.id}`;

export function newDraft(name: string, range: TimeRange, project: Project, taken: Set<string>): Draft {
  return { id: newId(), name: uniqueName(name, taken), ...fitRange(range, project.source.duration), omitted: {} };
}

/**
 * Adds a subtitle track, in place of an earlier version of it, with a draft for each song found in it. A song that a
 * draft already covers only tells that draft which of the track's styles are the song's.
 */
export function withTrack(project: Project, track: MediaTrack, namesTaken: Iterable<string>): Project {
  const known = project.tracks.find(({ id }) => id === track.id);
  if (known) {
    const renewed = { ...track, language: known.language, label: known.label };
    return { ...project, tracks: project.tracks.map((other) => (other === known ? renewed : other)) };
  }
  if (project.original) return { ...project, tracks: [...project.tracks, track] };
  let { drafts } = project;
  for (const song of track.songs.filter(({ start }) => start < project.source.duration - MIN_DRAFT_DURATION)) {
    const taken = new Set([...namesTaken, ...drafts.map(({ name }) => name)]);
    const draft = drafts.find((other) => overlaps(other, song)) ?? newDraft(song.name, song, project, taken);
    const others = track.styles.map(({ name }) => name).filter((name) => !song.styles.includes(name));
    const updated = { ...draft, omitted: { ...draft.omitted, [track.id]: others } };
    drafts = [...drafts.filter((other) => other !== draft), updated];
  }
  return { ...project, tracks: [...project.tracks, track], drafts };
}

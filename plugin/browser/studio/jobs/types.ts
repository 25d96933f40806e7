import type { Chapter, TrackTraits } from '../../../core/containers/types.ts';
import type { Font, SubtitleTrack } from '../../../core/format/types.ts';
import type { ScriptSongs } from '../../../core/subtitles/detect-songs.ts';
import type { StyleRanges } from '../../../core/subtitles/style-ranges.ts';
import type { UntimedRow } from '../../../core/subtitles/edit/lyrics.ts';

export type OnProgress = (fraction: number) => void;

/** Where to hear a file's audio: in the file itself, or in what a lent ffmpeg made of it. */
export interface AudioSource {
  file: Blob;
  /** Among the audio tracks, from 0. */
  track: number;
  /** Seconds of media, for progress. */
  duration: number;
}

export interface AudioTrackFacts extends TrackTraits {
  codec: string;
  isDecodable: boolean;
}

/** A subtitle track that is timed against the media. */
export interface MediaTrack extends SubtitleTrack, TrackTraits {
  id: string;
  /** The file that it was read from, if not from the media itself. */
  fileName?: string;
  /** About how many lines a viewer reads, when it was read. */
  lineCount?: number;
  /** When each style is on screen. */
  styles: StyleRanges[];
  songs: ScriptSongs['songs'];
  /** What a project takes in place of these, where lyrics share a style with speech. */
  separated?: Pick<MediaTrack, 'script' | 'styles'>;
  /** Whether its lines have been changed in the studio. */
  isEdited?: boolean;
  /** Of its script as it was read, to tell a file that has changed from one that is only dropped in again. */
  checksum?: number;
  /** The one section that it is for. Default: any in which it has lines. */
  draftId?: string;
  /** Whether it holds that section's tapped lyrics, and the rows of them that have no times yet. */
  isTapped?: boolean;
  untimed?: readonly UntimedRow[];
  /** Whether its file is of a kind that is timed from a song's start, and the seconds that were added to place it. */
  isLyricsFile?: boolean;
  offset?: number;
  /** Whether that was found by listening to the song. */
  isByEar?: boolean;
}

export interface MediaFacts {
  /** Seconds. */
  duration: number;
  /** The container's timestamp at media time 0. */
  origin: number;
  videoCodec?: string;
  /** The picture's frames a second. */
  frameRate?: number;
  /** What to say of a file that holds less than its header says. */
  shortfall?: string;
  audioTracks: AudioTrackFacts[];
  tracks: MediaTrack[];
  /** The ids of `tracks`, the likeliest to be the dialogue first. */
  likeliest: string[];
  chapters: Chapter[];
  fonts: Font[];
  warnings: string[];
}

/** A waveform holds this many levels, from 0 to 255, for each second. More shows finer detail and is more to store. */
export const LEVELS_PER_SECOND = 50;

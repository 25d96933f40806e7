// Which sections a video's subtitle tracks suggest, and which lines of which tracks go into each.
import type { TrackTraits } from '../../containers/types.ts';
import { lengthOf, overlaps, sharedLength, type TimeRange, totalLength } from '../../time/ranges.ts';
import { styleKey } from '../ass/styles.ts';
import type { ScriptSongs } from '../detect-songs.ts';
import type { StyleRanges } from '../style-ranges.ts';
import { isAside } from '../tracks/titles.ts';
import { SHAPES } from './stretches.ts';

/** A subtitle track that has been through `separateSongs`. */
export interface SongTrack extends Pick<ScriptSongs, 'songs'>, Partial<TrackTraits> {
  styles: readonly StyleRanges[];
}

/** The tracks that may be taken: a commentary only if somebody chose it, or there is nothing else. */
function candidates<Track extends SongTrack>(tracks: readonly Track[], isChosen: (track: Track) => boolean) {
  const own = tracks.filter((track) => isChosen(track) || !isAside(track, 'subtitles'));
  return own.length > 0 ? own : tracks;
}

/** Puts a track that typesets its songs before one that only notes them among the dialogue, and both before the rest. */
const rankOf = ({ songs }: SongTrack) => (songs.length === 0 ? 2 : Number(songs.some((song) => song.isAmongDialogue)));

/** The songs of all the tracks, in order. Tracks are searched one by one, so songs that coincide are joined here. */
export function songsOf<Track extends SongTrack>(
  tracks: readonly Track[],
  isChosen: (track: Track) => boolean,
): (TimeRange & { name: string })[] {
  const joined: (TimeRange & { name: string })[] = [];
  for (const track of candidates(tracks, isChosen).toSorted((a, b) => rankOf(a) - rankOf(b))) {
    const earlier = [...joined];
    for (const { name, start, end } of track.songs) {
      const same = earlier.find((other) => overlaps(other, { start, end }));
      if (same) Object.assign(same, { start: Math.min(same.start, start), end: Math.max(same.end, end) });
      else joined.push({ name, start, end });
    }
  }
  return joined.sort((a, b) => a.start - b.start);
}

/** Whether a track in which nothing marks the song has its words all the same: it fills the song, or has little else. */
function hasWordsOf(song: TimeRange, { styles }: SongTrack, allSongs: readonly TimeRange[]): boolean {
  const shown = styles.flatMap(({ ranges }) => ranges);
  const inSongs = shown.filter((range) => [song, ...allSongs].some((each) => overlaps(each, range)));
  return (
    sharedLength(song, shown) >= SHAPES.inDialogueStyle.coverage * lengthOf(song) ||
    totalLength(inSongs) > totalLength(shown) / 2
  );
}

/**
 * The tracks that hold a song's lines, the default first, each with the styles to keep. `tracks` come the likeliest
 * first, and give one for each language. Those that somebody chose are all taken, and need no mark on the song's lines,
 * which an SRT translation lacks. A track that has only dialogue there is never taken.
 */
export function linesOfSong<Track extends SongTrack>(
  song: TimeRange,
  tracks: readonly Track[],
  isChosen: (track: Track) => boolean,
): { track: Track; styles: string[] }[] {
  const allSongs = tracks.flatMap(({ songs }) => songs);
  const found = candidates(tracks, isChosen).flatMap((track) => {
    const songs = track.songs.filter((each) => overlaps(each, song));
    const sung = new Set(songs.flatMap(({ styles }) => styles));
    const isWhole = sung.size === 0 && isChosen(track) && rankOf(track) > 0 && hasWordsOf(song, track, allSongs);
    const styles = track.styles.filter(({ name }) => isWhole || sung.has(styleKey(name)));
    if (!styles.some(({ ranges }) => ranges.some((range) => overlaps(range, song)))) return [];
    return { track, styles: styles.map(({ name }) => name), rank: rankOf({ ...track, songs }) };
  });
  found.sort((a, b) => a.rank - b.rank);
  const firstIn = (language?: string) => found.find(({ track }) => track.language === language)?.track;
  return found
    .filter(({ track }) => isChosen(track) || firstIn(track.language) === track)
    .map(({ track, styles }) => ({ track, styles }));
}

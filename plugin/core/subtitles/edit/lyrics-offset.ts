// Where a lyrics file belongs in the media. It is timed from its song's start, which the file itself does not place.
import type { TimeRange } from '../../time/ranges.ts';

/** Whether files of this format, by its name, are as a rule timed from the start of a song. */
export const isLyricsFormat = (format: string) => format === 'lrc' || format === 'ultrastar';

/**
 * Seconds to add to the times of a lyrics file's `lines` for the song at `song` in the media: its start, unless more
 * of them fall in the song as they are, as when the file was written for this media.
 */
export function lyricsOffset(lines: readonly TimeRange[], song: TimeRange): number {
  const inSong = (offset: number) =>
    lines.filter(({ start }) => start + offset >= song.start && start + offset < song.end).length;
  return inSong(song.start) >= Math.max(1, inSong(0)) ? song.start : 0;
}

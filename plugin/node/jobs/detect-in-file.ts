import { detectSongs } from '../../core/subtitles/detect-songs.ts';
import type { Song } from '../../core/subtitles/types.ts';
import { probeMedia } from '../ffmpeg/probe.ts';
import { reportTrack, type TrackChoice } from '../ffmpeg/tracks.ts';
import { holdsTracks } from '../files/names.ts';
import { noTextError, readChosenTracks, readScript, type TrackOptions } from './read-tracks.ts';

/**
 * The songs in a subtitle file, or in a video, with the help of its chapters. Unless a track is chosen, it is the
 * likeliest of those that show any, since a release may keep its songs apart from its dialogue.
 */
export async function detectInFile(
  path: string,
  options: TrackOptions & { subtitleTrack?: TrackChoice },
): Promise<Song[]> {
  if (!holdsTracks(path)) return detectSongs(await readScript(path, options));
  const { subtitleTrack, signal } = options;
  const info = await probeMedia(path, signal);
  const tracks = await readChosenTracks(info, subtitleTrack === undefined ? undefined : [subtitleTrack], options);
  if (tracks.length === 0) throw noTextError(path);
  const searched = tracks.map(({ stream, script }) => ({ stream, songs: detectSongs(script, info) }));
  const { stream, songs } = searched.find((each) => each.songs.length > 0) ?? searched[0];
  reportTrack(info, 'subtitles', stream, options);
  return songs;
}

import { basename, resolve } from 'node:path';
import { discoverSongs, type EpisodePrint, EpisodePrinter, type Occurrence } from '../../core/discover/discover.ts';
import { DoukiError, toDoukiError } from '../../core/util/errors.ts';
import type { TimeRange } from '../../core/time/ranges.ts';
import { decodeAudio } from '../ffmpeg/audio.ts';
import { probeMedia } from '../ffmpeg/probe.ts';
import { chooseAudio, type TrackChoice } from '../ffmpeg/tracks.ts';
import { type JobOptions, stepProgress } from '../job.ts';
import { episodesAt } from './find-episodes.ts';

export interface DiscoverOptions extends JobOptions {
  /** The audio track to listen to in each file. By default the main one. */
  audioTrack?: TrackChoice;
}

/** Where a song plays in one file, in media time. */
export interface SongOccurrence extends TimeRange {
  file: string;
}

export interface RecurringSong {
  /** `opening`, `ending` or `insert`, by its place. Later ones of a kind are `opening-2` and so on. */
  name: string;
  /** Seconds. */
  duration: number;
  occurrences: SongOccurrence[];
  /** The occurrence to make a section from: the first that is whole, with nothing over it. */
  source: SongOccurrence;
}

export interface Discovery {
  /** Openings, then endings, then the rest. */
  songs: RecurringSong[];
  /** The files that were compared, in order. */
  files: string[];
  /** One error for each file or folder that could not be read and was left out. */
  errors: DoukiError[];
}

async function printOf(file: string, label: string, options: DiscoverOptions): Promise<EpisodePrint> {
  const audioTrack = chooseAudio(await probeMedia(file, options.signal), options);
  const audio = await decodeAudio(file, { audioTrack, signal: options.signal });
  const report = stepProgress(options, label);
  const printer = new EpisodePrinter();
  for await (const chunk of audio) {
    printer.push(chunk);
    report(chunk.time, audio.duration);
  }
  return printer.finish();
}

/**
 * Finds the songs that recur in a season's files or folders, which should be in the order they were shown. It rejects
 * if only one file is given. One that cannot be read goes into `errors`, and does not stop the others.
 */
export async function discoverMedia(
  media: string | readonly string[],
  options: DiscoverOptions = {},
): Promise<Discovery> {
  const errors: DoukiError[] = [];
  const leaveOut = (path: string) => (cause: unknown) => {
    options.signal?.throwIfAborted();
    if (toDoukiError(cause).code === 'ffmpeg-missing') throw cause;
    errors.push(toDoukiError(cause, 'invalid-media', path));
    return undefined;
  };

  const named = new Map<string, string>();
  for (const path of [media].flat()) {
    for (const file of (await episodesAt(path).catch(leaveOut(path))) ?? []) named.set(resolve(file), file);
  }
  if (named.size < 2) {
    const message = 'songs are found by comparing episodes, so give two or more, or their folder';
    throw errors.at(0) ?? new DoukiError('invalid-argument', message);
  }

  const heard = new Map<string, EpisodePrint>();
  for (const [i, file] of [...named.values()].entries()) {
    const label = `[${i + 1}/${named.size}] Listening to ${basename(file)}`;
    const print = await printOf(file, label, options).catch(leaveOut(file));
    if (print) heard.set(file, print);
  }
  options.onProgress?.({ label: 'Comparing the episodes' });
  const files = [...heard.keys()];
  const inFile = ({ episode, start, end }: Occurrence) => ({ file: files[episode], start, end });
  const songs = discoverSongs([...heard.values()]).map((song) => ({
    ...song,
    occurrences: song.occurrences.map(inFile),
    source: inFile(song.source),
  }));
  return { songs, files, errors };
}

import { DoukiError } from '../../core/errors.ts';
import type { SubtitleTrack } from '../../core/format/types.ts';
import { parseScript } from '../../core/subtitles/ass/parse.ts';
import { readSubtitles } from '../../core/subtitles/read.ts';
import { extractSubtitles, isText } from '../ffmpeg/extract.ts';
import { type MediaInfo, type MediaStream, probeMedia } from '../ffmpeg/probe.ts';
import { chooseTrack, inOrderOfPreference, type TrackChoice } from '../ffmpeg/tracks.ts';
import { MEDIA_NAME } from '../files/names.ts';
import { readBytes } from '../files/read.ts';
import { type JobOptions, warnAbout } from '../job.ts';
import { canonicalLanguage, languageInName, UNKNOWN_LANGUAGE } from '../../core/subtitles/language-tags.ts';

/** A subtitle file in any format that can be read. */
export interface SubtitleFile {
  file: string;
  /** A BCP 47 tag. By default the one in a name such as `opening.en.ass`, if there is one. */
  language?: string;
}

export interface TrackOptions extends JobOptions {
  /** The text encoding of subtitle files. By default it is detected. */
  encoding?: string;
}

/** How many lines of a script are shown. */
export const countCues = (script: string): number =>
  parseScript(script).events.filter(({ comment }) => !comment).length;

export async function readTrackFile({ file, language }: SubtitleFile, options: TrackOptions): Promise<SubtitleTrack> {
  const { script, warnings } = readSubtitles(await readBytes(file), { name: file, encoding: options.encoding });
  warnAbout(file, warnings, options);
  return { language: language ?? languageInName(file) ?? UNKNOWN_LANGUAGE, script };
}

/** The media's subtitle tracks that are text, the likeliest first. It warns if there are only pictures. */
export function textStreams(info: MediaInfo, { onWarning }: JobOptions): MediaStream[] {
  const streams = inOrderOfPreference(info.subtitles.filter(isText));
  if (streams.length === 0 && info.subtitles.length > 0) {
    onWarning?.(`${info.path}: its subtitles are ${info.subtitles[0].codec}, which cannot be read as text`);
  }
  return streams;
}

/** Reads tracks of the media. One that holds nothing is left out, with a warning. */
export async function readEmbeddedTracks(
  info: MediaInfo,
  streams: readonly MediaStream[],
  options: JobOptions,
): Promise<SubtitleTrack[]> {
  return (await readEachTrack(info, streams, options)).filter((track) => track !== undefined);
}

/** As `readEmbeddedTracks`, but a track that holds nothing keeps its place in the list. */
export async function readEachTrack(
  info: MediaInfo,
  streams: readonly MediaStream[],
  options: JobOptions,
): Promise<(SubtitleTrack | undefined)[]> {
  options.onProgress?.({ label: 'Reading the subtitles' });
  const files = await extractSubtitles(info, streams, options.signal);
  return streams.map((stream, i) => {
    const name = `${info.path}, subtitle track ${info.subtitles.indexOf(stream)}`;
    try {
      const { script, warnings } = readSubtitles(files[i], { name });
      warnAbout(name, warnings, options);
      const language = canonicalLanguage(stream.language) ?? UNKNOWN_LANGUAGE;
      return { language, ...(stream.title && { label: stream.title }), script };
    } catch (error) {
      if (!(error instanceof DoukiError)) throw error;
      options.onWarning?.(error.message);
      return undefined;
    }
  });
}

/** The script of a subtitle file, or of one subtitle track of a video. */
export async function readScript(
  path: string,
  options: TrackOptions & { subtitleTrack?: TrackChoice },
): Promise<string> {
  const { subtitleTrack, signal } = options;
  if (!MEDIA_NAME.test(path)) return (await readTrackFile({ file: path }, options)).script;
  const info = await probeMedia(path, signal);
  const streams =
    subtitleTrack === undefined
      ? textStreams(info, options).slice(0, 1)
      : [chooseTrack(info, 'subtitles', subtitleTrack)];
  const [track] = await readEmbeddedTracks(info, streams, options);
  if (!track) throw new DoukiError('invalid-subtitles', 'this file has no text subtitles', { url: path });
  return track.script;
}

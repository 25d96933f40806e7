import { openSubtitles, type OpenedFile, type OpenOptions } from '../../core/subtitles/open.ts';
import { DoukiError } from '../../core/util/errors.ts';
import type { SubtitleTrack } from '../../core/format/types.ts';
import { languageInName } from '../../core/season/names/name-tags.ts';
import { parseScript } from '../../core/subtitles/ass/parse.ts';
import type { EmbeddedTrack } from '../../core/subtitles/embedded/read.ts';
import { chooseSubtitles, rankSubtitles } from '../../core/subtitles/tracks/subtitles.ts';
import { isAside } from '../../core/subtitles/tracks/titles.ts';
import { isText } from '../ffmpeg/extract.ts';
import { type MediaInfo, type MediaStream, probeMedia } from '../ffmpeg/probe.ts';
import { reportTrack, type TrackChoice, tracksMeant } from '../ffmpeg/tracks.ts';
import { holdsTracks, MKS_NAME } from '../files/names.ts';
import { readMember } from '../files/season-zip.ts';
import { type JobOptions, warnAbout } from '../job.ts';
import { canonicalLanguage, UNKNOWN_LANGUAGE } from '../../core/util/language-tags.ts';
import { embeddedScripts } from './embedded-scripts.ts';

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

/** Reads a subtitle file of any kind, and passes its warnings on. */
async function openSubtitleFile(
  file: string,
  options: JobOptions & Pick<OpenOptions, 'encoding' | 'language' | 'media' | 'everyLanguage'>,
): Promise<OpenedFile> {
  const { encoding, language, media, everyLanguage } = options;
  const opened = await openSubtitles(await readMember(file), { name: file, encoding, language, media, everyLanguage });
  warnAbout(file, opened.warnings, options);
  return opened;
}

/** How many lines of a script are shown. */
export const countCues = (script: string): number =>
  parseScript(script).events.filter(({ comment }) => !comment).length;

/** `media` is what the file is for, so that its episode is taken from a ZIP of several. */
type FileOptions = TrackOptions & { media?: string };

export async function readTrackFile({ file, language }: SubtitleFile, options: FileOptions): Promise<SubtitleTrack> {
  if (MKS_NAME.test(file)) {
    const track = await readTrackOf(file, { ...options, language });
    return { ...track, language: language ?? languageInName(file) ?? track.language };
  }
  const opened = await openSubtitleFile(file, { ...options, language });
  return { language: language ?? opened.language, script: opened.script };
}

/** As `readTrackFile`, but a file of several languages gives a track for each, unless one is named. */
export async function readTracksOfFile(source: SubtitleFile, options: FileOptions): Promise<SubtitleTrack[]> {
  if (source.language !== undefined || MKS_NAME.test(source.file)) return [await readTrackFile(source, options)];
  const opened = await openSubtitleFile(source.file, { ...options, language: undefined, everyLanguage: true });
  return [{ language: opened.language, script: opened.script }, ...opened.others];
}

/** The subtitles of a file or of a track. */
export interface ReadTrack {
  track: SubtitleTrack;
  /** The media's track that they came from. */
  stream?: MediaStream;
}

/** A track of the media, with what its container says of it, to be ranked by. */
export type MediaTrack = Required<ReadTrack> & EmbeddedTrack;

/** The media's subtitle tracks that are text. It warns if there are only pictures. */
export function textStreams(info: MediaInfo, { onWarning }: JobOptions): MediaStream[] {
  const streams = info.subtitles.filter(isText);
  if (streams.length === 0 && info.subtitles.length > 0) {
    onWarning?.(`${info.path}: its subtitles are ${info.subtitles[0].codec}, which cannot be read as text`);
  }
  return streams;
}

/** Reads tracks of the media in one pass. One that holds nothing is left out, with a warning. */
export async function readEmbeddedTracks(
  info: MediaInfo,
  streams: readonly MediaStream[],
  options: JobOptions,
): Promise<MediaTrack[]> {
  const scripts = await embeddedScripts(info, streams, options);
  return streams.flatMap((stream) => {
    const { label, isDefault, flags } = stream;
    const script = scripts.get(stream);
    if (script === undefined) return [];
    const track = { language: canonicalLanguage(stream.language) ?? UNKNOWN_LANGUAGE, ...(label && { label }), script };
    return [{ ...track, isDefault, flags, track, stream }];
  });
}

/** The text tracks that a choice could mean. If it means only pictures, those, so that reading them says so. */
function streamsMeant(info: MediaInfo, choice: TrackChoice): MediaStream[] {
  const meant = tracksMeant(info, 'subtitles', choice);
  return meant.some(isText) ? meant.filter(isText) : meant;
}

/** The tracks that were asked for, one for each choice. With none asked for, every one, the likeliest first. */
export async function readChosenTracks(
  info: MediaInfo,
  choices: readonly TrackChoice[] | undefined,
  options: JobOptions,
): Promise<MediaTrack[]> {
  if (!choices) {
    const all = rankSubtitles(await readEmbeddedTracks(info, textStreams(info, options), options));
    const own = all.filter((track) => !isAside(track, 'subtitles'));
    return own.length > 0 ? own : all;
  }
  const meant = choices.map((choice) => streamsMeant(info, choice));
  const read = await readEmbeddedTracks(info, [...new Set(meant.flat())], options);
  return choices.flatMap((choice, i) => {
    const offered = read.filter(({ stream }) => meant[i].includes(stream));
    return chooseSubtitles(offered, typeof choice === 'string' ? choice : []) ?? [];
  });
}

/** The one track to take from the media: the one asked for, or else its dialogue, in `language` if it has that. */
export async function readMainTrack(
  info: MediaInfo,
  options: JobOptions & { subtitleTrack?: TrackChoice; language?: string | readonly string[] },
): Promise<MediaTrack | undefined> {
  const { subtitleTrack, language } = options;
  const found =
    subtitleTrack === undefined
      ? chooseSubtitles(await readEmbeddedTracks(info, textStreams(info, options), options), language)
      : (await readChosenTracks(info, [subtitleTrack], options)).at(0);
  if (found) reportTrack(info, 'subtitles', found.stream, options);
  return found;
}

/** The script of a subtitle file, or of one subtitle track of a video or an `.mks` file. */
export async function readScript(
  path: string,
  options: TrackOptions & { subtitleTrack?: TrackChoice },
): Promise<string> {
  if (!holdsTracks(path)) return (await readTrackFile({ file: path }, options)).script;
  return (await readTrackOf(path, options)).script;
}

export const noTextError = (path: string): DoukiError =>
  new DoukiError('invalid-subtitles', 'this file has no text subtitles', { url: path });

async function readTrackOf(path: string, options: Parameters<typeof readMainTrack>[1]): Promise<SubtitleTrack> {
  const found = await readMainTrack(await probeMedia(path, options.signal), options);
  if (!found) throw noTextError(path);
  return found.track;
}

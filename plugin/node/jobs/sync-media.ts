import { basename, dirname, join } from 'node:path';
import { stemOf } from '../../core/file-names.ts';
import { TICKS_PER_SECOND, WRAP_TICKS } from '../../core/containers/mpeg-ts/clock.ts';
import { DoukiError } from '../../core/errors.ts';
import type { Section, SubtitleTrack } from '../../core/format/types.ts';
import type { Match } from '../../core/match/types.ts';
import { exportFonts, exportScript } from '../../core/subtitles/export-script.ts';
import { hlsRendition } from '../../core/subtitles/hls-rendition.ts';
import { pickTrack } from '../../core/subtitles/language.ts';
import { mergeScripts } from '../../core/subtitles/merge/merge-scripts.ts';
import type { MergeMode } from '../../core/subtitles/types.ts';
import { writeSubtitles } from '../../core/subtitles/write.ts';
import { muxSubtitles } from '../ffmpeg/mux.ts';
import { type MediaInfo, probeMedia } from '../ffmpeg/probe.ts';
import { chooseTrack, type TrackChoice } from '../ffmpeg/tracks.ts';
import { SUBTITLE_NAME } from '../files/names.ts';
import { listFiles } from '../files/read.ts';
import { checkWritable, type OutputFile, writeFiles, type WriteOptions } from '../files/write.ts';
import { warnAbout } from '../job.ts';
import { languageInName, sameLanguage, UNKNOWN_LANGUAGE } from '../../core/subtitles/language-tags.ts';
import type { Library } from '../files/library/load-library.ts';
import { matchMedia, type MatchOptions } from './match-media.ts';
import { readEmbeddedTracks, readTrackFile, textStreams, type TrackOptions } from './read-tracks.ts';
import { syncFormatOf, type SyncFormat } from './sync-format.ts';

export interface SyncOptions extends MatchOptions, TrackOptions, WriteOptions {
  /** By default the output's extension. */
  format?: SyncFormat;
  /** The language to take from each section, or several in order of preference. By default its first track. */
  language?: string | readonly string[];
  /** Merge with the media's own subtitles, settling overlaps this way. */
  merge?: MergeMode;
  /** For the `pair` mode: the seconds by which two lines' times may differ. */
  tolerance?: number;
  /** The subtitle file to merge with. By default a track of the media, or else a file of the same name beside it. */
  subtitles?: string;
  /** The media's subtitle track to merge with. */
  subtitleTrack?: TrackChoice;
  /** Whether an `.ass` output carries its fonts in `[Fonts]`. Default true. */
  embedFonts?: boolean;
  /** For `m3u8`: the seconds in each segment. Default 6. */
  segmentDuration?: number;
  /** For `m3u8`: the stream's 90 kHz timestamp at media time 0. By default the media's, if it is MPEG-TS, or else 0. */
  mpegTs?: number;
}

export interface SyncResult {
  matches: Match[];
  /** The files written. There are none if no section with subtitles matched. */
  files: string[];
}

/** Subtitles beside the media, named as players look for them: `NAME.srt` or `NAME.en.srt`. */
async function sidecarOf(media: string): Promise<string | undefined> {
  const files = await listFiles(dirname(media), SUBTITLE_NAME);
  const name = stemOf(basename(media));
  const plain = files.find((file) => stemOf(basename(file)) === name);
  return plain ?? files.find((file) => stemOf(stemOf(basename(file))) === name && languageInName(file));
}

/** The media's own subtitles. Of several tracks, one in the language asked for is preferred. */
async function ownTrack(info: MediaInfo, options: SyncOptions): Promise<SubtitleTrack | undefined> {
  const { subtitles, subtitleTrack, language } = options;
  if (subtitles) return readTrackFile({ file: subtitles }, options);
  const stream =
    subtitleTrack === undefined
      ? pickTrack(textStreams(info, options), language)
      : chooseTrack(info, 'subtitles', subtitleTrack);
  if (stream) return (await readEmbeddedTracks(info, [stream], options)).at(0);
  const file = await sidecarOf(info.path);
  if (file) return readTrackFile({ file }, options);
  options.onWarning?.(`${info.path}: it has no subtitles of its own to merge with`);
  return undefined;
}

/** Reads the sections that matched, leaving out those with nothing to show. */
async function matchedSections(matches: Match[], library: Library, options: SyncOptions): Promise<Section[]> {
  const wanted = [options.language ?? []].flat();
  const sections: Section[] = [];
  for (const listed of library.sections.filter(({ name }) => matches.some((match) => match.section === name))) {
    const section = await listed.read(options.signal);
    const track = pickTrack(section.tracks, wanted);
    if (!track) {
      options.onWarning?.(`"${section.name}" matched, but has no subtitles; add them with "douki pack"`);
      continue;
    }
    if (wanted.length > 0 && !wanted.some((language) => sameLanguage(language, track.language))) {
      options.onWarning?.(
        `"${section.name}" has no ${wanted.join(' or ')} track, so its ${track.language} one is used`,
      );
    }
    sections.push(section);
  }
  return sections;
}

function hlsFiles(script: string, output: string, info: MediaInfo, matches: Match[], options: SyncOptions) {
  const isTransportStream = ['mpegts', 'hls'].includes(info.container);
  // ffmpeg gives a start just before the clock wraps as a negative one.
  const firstTicks = (Math.round(info.startTime * TICKS_PER_SECOND) + WRAP_TICKS) % WRAP_TICKS;
  const { segmentDuration, mpegTs = isTransportStream ? firstTicks : 0 } = options;
  const duration = info.duration ?? Math.max(...matches.map(({ end }) => end));
  const files = hlsRendition(script, { duration, name: stemOf(basename(output)), segmentDuration, mpegTs });
  // The playlist comes last, so nobody who fetches it finds a segment missing.
  return files.map(({ name, text }, i) => ({
    path: i === files.length - 1 ? output : join(dirname(output), basename(name)),
    content: text,
  }));
}

/** Finds the library's sections in a video or audio file, and writes their subtitles, timed for it, to `output`. */
export async function syncMedia(
  media: string,
  library: Library,
  output: string,
  options: SyncOptions = {},
): Promise<SyncResult> {
  const { merge, tolerance, language } = options;
  const format = syncFormatOf(output, options.format);
  if (!merge && (options.subtitles ?? options.subtitleTrack) !== undefined) {
    throw new DoukiError('invalid-argument', 'subtitles to merge with were named, so --merge is needed too');
  }
  await checkWritable([output], options);
  const info = await probeMedia(media, options.signal);
  const own = merge && (await ownTrack(info, options));
  const matches = await matchMedia(media, library, options);
  const sections = await matchedSections(matches, library, options);
  if (sections.length === 0) return { matches, files: [] };

  const shown = matches.filter((match) => sections.some(({ name }) => name === match.section));
  let script = exportScript(shown, sections, {
    language,
    embedFonts: format === 'ass' && options.embedFonts !== false,
  });
  if (own) {
    const merged = mergeScripts(own.script, script, { mode: merge, tolerance });
    warnAbout(media, merged.warnings, options);
    script = merged.script;
  }

  let files: OutputFile[];
  if (format === 'mkv') {
    const languages = [own?.language, pickTrack(sections[0].tracks, language)?.language];
    const track = {
      script,
      fonts: exportFonts(shown, sections),
      language: languages.find((tag) => tag && tag !== UNKNOWN_LANGUAGE) ?? UNKNOWN_LANGUAGE,
      title: own?.label ? `${own.label} + Douki` : 'Douki',
      // Made the default without the dialogue in it, our track would hide the one that has it.
      first: Boolean(own) || info.subtitles.length === 0,
    };
    if (!track.first && !merge) {
      options.onWarning?.(`${media}: it has subtitles, so ours are a second track; --merge shows both at once`);
    }
    files = [{ path: output, content: (destination) => muxSubtitles(info, track, { output, destination }, options) }];
  } else if (format === 'm3u8') {
    files = hlsFiles(script, output, info, matches, options);
  } else {
    files = [{ path: output, content: writeSubtitles(script, format) }];
  }
  options.signal?.throwIfAborted();
  await writeFiles(files, options);
  return { matches, files: files.map(({ path }) => path) };
}

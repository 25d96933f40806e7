// What every sync does with subtitles that are in time: merge them with the media's own, and write them.
import { basename, dirname, join } from 'node:path';
import { TICKS_PER_SECOND, WRAP_TICKS } from '../../core/containers/mpeg-ts/packet.ts';
import type { TrackFlag } from '../../core/containers/types.ts';
import { DoukiError } from '../../core/util/errors.ts';
import { stemOf } from '../../core/util/file-names.ts';
import type { Font, SubtitleTrack } from '../../core/format/types.ts';
import type { Match } from '../../core/match/types.ts';
import { chooseDialogue, offersOf, dialogueWarning } from '../../core/season/dialogue.ts';
import { newTrack } from '../../core/season/outputs.ts';
import { hlsRendition } from '../../core/subtitles/hls-rendition.ts';
import { UNKNOWN_LANGUAGE } from '../../core/util/language-tags.ts';
import { mergeScripts } from '../../core/subtitles/merge/merge-scripts.ts';
import type { Candidate } from '../../core/subtitles/tracks/subtitles.ts';
import type { MergeMode } from '../../core/subtitles/types.ts';
import { writeSubtitles } from '../../core/subtitles/write.ts';
import type { MediaInfo } from '../ffmpeg/probe.ts';
import { reportTrack, type TrackChoice } from '../ffmpeg/tracks.ts';
import type { OutputFile, WriteOptions } from '../files/write.ts';
import { warnAbout } from '../job.ts';
import { sidecarsOf } from './find-subtitles.ts';
import {
  readMainTrack,
  readTrackFile,
  type TrackOptions,
  type MediaTrack,
  readEmbeddedTracks,
  textStreams,
} from './read-tracks.ts';
import type { SyncFormat } from './sync-format.ts';
import { writeMkv } from './write-mkv.ts';

export interface OutputOptions extends TrackOptions, WriteOptions {
  /** By default the output's extension. */
  format?: SyncFormat;
  /** Merge with the media's own subtitles, settling overlaps this way. */
  merge?: MergeMode;
  /** For the `pair` mode: the seconds by which two lines' times may differ. */
  tolerance?: number;
  /** The subtitle file to merge with. By default a track of the media, or else a file of the same name beside it. */
  subtitles?: string;
  /** The media's subtitle track to merge with. */
  subtitleTrack?: TrackChoice;
  /** For `m3u8`: the seconds in each segment. Default 6. */
  segmentDuration?: number;
  /** For `m3u8`: the stream's 90 kHz timestamp at media time 0. By default the media's, if it is MPEG-TS, or else 0. */
  mpegTs?: number;
}

/** Subtitles in media time. */
interface Synced {
  script: string;
  /** To attach to an MKV. */
  fonts: readonly Font[];
  language?: string;
  flags?: readonly TrackFlag[];
  /** The media's own track, if the script was merged with it. */
  own?: SubtitleTrack;
  /** Those whose lines the script holds. */
  matches: Match[];
}

export function checkMergeOptions(options: OutputOptions): void {
  if (!options.merge && (options.subtitles ?? options.subtitleTrack) !== undefined) {
    throw new DoukiError('invalid-argument', 'subtitles to merge with were named, so --merge is needed too');
  }
}

/** The media's own subtitles, other than the file `except`. Of several tracks, one in the language asked for is preferred. `number` is the track's. */
export async function ownTrack(
  info: MediaInfo,
  options: OutputOptions & { language?: string | readonly string[] },
  except?: string,
): Promise<(SubtitleTrack & { number?: number; file?: string }) | undefined> {
  const { subtitles, subtitleTrack } = options;
  if (subtitles) return readTrackFile({ file: subtitles }, { ...options, media: info.path });
  if (subtitleTrack !== undefined) {
    const found = await readMainTrack(info, options);
    return found && { ...found.track, number: info.subtitles.indexOf(found.stream) };
  }
  const tracks: (MediaTrack | Sidecar)[] = await readEmbeddedTracks(info, textStreams(info, options), options);
  for (const path of await sidecarsOf(info.path, except)) tracks.push(await peekAt(path, options));
  const chosen = chooseDialogue(offersOf(info.path, tracks), options.language);
  const warning = dialogueWarning(chosen);
  if (warning) options.onWarning?.(`${info.path}: ${warning}`);
  if (!chosen) return undefined;
  const { track, language } = chosen;
  if ('stream' in track)
    return { ...track.track, language, number: reportTrack(info, 'subtitles', track.stream, options) };
  return { ...(await readTrackFile({ file: track.path }, options)), language, file: track.path };
}

type Sidecar = Candidate & { path: string };

/** A file's faults matter only if it is chosen, and reading it then reports them. Till then it goes by its name. */
async function peekAt(path: string, { encoding, signal }: TrackOptions): Promise<Sidecar> {
  const track = await readTrackFile({ file: path }, { encoding, signal }).catch((error: unknown) => {
    if (error instanceof DoukiError) return { language: UNKNOWN_LANGUAGE };
    throw error;
  });
  return { ...track, isDefault: false, path };
}

export function mergedWith(
  own: SubtitleTrack | undefined,
  script: string,
  info: MediaInfo,
  options: OutputOptions,
): string {
  if (!own) return script;
  const merged = mergeScripts(own.script, script, { mode: options.merge, tolerance: options.tolerance });
  warnAbout(info.path, merged.warnings, options);
  return merged.script;
}

function hlsFiles(script: string, output: string, info: MediaInfo, matches: Match[], options: OutputOptions) {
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

export function outputFiles(
  { script, fonts, language, flags, own, matches }: Synced,
  info: MediaInfo,
  { output, format }: { output: string; format: SyncFormat },
  options: OutputOptions,
): OutputFile[] {
  if (format === 'm3u8') return hlsFiles(script, output, info, matches, options);
  if (format !== 'mkv') return [{ path: output, content: writeSubtitles(script, format) }];
  const track = { ...newTrack(matches, language, own, info.subtitles.length > 0), script, fonts, flags };
  if (!track.isDefault && !options.merge) {
    options.onWarning?.(`${info.path}: it has subtitles, so ours are a second track; --merge shows both at once`);
  }
  return [{ path: output, content: (destination) => writeMkv(info, track, { output, destination }, options) }];
}

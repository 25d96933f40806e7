import { writeFile } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { DoukiError } from '../../core/util/errors.ts';
import { stemOf } from '../../core/util/file-names.ts';
import { formatNamed } from '../../core/subtitles/formats/built-in.ts';
import type { OpenedFile } from '../../core/subtitles/open.ts';
import { plainCues } from '../../core/subtitles/plain-cues.ts';
import { readSubtitles } from '../../core/subtitles/read.ts';
import { retimeOpened, syncedFormat } from '../../core/subtitles/retime-file.ts';
import { scriptFromCues } from '../../core/subtitles/script-from-cues.ts';
import { writeSubtitles } from '../../core/subtitles/write.ts';
import { probeMedia } from '../ffmpeg/probe.ts';
import { extensionOf } from '../files/names.ts';
import { withScratchFolder } from '../files/scratch.ts';
import { checkWritable, writeFiles, writeWhole } from '../files/write.ts';
import { alignSubtitles, type ReferenceOptions, type SubtitleAlignment } from './align-subtitles.ts';
import { createFiles } from './create-files.ts';
import { openSubtitleFile } from './open-subtitle-file.ts';
import { countCues } from './read-tracks.ts';
import { syncFormatOf, type SyncFormat } from './sync-format.ts';
import { checkMergeOptions, mergedWith, outputFiles, type OutputOptions, ownTrack } from './sync-output.ts';
import { TimeSources } from './time-sources.ts';
import { timingChange, type TimingChange } from '../../core/match/timing-change.ts';

export interface SyncSubtitlesOptions extends ReferenceOptions, OutputOptions {
  /** The file's language, for an `.mkv` or `.douki` output. By default the one in a name such as `film.en.srt`. */
  language?: string;
}

/** `offset`, `speed` and `breaks` are there if the file fits or is in time. */
export interface SyncSubtitlesResult extends SubtitleAlignment, Partial<TimingChange> {
  /** How many lines have a place. In ASS, each `Dialogue` event is a line. */
  placed: number;
  /** How many have none: their scene was cut, or their place is in doubt. */
  leftOut: number;
  /** The files written. There are none unless the file fits or is in time. */
  files: string[];
  /** The number of the media's subtitle track that was merged with. */
  subtitleTrack?: number;
}

/** `same` is the file's own format, or the nearest that can be written. */
type Target = SyncFormat | 'same' | 'douki';

/** What to write, and where. A file of a kind that cannot be written gives one that can, under that extension. */
function targetOf(file: string, read: OpenedFile, output: string, options: SyncSubtitlesOptions): [Target, string] {
  const asked = options.format ?? extensionOf(output);
  if (asked === 'douki') return [asked, output];
  const format = syncedFormat(read);
  const named = formatNamed(asked, {})?.name;
  const isLikeInput = named === read.format || (!options.format && asked === extensionOf(file));
  if (options.merge || !(isLikeInput || named === format)) return [syncFormatOf(output, asked), output];
  if (named === format || (format === read.format && !read.wasPacked)) return ['same', output];
  const other = join(dirname(output), `${stemOf(basename(output))}.${format}`);
  const kind = format === read.format ? `a .${asked} file` : read.format.toUpperCase();
  // `force` was then meant for the file itself, and must not replace its neighbour.
  if (resolve(output) === resolve(file)) {
    throw new DoukiError('invalid-argument', `${kind} cannot be written: name a .${format} output`, { url: file });
  }
  options.onWarning?.(`${file}: ${kind} cannot be written, so the output is ${format.toUpperCase()}: ${other}`);
  return ['same', other];
}

function saveSection(media: string, script: string, output: string, options: SyncSubtitlesOptions): Promise<unknown> {
  const { language, audioTrack, force, signal, onProgress, onWarning } = options;
  return withScratchFolder(async (folder) => {
    const file = join(folder, 'synced.ass');
    await writeFile(file, script);
    const subtitles = [{ file, language }];
    return createFiles(media, { subtitles, output, kit: false, audioTrack, force, signal, onProgress, onWarning });
  });
}

/** As `syncSubtitles`, with the video opened by the caller, who may have several files for it. */
export async function syncToSources(
  open: () => Promise<TimeSources>,
  file: string,
  wanted: string,
  options: SyncSubtitlesOptions & { media?: string },
): Promise<SyncSubtitlesResult> {
  checkMergeOptions(options);
  if (options.reference !== undefined && options.referenceTrack !== undefined) {
    throw new DoukiError('invalid-argument', 'give a reference or a reference track, not both');
  }
  const read = await openSubtitleFile(file, options);
  const [target, output] = targetOf(file, read, wanted, options);
  await checkWritable([output], options);
  const sources = await open();
  const { info } = sources;
  const language = options.language ?? read.language;
  const own = options.merge && (await ownTrack(info, options, file));

  const section = stemOf(basename(file));
  const alignment = await alignSubtitles(file, read.cues ?? plainCues(read.script), sources, { ...options, section });
  const { verdict, matches } = alignment;
  const lines = read.cues?.length ?? countCues(read.script);
  if (matches.length === 0) return { ...alignment, placed: 0, leftOut: lines, files: [] };

  const isInTime = verdict === 'in-time';
  const { data, leftOut, cues, encoding } = retimeOpened(read, isInTime ? undefined : matches);
  const change = isInTime ? { offset: 0, speed: 1, breaks: [] } : timingChange(matches);
  const merged = own?.number !== undefined && { subtitleTrack: own.number };
  const result = { ...alignment, ...change, ...merged, placed: lines - leftOut, leftOut, files: [output] };
  options.signal?.throwIfAborted();
  if (target === 'same') {
    if (isInTime && resolve(output) === resolve(file)) return { ...result, files: [] };
    await writeWhole(output, data, options);
    return result;
  }

  // With lines gone, a guess at the code page could come out otherwise.
  const reading = { name: file, encoding: encoding.replace(/^utf-32.*/, 'utf-8') };
  const synced = cues ? { cues, script: scriptFromCues(cues) } : readSubtitles(data, reading);
  const script = mergedWith(own, synced.script, info, options);
  if (target === 'douki') {
    await saveSection(info.path, script, output, {
      ...options,
      language,
      audioTrack: alignment.audioTrack ?? options.audioTrack,
    });
    return result;
  }
  // Plain cues keep their milliseconds, which a script would round.
  const files =
    synced.cues && !own && (target === 'srt' || target === 'vtt')
      ? [{ path: output, content: writeSubtitles(synced.cues, target) }]
      : outputFiles({ script, fonts: [], language, own, matches }, info, { output, format: target }, options);
  await writeFiles(files, options);
  return { ...result, files: files.map(({ path }) => path) };
}

/**
 * Times a subtitle file for a video or audio file, by a reference or by speech, and writes it to `output`. In its own
 * format, only its times change. A file that does not fit is no error: `verdict` says so, and nothing is written.
 */
export function syncSubtitles(
  media: string,
  file: string,
  output: string,
  options: SyncSubtitlesOptions = {},
): Promise<SyncSubtitlesResult> {
  const open = async () => new TimeSources(await probeMedia(media, options.signal));
  return syncToSources(open, file, output, { ...options, media });
}

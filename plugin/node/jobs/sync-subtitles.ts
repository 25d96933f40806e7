import { writeFile } from 'node:fs/promises';
import { basename, join, resolve } from 'node:path';
import { DoukiError } from '../../core/util/errors.ts';
import { stemOf } from '../../core/util/file-names.ts';
import { readSubtitles } from '../../core/subtitles/read.ts';
import { scriptFromCues } from '../../core/subtitles/script-from-cues.ts';
import { writeSubtitles } from '../../core/subtitles/write.ts';
import { checkSyncOptions } from '../../core/sync/plan-sync.ts';
import { reportOf, type SyncReport } from '../../core/sync/plot/sync-report.ts';
import { applyPlan, openSyncFile, retimeSyncFile, type SyncFile } from '../../core/sync/sync-file.ts';
import type { LeftOutLine, SyncPlan } from '../../core/sync/types.ts';
import { withScratchFolder } from '../files/scratch.ts';
import { readMember } from '../files/season-zip.ts';
import { writeFiles, writeWhole } from '../files/write.ts';
import { warnAbout } from '../job.ts';
import { formatTime } from '../time.ts';
import {
  alignSubtitles,
  type NamedReference,
  type ReferenceOptions,
  type SubtitleAlignment,
} from './align-subtitles.ts';
import { createFiles } from './create-files.ts';
import { subtitleTarget } from './subtitle-target.ts';
import { checkMergeOptions, mergedWith, outputFiles, type OutputOptions, ownTrack } from './sync-output.ts';
import { probeWholeMedia, TimeSources } from './time-sources.ts';
import { timingChange, type TimingChange } from '../../core/match/timing-change.ts';
import { tagsInName } from '../../core/season/names/name-tags.ts';

export interface SyncSubtitlesOptions extends ReferenceOptions, OutputOptions {
  /** The file's language, for an `.mkv` or `.douki` output. By default the one in a name such as `film.en.srt`. */
  language?: string;
  /** Frames a second, for MicroDVD. By default the rate in the file's first line, or else the video's. */
  frameRate?: number;
}

/** `offset`, `speed` and `breaks` are there if the file fits or is in time. */
export interface SyncSubtitlesResult extends SubtitleAlignment, Partial<TimingChange> {
  /** How many lines have a place. In ASS, each `Dialogue` event is a line. */
  placed: number;
  /** How many have none, because the media has no time for them. All of them, if the file is refused. */
  leftOut: number;
  /** Those of a file that fits, each with why. */
  leftOutLines: LeftOutLine[];
  /** How many more lines the file has, whose times cannot be read. Where it is edited in place, they stay as they are. */
  unreadable: number;
  /** For MicroDVD, the frames a second that it was read at. */
  frameRate?: number;
  /** The files written. There are none unless the file fits or is in time. */
  files: string[];
  /** The number of the media's subtitle track that was merged with. */
  subtitleTrack?: number;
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

function warnOfReading(
  path: string,
  { opened, clock, lines, frameRate }: SyncFile,
  options: SyncSubtitlesOptions,
): void {
  warnAbout(path, opened.warnings, options);
  for (const { index } of clock.seams) {
    const after = formatTime(lines[index - 1].end);
    options.onWarning?.(`${path}: its clock starts again after ${after}, so it is read as files that were joined`);
  }
  if (options.frameRate !== undefined && frameRate === undefined) {
    const kind = opened.format.toUpperCase();
    options.onWarning?.(`${path}: ${kind} counts no frames, so the frame rate has no effect; give a speed instead`);
  }
}

function alignmentOf({
  verdict,
  method,
  reference,
  audioTrack,
  matches,
  guess,
}: SyncPlan<NamedReference>): SubtitleAlignment {
  const change = guess && timingChange([guess]);
  return {
    ...{ verdict, method, matches },
    ...(reference && { reference: reference.name }),
    ...(audioTrack !== undefined && { audioTrack }),
    ...(change && { guess: { offset: change.offset, speed: change.speed } }),
  };
}

/** As `syncSubtitles`, with the video opened by the caller, who may have several files for it. */
export async function syncToSources(
  open: () => Promise<TimeSources>,
  file: string,
  wanted: string,
  options: SyncSubtitlesOptions & { media?: string; onReport?(report: SyncReport): void },
): Promise<SyncSubtitlesResult> {
  checkMergeOptions(options);
  checkSyncOptions(options);
  if ([options.reference, options.referenceTrack, options.offset].filter((given) => given !== undefined).length > 1) {
    throw new DoukiError('invalid-argument', 'give only one of a reference, a reference track and an offset');
  }
  const bytes = await readMember(file);
  const { encoding: given, media, frameRate } = options;
  const reading = { name: file, encoding: given, language: options.language, media, frameRate };
  const first = await openSyncFile(bytes, reading);
  const { convertTo, copyTo, writeTo } = await subtitleTarget(file, first.opened, wanted, options);
  const sources = await open();
  const { info } = sources;
  const video = { frameRate: info.video.at(0)?.frameRate, duration: info.duration };
  const read = first.frameRate === undefined ? first : await openSyncFile(bytes, { ...reading, video });
  warnOfReading(file, read, options);
  const language = options.language ?? read.opened.language;
  const own = options.merge && (await ownTrack(info, options, file));

  const plan = await alignSubtitles(file, read, sources, { ...options, section: stemOf(basename(file)) });
  const { verdict, matches } = plan;
  const { length: lines } = read.lines;
  const alignment = {
    ...alignmentOf(plan),
    unreadable: read.unreadable,
    ...(read.frameRate && { frameRate: read.frameRate }),
  };
  const report = (leftOut: LeftOutLine[]) =>
    options.onReport?.(reportOf(read, plan, { name: basename(file), duration: info.duration, leftOut }));
  if (matches.length === 0) {
    report([]);
    return { ...alignment, placed: 0, leftOut: lines, leftOutLines: [], files: [] };
  }

  const isCopy = verdict === 'in-time' && copyTo !== undefined;
  const output = isCopy ? copyTo : writeTo();
  const { data, leftOut, cues, encoding } = isCopy
    ? applyPlan(read, plan)
    : retimeSyncFile(read, matches, info.duration);
  report(leftOut);
  const result = {
    ...alignment,
    ...timingChange(matches),
    ...(own?.number !== undefined && { subtitleTrack: own.number }),
    ...{ placed: lines - leftOut.length, leftOut: leftOut.length, leftOutLines: leftOut, files: [output] },
  };
  options.signal?.throwIfAborted();
  if (isCopy && resolve(output) === resolve(file)) return { ...result, files: [] };
  if (!convertTo) {
    await writeWhole(output, data, options);
    return result;
  }

  // With lines gone, a guess at the code page could come out otherwise.
  const rereading = { name: file, encoding: encoding.replace(/^utf-32.*/, 'utf-8') };
  const synced = cues ? { cues, script: scriptFromCues(cues) } : readSubtitles(data, rereading);
  const script = mergedWith(own, synced.script, info, options);
  if (convertTo === 'douki') {
    await saveSection(info.path, script, output, {
      ...options,
      language,
      audioTrack: alignment.audioTrack ?? options.audioTrack,
    });
    return result;
  }
  const flags = own ? [] : tagsInName(file).flags;
  // Plain cues keep their milliseconds, which a script would round.
  const files =
    synced.cues && !own && (convertTo === 'srt' || convertTo === 'vtt')
      ? [{ path: output, content: writeSubtitles(synced.cues, convertTo) }]
      : outputFiles({ script, fonts: [], language, flags, own, matches }, info, { output, format: convertTo }, options);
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
  const open = async () => new TimeSources(await probeWholeMedia(media, options.signal));
  return syncToSources(open, file, output, { ...options, media });
}

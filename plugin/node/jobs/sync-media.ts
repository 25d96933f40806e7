import type { Section } from '../../core/format/types.ts';
import type { Match } from '../../core/match/types.ts';
import { compose } from '../../core/season/compose.ts';
import { type LineCount } from '../../core/subtitles/count-lines.ts';
import { exportFonts } from '../../core/subtitles/export-script.ts';
import { pickTrack } from '../../core/subtitles/language.ts';
import { probeMedia } from '../ffmpeg/probe.ts';
import { checkWritable, writeFiles } from '../files/write.ts';
import { sameLanguage } from '../../core/util/language-tags.ts';
import type { Library } from '../files/library/load-library.ts';
import { warnAbout } from '../job.ts';
import { type MatchOptions, matchWhileLoading } from './match-media.ts';
import { syncFormatOf } from './sync-format.ts';
import { checkMergeOptions, outputFiles, type OutputOptions, ownTrack } from './sync-output.ts';
import { copyAsMkv } from './write-mkv.ts';

export interface SyncOptions extends MatchOptions, OutputOptions {
  /** The language to take from each section, or several in order of preference. By default its first track. */
  language?: string | readonly string[];
  /** Whether an `.ass` output carries its fonts in `[Fonts]`. Default true. */
  embedFonts?: boolean;
}

export interface SyncResult {
  matches: Match[];
  /** The files written. There are none if no section with subtitles matched. */
  files: string[];
  /** For each matched section with subtitles, how many of its lines were placed and how many left out. */
  sections: LineCount[];
  /** The number of the audio track in which the matches were found, or else of the first that was tried. */
  audioTrack?: number;
  /** The number of the media's subtitle track that was merged with. */
  subtitleTrack?: number;
  /** The subtitle file that was found and merged with. */
  subtitles?: string;
  /** The matched sections that the subtitles merged with have already, if any. They are not added again. */
  present?: string[];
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

/**
 * Writes the output of an episode that has no song, so that its season is complete, and resolves to the files written.
 * As subtitles, that is only done if it has some of its own to merge.
 */
export async function copyEpisode(media: string, output: string, options: SyncOptions): Promise<string[]> {
  const format = syncFormatOf(output, options.format);
  const info = await probeMedia(media, options.signal);
  const own = options.merge && (await ownTrack(info, options));
  const isCopy = format === 'mkv' && (!own || own.number !== undefined);
  const files = isCopy
    ? [{ path: output, content: (destination: string) => copyAsMkv(info, { output, destination }, options) }]
    : own && outputFiles({ script: own.script, fonts: [], own, matches: [] }, info, { output, format }, options);
  await writeFiles(files ?? [], options);
  return files?.map(({ path }) => path) ?? [];
}

/** Finds the library's sections in a video or audio file, and writes their subtitles, timed for it, to `output`. */
export async function syncMedia(
  media: string,
  library: Library,
  output: string,
  options: SyncOptions = {},
): Promise<SyncResult> {
  const { merge, language } = options;
  const format = syncFormatOf(output, options.format);
  checkMergeOptions(options);
  await checkWritable([output], options);
  const info = await probeMedia(media, options.signal);
  const own = merge && (await ownTrack(info, options));
  const { matches, audioTrack } = await matchWhileLoading(media, () => library, options, info);
  const sections = await matchedSections(matches, library, options);
  const used = {
    audioTrack,
    ...(own?.number !== undefined && { subtitleTrack: own.number }),
    ...(own?.file !== undefined && { subtitles: own.file }),
  };
  if (sections.length === 0) return { matches, files: [], sections: [], ...used };

  const held = matches.filter((match) => sections.some(({ name }) => name === match.section));
  const { counts, present, warnings, ...composed } = compose(
    {
      matches: held,
      sections,
      language,
      merge: own && { script: own.script, mode: merge, tolerance: options.tolerance },
    },
    format === 'ass' && options.embedFonts !== false,
  );
  warnAbout(media, warnings, options);
  const synced = { ...composed, fonts: format === 'mkv' ? exportFonts(held, sections) : [], own, matches: held };
  const files = outputFiles(synced, info, { output, format }, options);
  options.signal?.throwIfAborted();
  await writeFiles(files, options);
  return {
    matches,
    files: files.map(({ path }) => path),
    sections: counts,
    ...used,
    ...(present.length > 0 && { present }),
  };
}

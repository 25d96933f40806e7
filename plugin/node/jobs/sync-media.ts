import type { Section } from '../../core/format/types.ts';
import type { Match } from '../../core/match/types.ts';
import { countLines, countWarnings, type LineCount } from '../../core/subtitles/count-lines.ts';
import { exportFonts, exportScript } from '../../core/subtitles/export-script.ts';
import { pickTrack } from '../../core/subtitles/language.ts';
import { probeMedia } from '../ffmpeg/probe.ts';
import { checkWritable, writeFiles } from '../files/write.ts';
import { sameLanguage } from '../../core/subtitles/language-tags.ts';
import type { Library } from '../files/library/load-library.ts';
import { type MatchOptions, matchWhileLoading } from './match-media.ts';
import { syncFormatOf } from './sync-format.ts';
import { checkMergeOptions, mergedWith, outputFiles, type OutputOptions, ownTrack } from './sync-output.ts';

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
  const used = { audioTrack, ...(own?.number !== undefined && { subtitleTrack: own.number }) };
  const sections = await matchedSections(matches, library, options);
  if (sections.length === 0) return { matches, files: [], sections: [], ...used };

  const shown = matches.filter((match) => sections.some(({ name }) => name === match.section));
  const counts = countLines(shown, sections, language);
  for (const warning of countWarnings(counts)) options.onWarning?.(`${media}: ${warning}`);
  const script = exportScript(shown, sections, {
    language,
    embedFonts: format === 'ass' && options.embedFonts !== false,
  });
  const synced = {
    script: mergedWith(own, script, info, options),
    fonts: format === 'mkv' ? exportFonts(shown, sections) : [],
    language: pickTrack(sections[0].tracks, language)?.language,
    own,
    matches: shown,
  };
  const files = outputFiles(synced, info, { output, format }, options);
  options.signal?.throwIfAborted();
  await writeFiles(files, options);
  return { matches, files: files.map(({ path }) => path), sections: counts, ...used };
}

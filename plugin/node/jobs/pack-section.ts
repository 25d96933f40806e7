import { DoukiError } from '../../core/util/errors.ts';
import { readDouki } from '../../core/format/douki-reader.ts';
import type { Section, SubtitleTrack } from '../../core/format/types.ts';
import { sectionSubtitles } from '../../core/subtitles/section-subtitles.ts';
import { isFolder, readBytes } from '../files/read.ts';
import { subtitleFilesIn } from '../files/subtitle-files.ts';
import type { WriteOptions } from '../files/write.ts';
import { type JobOptions, warnAbout } from '../job.ts';
import { UNKNOWN_LANGUAGE } from '../../core/util/language-tags.ts';
import { writeSections } from '../files/library/save-sections.ts';
import { type FontOptions, loadSubsetter, readFonts, withInstalledFonts } from './read-fonts.ts';
import { readTracksOfFile, type SubtitleFile, type TrackOptions } from './read-tracks.ts';

export interface PackOptions extends TrackOptions, FontOptions, WriteOptions {
  /** Timed from the section's start. A folder stands for the subtitles and fonts in it. */
  subtitles: readonly SubtitleFile[];
  fonts?: readonly string[];
  /** The languages whose tracks are to go. */
  remove?: readonly string[];
  labels?: ReadonlyMap<string, string>;
  name?: string;
  /** By default the section's own file. */
  output?: string;
}

/** Gives each track the label that was named for its language. */
export function withLabels(
  tracks: readonly SubtitleTrack[],
  { labels, onWarning }: JobOptions & Pick<PackOptions, 'labels'>,
): SubtitleTrack[] {
  for (const language of labels?.keys() ?? []) {
    if (!tracks.some((track) => track.language === language)) onWarning?.(`there is no ${language} track to label`);
  }
  return tracks.map((track) => (labels?.has(track.language) ? { ...track, label: labels.get(track.language) } : track));
}

async function readInputs(options: PackOptions) {
  const tracks: SubtitleTrack[] = [];
  const fontPaths = [...(options.fonts ?? [])];
  for (const { file: path, language } of options.subtitles) {
    const folder = await isFolder(path);
    const files = folder ? await subtitleFilesIn(path) : [path];
    if (files.length === 0) throw new DoukiError('not-found', 'this folder holds no subtitle file', { url: path });
    for (const file of files) tracks.push(...(await readTracksOfFile({ file, language }, options)));
    if (folder) fontPaths.push(path);
  }
  return { tracks, fonts: await readFonts(fontPaths) };
}

/** Each new track takes the place of the next old one in its language, or goes at the end. */
function replaceTracks(old: readonly SubtitleTrack[], added: readonly SubtitleTrack[]): SubtitleTrack[] {
  // With one track on each side and no language said, there is no doubt which is meant.
  if (old.length === 1 && added.length === 1 && added[0].language === UNKNOWN_LANGUAGE) {
    return [{ ...old[0], script: added[0].script }];
  }
  const tracks = [...old];
  for (const track of added) {
    const place = old.findIndex((other, i) => other.language === track.language && tracks[i] === other);
    if (place < 0) tracks.push(track);
    else tracks[place] = { ...old[place], script: track.script };
  }
  return tracks;
}

/** The whole of `douki pack`: puts subtitles and fonts into a section. */
export async function packSection(path: string, options: PackOptions): Promise<{ path: string; section: Section }> {
  const { remove = [], output, force } = options;
  const old = readDouki(await readBytes(path), { name: path });
  const absent = remove.find((language) => !old.tracks.some((track) => track.language === language));
  if (absent) throw new DoukiError('invalid-argument', `there is no ${absent} track to remove`, { url: path });

  const inputs = await readInputs(options);
  const staying = old.tracks.filter(({ language }) => !remove.includes(language));
  const tracks = replaceTracks(staying, inputs.tracks);
  const lost = old.tracks.find((track) => !tracks.some(({ script }) => script === track.script));
  if (lost && output === undefined && !force) {
    const message = `its ${lost.language} track would be lost; use --force, or -o to write another file`;
    throw new DoukiError('exists', message, { url: path });
  }

  // New fonts come first: the section's own have only the glyphs that it used before.
  const fonts = await withInstalledFonts([...inputs.fonts, ...old.fonts], tracks, options);
  const { warnings, ...subtitles } = sectionSubtitles(withLabels(tracks, options), {
    fonts,
    subsetter: await loadSubsetter(),
  });
  warnAbout(path, warnings, options);
  const packed = { path: output ?? path, section: { ...old, name: options.name ?? old.name, ...subtitles } };
  await writeSections([packed], { ...options, force: force || output === undefined, makeIndex: false });
  return packed;
}

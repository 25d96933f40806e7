import { basename, dirname, join } from 'node:path';
import { stemOf } from '../../core/util/file-names.ts';
import { DoukiError } from '../../core/util/errors.ts';
import type { Section } from '../../core/format/types.ts';
import { extensionOf, MEDIA_NAME, SUBTITLE_NAME } from '../files/names.ts';
import { namesFolder, statOf } from '../files/read.ts';
import { checkWritable, type OutputFile, type WriteOptions } from '../files/write.ts';
import { defaultLibrary } from '../files/library/default-library.ts';
import { sectionPaths, writeSections } from '../files/library/save-sections.ts';
import { type CreateOptions, createSections } from './create-sections.ts';
import type { RecurringSong } from './discover-media.ts';
import { editingKit } from './editing-kit.ts';
import { withLabels } from './pack-section.ts';

export interface CreateFilesOptions extends CreateOptions, WriteOptions {
  /** A `.douki` file or a folder. By default the default library. */
  output?: string;
  dataDir?: string;
  /** What a menu calls each language's track. */
  labels?: ReadonlyMap<string, string>;
  /** Whether a section without subtitles gets an editing kit. */
  kit: boolean;
}

export interface CreatedFile {
  path: string;
  section: Section;
  /** The editing kit's folder, and the script to edit in it. */
  kit?: { folder: string; template: string };
}

async function destinationOf(media: string, { output, dataDir, detect, name }: CreateFilesOptions) {
  // The default library holds many shows, and each has an "opening".
  if (output === undefined) return { folder: await defaultLibrary(dataDir), name: name ?? stemOf(basename(media)) };
  if ((await namesFolder(output)) || (detect && extensionOf(output) !== 'douki')) return { folder: output, name };
  if (MEDIA_NAME.test(output) || SUBTITLE_NAME.test(output)) {
    throw new DoukiError('invalid-argument', 'create writes a .douki file, or a folder of them', { url: output });
  }
  if (!detect) return { file: output, name: name ?? stemOf(basename(output)) };
  throw new DoukiError('invalid-argument', '--detect makes a file for each song, so -o must be a folder');
}

/** A section as it will be written, and the files of its editing kit if it is to have one. */
async function prepare(media: string, section: Section, path: string, options: CreateFilesOptions) {
  const created: CreatedFile = { path, section: { ...section, tracks: withLabels(section.tracks, options) } };
  if (section.tracks.length > 0 || !options.kit) return { created, companions: [] };
  // In a folder of its own, the clip cannot take the name of the media.
  const folder = join(options.output ? dirname(path) : '.', `${stemOf(basename(path))}-kit`);
  const { files, template } = await editingKit(media, section, folder, options);
  return { created: { ...created, kit: { folder, template } }, companions: files };
}

/** Writes every section, each of which is from its own `media`, or none. */
async function writeAll(
  sections: readonly { media: string; section: Section; path: string }[],
  options: CreateFilesOptions & { makeIndex: boolean },
): Promise<CreatedFile[]> {
  const files: CreatedFile[] = [];
  const kits: OutputFile[] = [];
  for (const { media, section, path } of sections) {
    const { created, companions } = await prepare(media, section, path, options);
    files.push(created);
    kits.push(...companions);
  }
  await writeSections(files, { ...options, companions: kits });
  return files;
}

/** The whole of `douki create`: makes the sections, and writes them with their index and editing kit. */
export async function createFiles(media: string, options: CreateFilesOptions): Promise<CreatedFile[]> {
  const { file, folder, name } = await destinationOf(media, options);
  if (file) await checkWritable([file], options);
  const sections = await createSections(media, { ...options, name });
  const names = sections.map((section) => section.name);
  const paths = folder === undefined ? [file] : sectionPaths(names, folder);
  const placed = sections.map((section, i) => ({ media, section, path: paths[i] }));
  return writeAll(placed, { ...options, makeIndex: folder !== undefined });
}

/** Refuses a file as the place for a season's songs. Call it before the season is listened to. */
export async function checkSongFolder(output: string): Promise<void> {
  const stats = await statOf(output);
  if (stats ? stats.isDirectory() : extensionOf(output) !== 'douki') return;
  throw new DoukiError('invalid-argument', 'each song gets a file, so -o must be a folder', { url: output });
}

/** What `douki discover -o` writes: a section without subtitles for each song. `name` goes before each song's. */
export async function createSongFiles(
  songs: readonly RecurringSong[],
  options: CreateFilesOptions & { output: string },
): Promise<CreatedFile[]> {
  const names = songs.map(({ name }) => (options.name ? `${options.name} ${name}` : name));
  const paths = sectionPaths(names, options.output);
  await checkWritable(paths, options);
  const placed = [];
  for (const [i, { source }] of songs.entries()) {
    const { file: media, start, end } = source;
    const [section] = await createSections(media, { ...options, start, end, name: names[i], subtitleTracks: [] });
    placed.push({ media, section, path: paths[i] });
  }
  return writeAll(placed, { ...options, makeIndex: true });
}

import { basename, dirname, join } from 'node:path';
import { stemOf } from '../../core/file-names.ts';
import { DoukiError } from '../../core/errors.ts';
import type { Section } from '../../core/format/types.ts';
import { extensionOf, MEDIA_NAME, SUBTITLE_NAME } from '../files/names.ts';
import { namesFolder } from '../files/read.ts';
import { checkWritable, type OutputFile, type WriteOptions } from '../files/write.ts';
import { defaultLibrary } from '../files/library/default-library.ts';
import { sectionPaths, writeSections } from '../files/library/save-sections.ts';
import { type CreateOptions, createSections } from './create-sections.ts';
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

/** The whole of `douki create`: makes the sections, and writes them with their index and editing kit. */
export async function createFiles(media: string, options: CreateFilesOptions): Promise<CreatedFile[]> {
  const { file, folder, name } = await destinationOf(media, options);
  if (file) await checkWritable([file], options);
  const sections = await createSections(media, { ...options, name });
  const names = sections.map((section) => section.name);
  const paths = folder === undefined ? [file] : sectionPaths(names, folder);

  const created: CreatedFile[] = [];
  const companions: OutputFile[] = [];
  for (const [i, section] of sections.entries()) {
    const path = paths[i];
    created.push({ path, section: { ...section, tracks: withLabels(section.tracks, options) } });
    if (section.tracks.length > 0 || !options.kit) continue;
    // In a folder of its own, the clip cannot take the name of the media.
    const kitFolder = join(options.output ? dirname(path) : '.', `${stemOf(basename(path))}-kit`);
    const { files, template } = await editingKit(media, section, kitFolder, options);
    created[i].kit = { folder: kitFolder, template };
    companions.push(...files);
  }
  await writeSections(created, { ...options, makeIndex: folder !== undefined, companions });
  return created;
}

import { dirname, join } from 'node:path';
import { writeDouki } from '../../../core/format/douki-writer.ts';
import type { Section } from '../../../core/format/types.ts';
import { nameDispenser } from '../names.ts';
import { type OutputFile, writeFiles, type WriteOptions } from '../write.ts';
import type { JobOptions } from '../../job.ts';
import { updateIndex } from './folder-index.ts';

export type SaveOptions = WriteOptions & JobOptions;

/** Where sections of these names go in a library's folder. */
export function sectionPaths(names: readonly string[], folder: string): string[] {
  const dispense = nameDispenser();
  return names.map((name) => join(folder, dispense(name, '.douki')));
}

/** Writes sections and any files that go with them, all or none, and keeps the index of their folder true. */
export async function writeSections(
  sections: readonly { path: string; section: Section }[],
  { makeIndex, companions = [], ...options }: SaveOptions & { makeIndex: boolean; companions?: OutputFile[] },
): Promise<void> {
  if (sections.length === 0) return;
  const files = sections.map(({ path, section }) => {
    options.onProgress?.({ label: `Compressing ${section.name}` });
    return { path, content: writeDouki(section) };
  });
  options.signal?.throwIfAborted();
  await writeFiles([...files, ...companions], options);
  await updateIndex(dirname(sections[0].path), sections, { ...options, create: makeIndex });
}

/** Writes each section into `folder` as `NAME.douki`, and lists it in the folder's `douki.json`. Returns the paths. */
export async function saveSections(
  sections: readonly Section[],
  folder: string,
  options: SaveOptions = {},
): Promise<string[]> {
  const names = sections.map(({ name }) => name);
  const paths = sectionPaths(names, folder);
  const placed = sections.map((section, i) => ({ path: paths[i], section }));
  await writeSections(placed, { ...options, makeIndex: true });
  return paths;
}

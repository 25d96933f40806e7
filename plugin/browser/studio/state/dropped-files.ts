// The files of a drop, with those of its folders, and what kind of file each is.
import { seasonEntries } from '../../../core/subtitles/archives/unpack.ts';
import { zipEntries } from '../../../core/subtitles/archives/zip.ts';
import { MAX_BYTES } from '../../../core/subtitles/limits.ts';
import { toDoukiError } from '../../../core/util/errors.ts';
import { byName, fileNameOf, MEDIA_NAME } from '../../../core/util/file-names.ts';
import { namePattern, SUBTITLE_EXTENSIONS } from '../../../core/subtitles/extensions.ts';
import { notifyError } from './activity.ts';

/** The first kind that has an extension takes it: a ZIP is a library unless `holdsSubtitles` says otherwise. */
const EXTENSIONS = {
  library: ['douki', 'json', 'zip'],
  subtitles: SUBTITLE_EXTENSIONS,
  font: ['ttf', 'otf', 'ttc', 'otc', 'woff', 'woff2'],
};

type NamedKind = keyof typeof EXTENSIONS;
export type Kind = NamedKind | 'media' | 'other';

/** For a file input's `accept`. */
export const accept = (...kinds: NamedKind[]) =>
  kinds.flatMap((kind) => EXTENSIONS[kind].map((end) => `.${end}`)).join();

const paths = new WeakMap<File, string>();
/** The files that came out of a season's ZIP. */
export const unzipped = new WeakSet<File>();

/** A file's name, after the folders that it was given in. */
export const pathOf = (file: File) => paths.get(file) ?? (file.webkitRelativePath || file.name);
export const folderOf = (file: File) => pathOf(file).slice(0, -file.name.length);

const byPath = (a: File, b: File) => byName(pathOf(a), pathOf(b));

function kindOf(file: File): Kind {
  const { name, type } = file;
  // Such as the `._NAME.mkv` that macOS leaves beside each file on a foreign disk.
  if (folderOf(file) && name.startsWith('.')) return 'other';
  const extension = name.slice(name.lastIndexOf('.') + 1).toLowerCase();
  const named = (Object.keys(EXTENSIONS) as NamedKind[]).find((kind) => EXTENSIONS[kind].includes(extension));
  return named ?? (MEDIA_NAME.test(name) || /^(audio|video)\//.test(type) ? 'media' : 'other');
}

/** A season's ZIP stands for the files in it, as a folder does. */
async function filesFor(file: File): Promise<File[]> {
  try {
    const season = await seasonIn(file);
    for (const [path, member] of season ?? []) {
      paths.set(member, `${pathOf(file)}/${path}`);
      unzipped.add(member);
    }
    return season ? [...season.values()] : [file];
  } catch (error) {
    notifyError(toDoukiError(error, 'corrupt', file.name));
    return [];
  }
}

export async function sortByKind(files: File[]): Promise<Record<Kind, File[]>> {
  const sorted: Record<Kind, File[]> = { media: [], subtitles: [], font: [], library: [], other: [] };
  for (const file of files) {
    if (await holdsSubtitles(file)) sorted.subtitles.push(...(await filesFor(file)));
    else sorted[kindOf(file)].push(file);
  }
  // A video may have any name, so one unknown file is given a try where it can be the only one.
  const mayBeMedia = !sorted.media.length && sorted.other.length === 1 && !folderOf(sorted.other[0]);
  if (mayBeMedia) sorted.media = sorted.other.splice(0);
  sorted.media.sort(byPath);
  return sorted;
}

export interface Drop {
  files: File[];
  /** The paths of what the browser would not open. */
  unreadable: string[];
}

/** It must be called during the `drop` event, after which the browser empties `transfer`. */
export async function readDrop(transfer: DataTransfer): Promise<Drop> {
  const drop: Drop = { files: [], unreadable: [] };
  const folders: FileSystemEntry[] = [];
  for (const item of transfer.items) {
    const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()];
    if (entry?.isDirectory) folders.push(entry);
    else if (file) drop.files.push(file);
  }
  for (const folder of folders) await walk(folder, drop);
  return drop;
}

async function walk(entry: FileSystemEntry, drop: Drop): Promise<void> {
  const path = entry.fullPath.slice(1);
  try {
    if (entry.isFile) {
      const file = await new Promise<File>((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject));
      paths.set(file, path);
      drop.files.push(file);
      return;
    }
    const reader = (entry as FileSystemDirectoryEntry).createReader();
    // Chromium lists a hundred at a time.
    const readSome = () => new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
    for (let some = await readSome(); some.length; some = await readSome()) {
      for (const child of some) await walk(child, drop);
    }
  } catch {
    drop.unreadable.push(path);
  }
}

// ZIP and JSON are the names of libraries, but subtitles come as both.

const SUBTITLE_NAME = namePattern(SUBTITLE_EXTENSIONS);
/** Enough to reach the first key of YouTube's captions. */
const OPENING_BYTES = 4096;

/** Whether a file that is named as a library is a ZIP of subtitles, or YouTube's captions. */
async function holdsSubtitles(file: File): Promise<boolean> {
  try {
    if (/\.json$/i.test(file.name)) return /"(wireMagic|tStartMs)"/.test(await file.slice(0, OPENING_BYTES).text());
    if (!/\.zip$/i.test(file.name) || file.size > MAX_BYTES) return false;
    const names = zipEntries(new Uint8Array(await file.arrayBuffer())).map(({ name }) => name);
    return names.some((name) => SUBTITLE_NAME.test(name)) && !names.some((name) => /\.douki$/i.test(name));
  } catch {
    // It is opened as a library next, which says what is wrong with it.
    return false;
  }
}

/** The files of a ZIP of several episodes' subtitles, by their paths in it. */
async function seasonIn(zip: File): Promise<Map<string, File> | undefined> {
  const entries = seasonEntries(new Uint8Array(await zip.arrayBuffer()));
  let left = MAX_BYTES;
  const unpacked = entries?.map(({ name, read }) => {
    const bytes = read(left);
    left -= bytes.length;
    return [name, new File([bytes.slice()], fileNameOf(name))] as const;
  });
  return unpacked && new Map(unpacked);
}

// The libraries that the Apply view searches for.
import { computed, effect, signal } from '@preact/signals';
import { DoukiError } from '../../../core/errors.ts';
import { groupSections } from '../../../core/library/group-sections.ts';
import { heldFile, sectionFilesOf } from '../../../core/library/section-files.ts';
import type { LibraryReader, SectionFile } from '../../../core/library/types.ts';
import { runJob } from '../jobs/run-job.ts';
import { notifyWarnings, perform } from './activity.ts';
import { derived } from './derived.ts';
import { finish } from './finish.ts';
import { request } from './http.ts';
import { allDrafts } from './make.ts';
import { heardOf, tracksOf } from './project.ts';
import { revision, server } from './server.ts';
import { view } from './view.ts';

export interface Library {
  id: string;
  label: string;
  files: SectionFile[];
}

export const added = signal<Library[]>([]);
export const switchedOff = signal<string[]>([]);

/** Follows the Make view only while Apply is showing, so that no search starts behind an edit. */
const own = signal<SectionFile[]>([]);
effect(() => {
  if (view.value !== 'apply') return;
  own.value = allDrafts.value.flatMap(({ project, draft }) => {
    const heard = heardOf(draft, project);
    if (!heard || 'problem' in heard) return [];
    const { fingerprint, duration } = heard;
    const languages = tracksOf(draft, project).map(({ language }) => language);
    const read = (signal?: AbortSignal) => finish({ project, draft }, { signal });
    return { name: draft.name, duration, fingerprint, languages, location: draft.id, read };
  });
});

const servedRevision = signal<number | undefined>(undefined);
effect(() => {
  if (view.value === 'apply') servedRevision.value = revision.value;
});

export const served = derived(() => {
  const url = server.value?.library;
  return url && servedRevision.value !== undefined ? (signal) => filesAt(url, signal) : undefined;
});

export const libraries = computed<Library[]>(() => {
  const builtIn = [
    { id: 'own', label: 'My sections', files: own.value },
    { id: 'served', label: server.value?.name ?? '', files: served.outcome.value.value ?? [] },
  ];
  return [...builtIn.filter(({ files }) => files.length), ...added.value];
});

/** The sections of the libraries that are on. Their subtitles and fonts are read only if they are found. */
export const entries = computed(() =>
  groupSections(libraries.value.flatMap(({ id, files }) => (switchedOff.value.includes(id) ? [] : files))),
);

const reader: LibraryReader = {
  read: async (location, signal) => new Uint8Array(await (await request(location, { signal }, location)).arrayBuffer()),
  async open(location, signal) {
    const response = await request(location, { signal }, location);
    const { contents, warnings } = await runJob('unpack', { file: await response.blob(), name: location }, { signal });
    notifyWarnings('Not all of the library could be read', warnings);
    return { url: response.redirected ? response.url : location, contents };
  },
};

async function filesAt(url: string, signal: AbortSignal): Promise<SectionFile[]> {
  const { files, errors } = sectionFilesOf(url, await reader.open(url, signal), reader);
  notifyWarnings(
    'Not all of the library could be read',
    errors.map(({ message }) => message),
  );
  return files;
}

function add(library: Library): void {
  added.value = [...added.value.filter(({ id }) => id !== library.id), library];
  switchLibrary(library.id, true);
}

export function removeLibrary(id: string): void {
  added.value = added.value.filter((library) => library.id !== id);
}

export function switchLibrary(id: string, isOn: boolean): void {
  switchedOff.value = [...switchedOff.value.filter((other) => other !== id), ...(isOn ? [] : [id])];
}

export function addLibraryUrl(url: string, label = url): Promise<void> {
  return perform(`Loading ${label}`, async ({ signal }) => add({ id: url, label, files: await filesAt(url, signal) }));
}

/** `.douki` files and ZIPs of them, dropped together, make one library. A bad one does not stop the rest. */
export async function addLibraryFiles(files: File[]): Promise<void> {
  const held: SectionFile[] = [];
  for (const file of files) {
    await perform(`Reading ${file.name}`, async (task) => {
      const found = await runJob('unpack', { file, name: file.name }, task);
      notifyWarnings(file.name, found.warnings);
      const sections = found.contents.filter((content) => content.kind === 'section');
      held.push(...sections.map(({ section }) => heldFile(section, file.name)));
      if (files.length > 1 || sections.length || found.warnings.length) return;
      const reason = 'an index only lists sections. Drop the .douki files beside it, or give its URL';
      throw new DoukiError('invalid-argument', reason, { url: file.name });
    });
  }
  if (!held.length) return;
  const label = files.length > 1 ? `${files[0].name} and ${files.length - 1} more` : files[0].name;
  add({ id: `files ${label}`, label, files: held });
}

// The libraries that the Apply view searches for.
import { computed, effect, signal } from '@preact/signals';
import { DoukiError } from '../../../core/errors.ts';
import { uniqueName } from '../../../core/format/library-index.ts';
import type { Section } from '../../../core/format/types.ts';
import type { MatchableSection } from '../../../core/match/types.ts';
import { runJob } from '../jobs/run-job.ts';
import { notifyWarnings, perform } from './activity.ts';
import { derived } from './derived.ts';
import { finish } from './finish.ts';
import { fetchBlob } from './http.ts';
import { allDrafts } from './make.ts';
import { heardOf } from './project.ts';
import { revision, server } from './server.ts';
import { view } from './view.ts';

/** A section that can be matched. Its subtitles and fonts are loaded only if it is found. */
export interface Entry extends MatchableSection {
  load(signal: AbortSignal): Promise<Section>;
}

export interface Library {
  id: string;
  label: string;
  entries: Entry[];
}

export const added = signal<Library[]>([]);
export const switchedOff = signal<string[]>([]);

/** Follows the Make view only while Apply is showing, so that no search starts behind an edit. */
const own = signal<Entry[]>([]);
effect(() => {
  if (view.value !== 'apply') return;
  own.value = allDrafts.value.flatMap(({ project, draft }) => {
    const heard = heardOf(draft, project);
    if (!heard || 'problem' in heard) return [];
    const { fingerprint, duration } = heard;
    return { name: draft.name, duration, fingerprint, load: (signal) => finish({ project, draft }, { signal }) };
  });
});

const servedRevision = signal<number | undefined>(undefined);
effect(() => {
  if (view.value === 'apply') servedRevision.value = revision.value;
});

export const served = derived(() => {
  const url = server.value?.library;
  return url && servedRevision.value !== undefined ? (signal) => entriesAt(url, signal) : undefined;
});

export const libraries = computed<Library[]>(() => {
  const builtIn = [
    { id: 'own', label: 'My sections', entries: own.value },
    { id: 'served', label: server.value?.name ?? '', entries: served.outcome.value.value ?? [] },
  ];
  return [...builtIn.filter(({ entries }) => entries.length), ...added.value];
});

/** The sections of the libraries that are on. Where two hold the same audio, as after a save, the first is used. */
export const entries = computed(() => {
  const chosen = new Map<string, Entry>();
  for (const library of libraries.value.filter(({ id }) => !switchedOff.value.includes(id))) {
    for (const entry of library.entries) {
      const namesake = chosen.get(entry.name)?.fingerprint.codes;
      const { codes } = entry.fingerprint;
      if (namesake?.length === codes.length && namesake.every((code, i) => code === codes[i])) continue;
      const name = uniqueName(entry.name, chosen);
      chosen.set(name, { ...entry, name });
    }
  }
  return [...chosen.values()];
});

function entryOf(section: Section): Entry {
  const { name, duration, fingerprint } = section;
  return { name, duration, fingerprint, load: async () => section };
}

async function unpackUrl(url: string, signal: AbortSignal) {
  return runJob('unpack', { file: await fetchBlob(url, signal), name: url }, { signal });
}

async function entriesAt(url: string, signal: AbortSignal): Promise<Entry[]> {
  const { sections, entries, warnings } = await unpackUrl(url, signal);
  notifyWarnings('Not all of the library could be read', warnings);
  const listed = entries.map(({ name, duration, fingerprint, url: path }): Entry => {
    let loaded: Section | undefined;
    const load = async (signal: AbortSignal) => {
      const sectionUrl = new URL(path, url).href;
      loaded ??= (await unpackUrl(sectionUrl, signal)).sections.at(0);
      if (!loaded) throw new DoukiError('not-douki', 'this is not a .douki file', { url: sectionUrl });
      return loaded;
    };
    return { name, duration, fingerprint, load };
  });
  return [...sections.map(entryOf), ...listed];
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
  return perform(`Loading ${label}`, async ({ signal }) =>
    add({ id: url, label, entries: await entriesAt(url, signal) }),
  );
}

/** `.douki` files and ZIPs of them, dropped together, make one library. A bad one does not stop the rest. */
export async function addLibraryFiles(files: File[]): Promise<void> {
  const sections: Section[] = [];
  for (const file of files) {
    await perform(`Reading ${file.name}`, async (task) => {
      const found = await runJob('unpack', { file, name: file.name }, task);
      notifyWarnings(file.name, found.warnings);
      sections.push(...found.sections);
      if (files.length > 1 || found.sections.length || found.warnings.length) return;
      const reason = 'an index only lists sections. Drop the .douki files beside it, or give its URL';
      throw new DoukiError('invalid-argument', reason, { url: file.name });
    });
  }
  if (!sections.length) return;
  const label = files.length > 1 ? `${files[0].name} and ${files.length - 1} more` : files[0].name;
  add({ id: `files ${label}`, label, entries: sections.map(entryOf) });
}

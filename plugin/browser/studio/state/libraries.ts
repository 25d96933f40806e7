// The libraries that the Apply view searches for.
import { computed, effect, signal } from '@preact/signals';
import { DoukiError, toDoukiError } from '../../../core/util/errors.ts';
import { uniqueName } from '../../../core/format/library-index.ts';
import type { Section } from '../../../core/format/types.ts';
import { sameFingerprint } from '../../../core/library/fingerprint-map.ts';
import { groupSections } from '../../../core/library/group-sections.ts';
import { heldFile, sectionFilesOf } from '../../../core/library/section-files.ts';
import type { CatalogueSource, LibraryReader, SectionFile } from '../../../core/library/types.ts';
import { runJob } from '../jobs/run-job.ts';
import { isCancelled, notifyUnused, notifyWarnings, perform, track, type TaskContext } from './activity.ts';
import { derived } from './derived.ts';
import { finish } from './finish.ts';
import { request } from '../http.ts';
import { forgetLibrary, storedLibraries, storeLibrary, storeSwitches, type StoredLibrary } from './library-storage.ts';
import { allDrafts, openMedia } from './make.ts';
import { heardOf, newId, tracksOf } from './project.ts';
import { revision, server } from './server.ts';
import { view } from './view.ts';

export interface Library {
  id: string;
  label: string;
  files: SectionFile[];
  /** Where there are more, to be found by ear. */
  catalogues?: CatalogueSource[];
  /** Why one that was added on an earlier visit could not be loaded on this one. */
  failure?: { error: DoukiError; retry(): void };
}

type Contents = Pick<Library, 'files' | 'catalogues'>;

const isLoaded = ({ files, catalogues }: Contents) => files.length > 0 || !!catalogues?.length;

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

/** The person's own sections that cannot be looked for, and why. */
export const unusable = computed(() =>
  allDrafts.value.flatMap(({ project, draft }) => {
    const heard = heardOf(draft, project);
    if (heard) return 'problem' in heard ? `${draft.name} cannot be looked for: ${heard.problem}.` : [];
    return openMedia.value[project.id] ? [] : `${draft.name} is not finished: open ${project.source.name} in Make.`;
  }),
);

const servedRevision = signal<number | undefined>(undefined);
effect(() => {
  if (view.value === 'apply') servedRevision.value = revision.value;
});

export const served = derived(() => {
  const url = server.value?.library;
  return url && servedRevision.value !== undefined ? (signal) => contentsAt(url, signal) : undefined;
});

export const libraries = computed<Library[]>(() => {
  const builtIn: Library[] = [
    { id: 'own', label: 'My sections', files: own.value },
    { id: 'served', label: server.value?.name ?? '', files: [], ...served.outcome.value.value },
  ];
  return [...builtIn.filter(isLoaded), ...added.value];
});

const inUse = computed(() => libraries.value.filter(({ id }) => !switchedOff.value.includes(id)));

/** The sections of the libraries that are on. Their subtitles and fonts are read only if they are found. */
export const entries = computed(() => groupSections(inUse.value.flatMap(({ files }) => files)));

export const catalogues = computed(() => inUse.value.flatMap(({ catalogues }) => catalogues ?? []));

const reader: LibraryReader = {
  read: async (location, signal) => new Uint8Array(await (await request(location, { signal }, location)).arrayBuffer()),
  async open(location, signal) {
    const response = await request(location, { signal }, location);
    const { contents, warnings } = await runJob('unpack', { file: await response.blob(), name: location }, { signal });
    notifyWarnings('Not all of the library could be read', warnings);
    return { url: response.redirected ? response.url : location, contents };
  },
};

async function contentsAt(url: string, signal: AbortSignal): Promise<Contents> {
  const { files, catalogues, errors } = sectionFilesOf(url, await reader.open(url, signal), reader);
  notifyWarnings(
    'Not all of the library could be read',
    errors.map(({ message }) => message),
  );
  return { files, catalogues };
}

/** Puts a library in the list, in place of the one with its id. */
function put(library: Library): void {
  const isKnown = added.value.some(({ id }) => id === library.id);
  added.value = isKnown
    ? added.value.map((other) => (other.id === library.id ? library : other))
    : [...added.value, library];
}

async function add(stored: StoredLibrary, contents: Contents): Promise<void> {
  put({ id: stored.id, label: stored.label, ...contents });
  switchLibrary(stored.id, true);
  await storeLibrary(stored);
}

export function removeLibrary(id: string): void {
  added.value = added.value.filter((library) => library.id !== id);
  switchLibrary(id, true);
  void forgetLibrary(id);
}

export function switchLibrary(id: string, isOn: boolean): void {
  if (isOn !== switchedOff.value.includes(id)) return;
  switchedOff.value = isOn ? switchedOff.value.filter((other) => other !== id) : [...switchedOff.value, id];
  void storeSwitches(switchedOff.value);
}

export function addLibraryUrl(url: string, label = url): Promise<void> {
  return perform(`Loading ${label}`, async ({ signal }) => {
    await restoreLibraries();
    await add({ id: url, label, addedAt: Date.now(), url }, await contentsAt(url, signal));
  });
}

/** The sections in a `.douki` file or a ZIP of them. An index has none. */
export async function sectionsIn(file: File, task: TaskContext): Promise<Section[]> {
  const { contents, warnings } = await runJob('unpack', { file, name: file.name }, task);
  notifyWarnings(file.name, warnings);
  return contents.flatMap((content) => (content.kind === 'section' ? content.section : []));
}

/** `.douki` files and ZIPs of them, dropped together, make one library. A bad one does not stop the rest. */
export async function addLibraryFiles(dropped: File[]): Promise<void> {
  const held: SectionFile[] = [];
  const files: { name: string; bytes: ArrayBuffer }[] = [];
  const empty: File[] = [];
  for (const file of dropped) {
    await perform(`Reading ${file.name}`, async (task) => {
      const sections = await sectionsIn(file, task);
      if (!sections.length) return empty.push(file);
      files.push({ name: file.name, bytes: await file.arrayBuffer() });
      return held.push(...sections.map((section) => heldFile(section, file.name)));
    });
  }
  const advice = held.length
    ? 'the sections themselves were read'
    : 'drop the .douki files, or give the URL of an index or a catalogue';
  notifyUnused(empty, `there is no section in it; ${advice}`);
  if (!held.length) return;

  await restoreLibraries();
  const name = files.length > 1 ? `${files[0].name} and ${files.length - 1} more` : files[0].name;
  // Every show has an `opening.douki`, so only a file with the same sounds is a new version of an earlier one.
  const isRenewed = (old: SectionFile) =>
    held.some(
      ({ location, fingerprint }) => location === old.location && sameFingerprint(fingerprint, old.fingerprint),
    );
  const earlier = added.value.find(({ files }) => files.length && files.every(isRenewed));
  const label = uniqueName(name, new Set(added.value.filter((other) => other !== earlier).map(({ label }) => label)));
  await add({ id: earlier?.id ?? newId(), label, addedAt: Date.now(), files }, { files: held });
}

async function load(stored: StoredLibrary): Promise<void> {
  const { id, label } = stored;
  const read = async (task: TaskContext) => {
    if ('url' in stored) return contentsAt(stored.url, task.signal);
    const files: SectionFile[] = [];
    for (const { name, bytes } of stored.files) {
      for (const section of await sectionsIn(new File([bytes], name), task)) files.push(heldFile(section, name));
    }
    return { files };
  };
  const loaded = await track(`Loading ${label}`, read).then(
    (contents) => contents,
    (cause) => {
      const error = isCancelled(cause)
        ? new DoukiError('io', 'it was not loaded', { url: label })
        : toDoukiError(cause);
      return { files: [], failure: { error, retry: () => void load(stored) } };
    },
  );
  // Unless it was removed or added anew meanwhile.
  if (added.value.some((other) => other.id === id && !isLoaded(other))) put({ id, label, ...loaded });
}

let restoring: Promise<void> | undefined;

/** Lists the libraries of earlier visits, once, and begins to load them. */
function restoreLibraries(): Promise<void> {
  return (restoring ??= storedLibraries().then((stored) => {
    switchedOff.value = [...stored.switchedOff, ...switchedOff.value];
    added.value = stored.libraries.map(({ id, label }) => ({ id, label, files: [] }));
    for (const library of stored.libraries) void load(library);
  }));
}

// No host is contacted, and no file unpacked, for someone who does not come to Apply.
effect(() => {
  if (view.value === 'apply') void restoreLibraries();
});

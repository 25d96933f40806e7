// Projects are kept in IndexedDB, one record for each field, so that a trim does not write the fonts again.
import { effect, signal } from '@preact/signals';
import { createStore, delMany, entries, setMany } from 'idb-keyval';
import { notify } from './activity.ts';
import type { Project } from './project.ts';

/** The version of a stored project. One of another version is left as it is, for the release that can read it. */
const VERSION = 1;
const FIELDS = ['source', 'audioTrack', 'waveform', 'tracks', 'fonts', 'drafts', 'original'] as const;

type Key = [id: string, field: string];

export const projects = signal<Project[]>([]);
export const saveState = signal<'saved' | 'saving' | 'failed'>('saved');

const store = createStore('douki-studio', 'projects');
let stored = new Map<string, Project>();
let isSaving = false;

/** Loads the projects, and from then on saves every change. */
export async function restoreProjects(): Promise<void> {
  try {
    const records = new Map<string, Record<string, unknown>>();
    for (const [[id, field], value] of await entries<Key>(store)) {
      records.set(id, { ...records.get(id), id, [field]: value });
    }
    const readable = [...records.values()].filter(({ version }) => version === VERSION) as unknown as Project[];
    if (readable.length < records.size) {
      notify('warning', 'Some work was saved by a newer studio. It is kept, but cannot be shown here.');
    }
    stored = new Map(readable.map((project) => [project.id, project]));
    projects.value = readable;
  } catch {
    saveState.value = 'failed';
  }
  effect(() => void save(projects.value));
}

async function save(current: Project[]): Promise<void> {
  const { changed, removed } = differences(current);
  if (isSaving || changed.length + removed.length === 0) return;
  isSaving = true;
  saveState.value = 'saving';
  try {
    await Promise.all([setMany(changed, store), delMany(removed, store)]);
    stored = new Map(current.map((project) => [project.id, project]));
    saveState.value = 'saved';
  } catch {
    saveState.value = 'failed';
  }
  isSaving = false;
  if (projects.peek() !== current) await save(projects.peek());
}

function differences(current: Project[]): { changed: [Key, unknown][]; removed: Key[] } {
  const changed: [Key, unknown][] = [];
  for (const project of current) {
    const before = stored.get(project.id);
    if (!before) changed.push([[project.id, 'version'], VERSION]);
    for (const field of FIELDS) {
      if (before ? before[field] !== project[field] : field in project)
        changed.push([[project.id, field], project[field]]);
    }
  }
  const gone = [...stored.keys()].filter((id) => !current.some((project) => project.id === id));
  return { changed, removed: gone.flatMap((id) => ['version', ...FIELDS].map((field): Key => [id, field])) };
}

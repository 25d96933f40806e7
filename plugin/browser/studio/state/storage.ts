// Projects are kept in IndexedDB, one record for each field, so that a trim does not write the fonts again. Every tab
// shows the same projects: a save first takes in what the others have stored, in the same transaction, and then tells them.
import { batch, effect, signal } from '@preact/signals';
import { createStore, promisifyRequest } from 'idb-keyval';
import { notify } from './activity.ts';
import { mergeProjects } from './merge-projects.ts';
import { fromVersion1 } from './migrate-project.ts';
import { newId, type Project } from './project.ts';

/** The version of a stored project. One of a later version is left as it is, for the release that can read it. */
const VERSION = 2;
const FIELDS = ['source', 'audioTrack', 'waveform', 'tracks', 'fonts', 'drafts', 'original'] as const;
const DATABASE = 'douki-studio';

type Field = (typeof FIELDS)[number];

interface Stored {
  project: Project;
  /** For each field, a value that is new at each write of it. Version 1 has none. */
  stamps?: Partial<Record<Field, string>>;
}

export const projects = signal<Project[]>([]);
export const saveState = signal<'saved' | 'saving' | 'failed'>('saved');

const withStore = createStore(DATABASE, 'projects');
const otherTabs = new BroadcastChannel(DATABASE);
/** What the database held when it was last read or written, by id. */
let stored = new Map<string, Stored>();
const unreadable = new Set<string>();
let beforeIncoming: (next: Project[]) => void;

/** Loads the projects, and from then on saves every change. `onIncoming` is called just before another tab's show. */
export async function restoreProjects(onIncoming: (next: Project[]) => void): Promise<void> {
  beforeIncoming = onIncoming;
  await synchronise();
  effect(() => void (isUnsaved(projects.value) && synchronise()));
  otherTabs.onmessage = synchronise;
  // A page that was frozen, or kept for the Back button, may have missed a message.
  document.addEventListener('visibilitychange', () => document.hidden || synchronise());
}

const isUnsaved = (current: Project[]) =>
  current.length !== stored.size || current.some((project) => stored.get(project.id)?.project !== project);

let isRunning = false;
let isAskedAgain = false;

async function synchronise(): Promise<void> {
  if (isUnsaved(projects.peek()) && saveState.peek() === 'saved') saveState.value = 'saving';
  isAskedAgain = isRunning;
  if (isRunning) return;
  isRunning = true;
  const hasFailed = await withStore('readwrite', exchange).then(
    () => false,
    () => true,
  );
  isRunning = false;
  saveState.value = hasFailed ? 'failed' : isUnsaved(projects.peek()) ? 'saving' : 'saved';
  if (isAskedAgain) await synchronise();
}

async function exchange(store: IDBObjectStore): Promise<void> {
  const theirs = await readAll(store);
  // Nothing is awaited from here to the writes, so no edit can come between.
  const merged = mergeAll(projects.peek(), theirs);
  stored = theirs;
  const isIncoming = merged.length !== projects.peek().length || merged.some((one, i) => one !== projects.peek()[i]);
  if (isIncoming) {
    batch(() => {
      beforeIncoming(merged);
      projects.value = merged;
    });
  }
  if (!isUnsaved(merged)) return;
  const written = new Map(merged.map((project) => [project.id, write(store, project, theirs.get(project.id))]));
  for (const id of [...theirs.keys()].filter((id) => !written.has(id))) {
    for (const record of ['version', 'stamps', ...FIELDS]) store.delete([id, record]);
  }
  await promisifyRequest(store.transaction);
  stored = written;
  otherTabs.postMessage('saved');
}

/** Only the fields that another tab has written since are read again. */
async function readAll(store: IDBObjectStore): Promise<Map<string, Stored>> {
  const keys = (await promisifyRequest(store.getAllKeys())) as [id: string, record: string][];
  const all = new Map<string, Stored>();
  for (const [id] of keys.filter(([, record]) => record === 'version')) {
    const read = (record: string) => promisifyRequest(store.get([id, record]));
    const [version, stamps] = await Promise.all([read('version'), read('stamps')]);
    if (version !== 1 && version !== VERSION) {
      if (!unreadable.size)
        notify('warning', 'Some work was saved by a newer studio. It is kept, but cannot be shown here.');
      unreadable.add(id);
      continue;
    }
    const known = stored.get(id);
    const stale = FIELDS.filter((field) => !known || known.stamps?.[field] !== stamps?.[field]);
    const fields = await Promise.all(stale.map(async (field) => [field, await read(field)]));
    const project: Project = { ...known?.project, id, ...Object.fromEntries(fields) };
    all.set(id, known && !stale.length ? known : { project: version === 1 ? fromVersion1(project) : project, stamps });
  }
  return all;
}

/** A project that one tab removed goes, unless the other has changed it meanwhile. */
function mergeAll(ours: Project[], theirs: Map<string, Stored>): Project[] {
  const ids = new Set([...ours.map(({ id }) => id), ...theirs.keys()]);
  return [...ids].flatMap((id) => {
    const [base, our, their] = [stored.get(id)?.project, ours.find((one) => one.id === id), theirs.get(id)?.project];
    if (their === base) return our ?? [];
    if (our === base || !our || !their || !base) return (our === base ? their : (our ?? their)) ?? [];
    const { project, setAside } = mergeProjects(base, our, their);
    for (const { label } of setAside) {
      notify('error', `Another tab changed the same lines. Yours stand, and “${label}” is kept under Subtitles.`);
    }
    return project;
  });
}

function write(store: IDBObjectStore, project: Project, before: Stored | undefined): Stored {
  if (before?.project === project) return before;
  const stamps = { ...before?.stamps };
  for (const field of FIELDS.filter((field) => !before?.stamps || before.project[field] !== project[field])) {
    store.put(project[field], [project.id, field]);
    stamps[field] = newId();
  }
  store.put(stamps, [project.id, 'stamps']);
  store.put(VERSION, [project.id, 'version']);
  return { project, stamps };
}

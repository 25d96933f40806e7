// What a person can do in the Make view.
import { batch, computed, signal } from '@preact/signals';
import { stemOf } from '../../../core/util/file-names.ts';
import type { Font } from '../../../core/format/types.ts';
import type { TimeRange } from '../../../core/time/ranges.ts';
import type { MediaTrack } from '../jobs/types.ts';
import { notify } from './activity.ts';
import { Opener, type Media } from './media.ts';
import { choiceForSong, fitRange, newDraft, newId, withTracks, type Draft, type Project } from './project.ts';
import { projects } from './storage.ts';

/** Seconds: the usual length of an opening. */
const NEW_DRAFT_DURATION = 90;

export const opener = new Opener();
/** The open file of each project, by its id. After a reload there is none until the person gives it again. */
export const openMedia = signal<Record<string, Media | undefined>>({});
export const chosenProject = signal<string | undefined>(undefined);
export const chosenDraft = signal<string | undefined>(undefined);

export const project = computed(
  () => projects.value.find(({ id }) => id === chosenProject.value) ?? projects.value.at(-1),
);
export const media = computed(() => project.value && openMedia.value[project.value.id]);
export const drafts = computed(() => project.value?.drafts.toSorted((a, b) => a.start - b.start) ?? []);
export const draft = computed(() => drafts.value.find(({ id }) => id === chosenDraft.value) ?? drafts.value.at(0));

/** Every section of every project: the person's own library. */
export const allDrafts = computed(() =>
  projects.value.flatMap((project) =>
    project.drafts.toSorted((a, b) => a.start - b.start).map((draft) => ({ project, draft })),
  ),
);

const namesTaken = () => new Set(allDrafts.value.map(({ draft }) => draft.name));

export function updateProject(id: string, change: (project: Project) => Partial<Project>): void {
  projects.value = projects.value.map((other) => (other.id === id ? { ...other, ...change(other) } : other));
}

function edit(change: (project: Project) => Partial<Project>): void {
  if (project.value) updateProject(project.value.id, change);
}

export function updateDraft(id: string, change: Partial<Draft>): void {
  const owner = allDrafts.value.find(({ draft }) => draft.id === id)?.project;
  if (!owner) return;
  updateProject(owner.id, ({ drafts }) => ({
    drafts: drafts.map((other) => (other.id === id ? { ...other, ...change } : other)),
  }));
}

/** Opens a file in the project that it belongs to, or in a new one. False if it could not be opened. */
export async function openFile(file: File): Promise<boolean> {
  let opened = await opener.open(file);
  if (!opened) return false;
  const { duration } = opened;
  const known = projects.value.find(
    ({ source, original }) => !original && source.size === file.size && source.duration === duration,
  );
  if (known && known.audioTrack !== opened.audioTrack) {
    opened = (await opener.switchAudio(opened, known.audioTrack)) ?? opened;
  }
  const { id } = known ?? createProject(opened);
  attach(id, opened);
  return true;
}

function createProject({ file, duration, audioTrack, tracks, likeliest, fonts, videoCodec }: Media): Project {
  const source = { name: file.name, size: file.size, duration };
  let created: Project = { id: newId(), source, audioTrack, waveform: undefined, tracks: [], fonts, drafts: [] };
  // Of two tracks in one language, a player shows the first.
  const ranked = tracks.toSorted((a, b) => likeliest.indexOf(a.id) - likeliest.indexOf(b.id));
  created = withTracks(created, ranked, namesTaken());
  // An audio file is nearly always the song itself.
  if (!videoCodec && !created.drafts.length) {
    created.drafts = [newDraft(stemOf(file.name), { start: 0, end: duration }, created, namesTaken())];
  }
  projects.value = [...projects.value, created];
  return created;
}

function attach(id: string, opened: Media): void {
  const { audioTrack } = opened;
  batch(() => {
    updateProject(id, (before) => (before.audioTrack === audioTrack ? {} : { audioTrack, waveform: undefined }));
    openMedia.value = { ...openMedia.value, [id]: opened };
    chosenProject.value = id;
  });
}

export async function switchAudio(audioTrack: number): Promise<void> {
  const id = project.value?.id;
  const switched = media.value && (await opener.switchAudio(media.value, audioTrack));
  if (id && switched) attach(id, switched);
}

export function removeProject(removed: Project): void {
  projects.value = projects.value.filter(({ id }) => id !== removed.id);
  notify('done', `Removed the work on ${removed.source.name}.`, {
    label: 'Undo',
    run: () => (projects.value = [...projects.value, removed]),
  });
}

export function addTrack(track: MediaTrack): void {
  const id = project.value?.id;
  const edited = project.value?.tracks.find((other) => other.id === track.id && other.isEdited);
  edit((before) => withTracks(before, [track], namesTaken()));
  if (!id || !edited) return;
  notify('warning', `${track.fileName ?? 'The new track'} has replaced the lines that you edited here.`, {
    label: 'Undo',
    run: () => updateProject(id, (before) => withTracks(before, [edited], [])),
  });
}

export function updateTrack(id: string, change: Partial<MediaTrack>): void {
  edit(({ tracks }) => ({ tracks: tracks.map((track) => (track.id === id ? { ...track, ...change } : track)) }));
}

export function addFonts(added: Font[]): void {
  if (!added.length) return;
  edit(({ fonts }) => ({
    fonts: [...fonts.filter(({ name }) => !added.some((font) => font.name === name)), ...added],
  }));
}

/** Takes a section, a subtitle track or a font out of the project, and offers to put it back. */
export function remove<Field extends 'drafts' | 'tracks' | 'fonts'>(
  field: Field,
  item: Project[Field][number],
  name: string,
): void {
  const id = project.value?.id;
  if (!id) return;
  updateProject(id, (before) => ({ [field]: before[field].filter((other) => other !== item) }));
  notify('done', `Removed ${name}.`, {
    label: 'Undo',
    run: () => updateProject(id, (before) => ({ [field]: [...before[field], item] })),
  });
}

export function addDraft(start: number, end = start + NEW_DRAFT_DURATION): void {
  if (!project.value || project.value.original) return;
  const added = newDraft('section', { start, end }, project.value, namesTaken());
  batch(() => {
    edit(({ drafts }) => ({ drafts: [...drafts, added] }));
    chosenDraft.value = added.id;
  });
}

/** A section for a song that was found by its sound, without the dialogue that is spoken over it. */
export function addSongDraft(song: TimeRange): void {
  addDraft(song.start, song.end);
  if (project.value && draft.value)
    updateDraft(
      draft.value.id,
      choiceForSong(song, project.value.tracks, () => true),
    );
}

/** A section over the whole file that holds one track alone. An earlier one of that name is renewed. */
export function addWholeDraft(name: string, trackId: string): void {
  if (!project.value) return;
  const { source, tracks } = project.value;
  const omitted = Object.fromEntries(
    tracks.map(({ id, styles }) => [id, id === trackId ? [] : styles.map(({ name }) => name)]),
  );
  const fresh = newDraft(name, { start: 0, end: source.duration }, project.value, namesTaken());
  const earlier = drafts.value.find((other) => other.name === name && other.start === 0 && other.end === fresh.end);
  const whole = { ...(earlier ?? fresh), omitted };
  batch(() => {
    edit(({ drafts }) => ({ drafts: [...drafts.filter(({ id }) => id !== whole.id), whole] }));
    chosenDraft.value = whole.id;
  });
}

/** Moves one edge of a section, as far as the other edge and the media allow. */
export function trim(id: string, edge: keyof TimeRange, time: number): void {
  const trimmed = drafts.value.find((other) => other.id === id);
  if (!trimmed || !project.value || project.value.original) return;
  const anchor = edge === 'start' ? 'end' : 'start';
  updateDraft(id, fitRange({ ...trimmed, [edge]: time }, project.value.source.duration, anchor));
}

/** Says why a name will not do, or takes it. */
export function rename(id: string, text: string): string | undefined {
  const name = text.trim();
  if (!name) return 'A section needs a name.';
  if (name === drafts.value.find((other) => other.id === id)?.name) return undefined;
  if (allDrafts.value.some(({ draft }) => draft.id !== id && draft.name === name))
    return 'Another section has that name.';
  updateDraft(id, { name });
  return undefined;
}

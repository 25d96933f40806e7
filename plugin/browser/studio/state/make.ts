// What a person can do in the Make view.
import { batch, computed, signal } from '@preact/signals';
import { stemOf } from '../../../core/util/file-names.ts';
import type { Font } from '../../../core/format/types.ts';
import { overlaps, type TimeRange } from '../../../core/time/ranges.ts';
import { readLines } from '../../../core/subtitles/edit/lines.ts';
import { lyricsOffset } from '../../../core/subtitles/edit/lyrics-offset.ts';
import { shiftScript } from '../../../core/subtitles/formats/ass.ts';
import { styleRanges } from '../../../core/subtitles/style-ranges.ts';
import { crc32 } from '../../../core/util/crc32.ts';
import { runJob } from '../jobs/run-job.ts';
import type { MediaTrack } from '../jobs/types.ts';
import { notify, perform } from './activity.ts';
import { Opener, type Media } from './media.ts';
import {
  choiceForSong,
  fitRange,
  isShared,
  lyricsTrackOf,
  newDraft,
  newId,
  toCentiseconds,
  withTracks,
  type Draft,
  type Project,
} from './project.ts';
import { recognise } from './same-file.ts';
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

/** Keeps the same file and section on show while another tab's changes come in, or says why that cannot be. */
export function keepPlace(next: Project[]): void {
  const shown = project.value;
  [chosenProject.value, chosenDraft.value] = [shown?.id, draft.value?.id];
  // A file that is open here on another audio track would be listened to in place of the one that was chosen there.
  const isOutdated = ({ id, audioTrack }: Project) => (openMedia.value[id]?.audioTrack ?? audioTrack) !== audioTrack;
  for (const { id } of next.filter(isOutdated)) openMedia.value = { ...openMedia.value, [id]: undefined };
  if (shown && !next.some(({ id }) => id === shown.id)) {
    notify('warning', `The work on ${shown.source.name} was removed in another tab.`, undoRemoval(shown));
  }
}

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
  const read = await opener.open(file);
  const found = read && (await perform(`Reading ${file.name}`, (task) => recognise(read, projects.value, task)));
  if (!read || !found) return false;
  const { checksum } = found;
  // Another tab, or another drop, may have opened or removed it meanwhile.
  const known = projects.value.find(
    ({ id, source }) => id === found.known?.id || (source.checksum === checksum && source.size === file.size),
  );
  let opened = read;
  if (known && known.audioTrack !== opened.audioTrack) {
    opened = (await opener.switchAudio(opened, known.audioTrack)) ?? opened;
  }
  const { id, source } = known ?? createProject(opened);
  if (source.checksum !== checksum) updateProject(id, () => ({ source: { ...source, checksum } }));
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

const undoRemoval = (removed: Project) => ({
  label: 'Undo',
  run: () => (projects.value = withItem(projects.value, removed)),
});

/** What an Undo puts back may be there already, by way of another tab. */
const withItem = <Item extends Project | Project[ListField][number]>(list: Item[], item: Item) =>
  list.some((other) => keyOf(other) === keyOf(item)) ? list : [...list, item];
const keyOf = (item: { id: string } | Font) => ('id' in item ? item.id : item.name);

export function removeProject(removed: Project): void {
  projects.value = projects.value.filter(({ id }) => id !== removed.id);
  notify('done', `Removed the work on ${removed.source.name}.`, undoRemoval(removed));
}

/** Adds a subtitle file's track. It replaces an earlier version of the file, but not edits to the very same one. */
export function addTrack(read: MediaTrack): void {
  if (!project.value) return;
  const { id, tracks } = project.value;
  const checksum = crc32(new TextEncoder().encode(read.script));
  const known = tracks.find((other) => other.id === read.id);
  const put = (track: MediaTrack) => updateProject(id, (before) => withTracks(before, [track], namesTaken()));
  const replace = () => {
    // The songs of a lyrics file are not where its times say.
    const track = { ...read, checksum, ...(read.isLyricsFile && { songs: [], separated: undefined }) };
    const owner = drafts.value.find((other) => other.id === known?.draftId);
    put(owner && known?.offset !== undefined ? placedOn(owner, track, known.offset) : track);
    if (read.isLyricsFile && !owner && project.value?.id === id) placeLyrics(read.id, draft.value);
  };

  const name = read.fileName ?? 'The new track';
  if (known?.isEdited && (known.checksum ?? checksum) === checksum) {
    return notify('warning', `Kept the lines that you edited in ${name}.`, { label: 'Use the file’s', run: replace });
  }
  batch(replace);
  if (!known?.isEdited) return;
  notify('warning', `${name} has changed, and has replaced the lines that you edited here.`, {
    label: 'Undo',
    run: () => put(known),
  });
}

/** A lyrics file's track with `offset` seconds added to the file's own times, in `section` alone if that moves it. */
function placedOn(section: Draft, track: MediaTrack, offset: number, isByEar = false): MediaTrack {
  const script = shiftScript(track.script, offset - (track.offset ?? 0), () => {});
  return { ...track, script, styles: styleRanges(script), offset, isByEar, draftId: offset ? section.id : undefined };
}

/** Puts a lyrics file's lines on the song in `section`. Without one they wait for the next section that is made. */
function placeLyrics(trackId: string, section: Draft | undefined): void {
  const owner = project.value;
  const track = owner?.tracks.find(({ id }) => id === trackId);
  if (!owner || !track) return;
  const { fileName, offset: before = 0 } = track;
  if (!section)
    return notify('warning', `${fileName} is timed from its song’s start. Mark the song, and it moves there.`);
  const place = (offset: number) =>
    updateProject(owner.id, ({ tracks }) => ({
      tracks: tracks.map((other) => (other.id === trackId ? placedOn(section, other, offset) : other)),
    }));
  const asWritten = readLines(track.script).map(({ start, end }) => ({ start: start - before, end: end - before }));
  const offset = lyricsOffset(asWritten, section);
  place(offset);
  const say = (text: string) =>
    notify(
      'done',
      `${text} Edit lines can shift it.`,
      offset ? { label: 'Keep its own times', run: () => place(0) } : undefined,
    );
  const where = offset ? `${fileName} is timed from the start of ${section.name}.` : `${fileName} keeps its own times.`;
  if (offset) say(where);
  void placeByEar(owner.id, trackId, section, () => say(`${where} Listening to the song could not make sure of that.`));
}

/** Moves a lyrics file's lines to where the song sings them, if that is sure and nobody has changed them meanwhile. */
async function placeByEar(id: string, trackId: string, section: Draft, onUnsure: () => void): Promise<void> {
  const current = () => projects.value.find((other) => other.id === id)?.tracks.find((other) => other.id === trackId);
  const [before, audio] = [current(), openMedia.value[id]?.audio];
  if (!before || !audio) return;
  const { fileName, script, styles, offset = 0, draftId } = before;
  const range = { start: section.start, end: section.end };
  const heard = await perform(`Listening for the lines of ${fileName}`, async (task) => ({
    shift: await runJob('hearLyrics', { audio, range, script }, { ...task, subject: fileName }),
  }));
  const track = current();
  if (!heard || track?.script !== script || track.draftId !== draftId) return;
  const { shift } = heard;
  if (shift === undefined) return onUnsure();

  const put = (next: MediaTrack) =>
    updateProject(id, ({ tracks }) => ({ tracks: tracks.map((other) => (other.id === trackId ? next : other)) }));
  const moved = placedOn(section, track, toCentiseconds(offset + shift), true);
  put(moved);
  if (shift === 0) return notify('done', `${fileName} is in time with ${section.name}, as checked by ear.`);
  const outside = readLines(moved.script).filter((line) => !overlaps(line, range)).length;
  const left = outside ? ` ${outside} of its lines ${outside === 1 ? 'is' : 'are'} outside the section.` : '';
  const how = `${Math.abs(shift).toFixed(2)} s ${shift > 0 ? 'later' : 'earlier'}`;
  notify('done', `Placed ${fileName} on ${section.name} by ear, ${how}.${left}`, {
    label: 'Undo',
    run() {
      const now = current();
      if (!now?.isByEar) return;
      // A line that went before 0:00 has lost its times, so the script is put back whole where no edit forbids it.
      put({ ...placedOn(section, now, offset), ...(now.script === moved.script && { script, styles }) });
    },
  });
}

/** Gives the chosen section a track that was made for another. Lyrics that it had of its own change places with them. */
export function adoptTrack(track: MediaTrack): void {
  const section = draft.value;
  if (!section || !project.value) return;
  if (track.isLyricsFile) return placeLyrics(track.id, section);
  const displaced = track.isTapped ? lyricsTrackOf(section, project.value) : undefined;
  batch(() => {
    if (displaced) updateTrack(displaced.id, { draftId: track.draftId });
    updateTrack(track.id, { draftId: section.id });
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

type ListField = 'drafts' | 'tracks' | 'fonts';

/** Takes a section, a subtitle track or a font out of the project, and offers to put it back. */
export function remove<Field extends ListField>(field: Field, item: Project[Field][number], name: string): void {
  const id = project.value?.id;
  if (!id) return;
  updateProject(id, (before) => ({ [field]: before[field].filter((other) => keyOf(other) !== keyOf(item)) }));
  notify('done', `Removed ${name}.`, {
    label: 'Undo',
    run: () => updateProject(id, (before) => ({ [field]: withItem<typeof item>(before[field], item) })),
  });
}

export function addDraft(start: number, end = start + NEW_DRAFT_DURATION): void {
  if (!project.value || project.value.original) return;
  const added = newDraft('section', { start, end }, project.value, namesTaken());
  batch(() => {
    edit(({ drafts }) => ({ drafts: [...drafts, added] }));
    chosenDraft.value = added.id;
    const waiting = project.value?.tracks.filter(({ isLyricsFile, offset }) => isLyricsFile && offset === undefined);
    for (const { id } of waiting ?? []) placeLyrics(id, added);
  });
}

/** A section for a song that was found by its sound, without the dialogue that is spoken over it. */
export function addSongDraft(song: TimeRange): void {
  addDraft(song.start, song.end);
  if (project.value && draft.value)
    updateDraft(
      draft.value.id,
      choiceForSong(song, project.value.tracks.filter(isShared), () => true),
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
  if (!trimmed || !project.value) return;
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

// The Sync view: a video gives speech, and that or one of its tracks puts a subtitle file in time.
import { batch, computed, signal } from '@preact/signals';
import { stemOf } from '../../../core/file-names.ts';
import type { Font } from '../../../core/format/types.ts';
import { runJob } from '../jobs/run-job.ts';
import type { MediaTrack } from '../jobs/types.ts';
import { track, type TaskContext } from './activity.ts';
import { derived, finished } from './derived.ts';
import * as make from './make.ts';
import { Opener, UndecodableError, type Media } from './media.ts';
import { showView } from './view.ts';

/** A video's own track serves where its audio cannot be decoded. */
export const opener = new Opener({ needsAudio: false });
export const media = signal<Media | undefined>(undefined);
/** The file to put in time. */
export const subtitles = signal<{ file: File; track: MediaTrack } | undefined>(undefined);
const droppedFonts = signal<Font[]>([]);
export const fonts = computed(() => [...(media.value?.fonts ?? []), ...droppedFonts.value]);
/** `auto`, `speech`, or the id of one of the video's tracks. */
export const goBy = signal('auto');
/** Which times the preview shows. */
export const previewed = signal<'before' | 'after'>('after');

export async function openFile(file: File): Promise<boolean> {
  const opened = await opener.open(file);
  if (!opened) return false;
  batch(() => {
    media.value = opened;
    goBy.value = 'auto';
  });
  return true;
}

export async function switchAudio(audioTrack: number): Promise<void> {
  const switched = media.value && (await opener.switchAudio(media.value, audioTrack));
  if (switched) media.value = switched;
}

export function addTrack(added: MediaTrack, file: File): void {
  batch(() => {
    subtitles.value = { file, track: added };
    previewed.value = 'after';
  });
}

export function addFonts(added: Font[]): void {
  if (added.length) droppedFonts.value = [...droppedFonts.value, ...added];
}

export const reading = derived(() => {
  const script = subtitles.value?.track.script;
  return script === undefined ? undefined : (signal) => runJob('readCues', script, { signal });
});

const hasSubtitles = computed(() => subtitles.value !== undefined);

/** A video is listened to once, however many files are tried on it. */
export const listening = derived(() => {
  if (!media.value?.isAudible || !hasSubtitles.value) return undefined;
  const { audio, file } = media.value;
  const listen = (task: TaskContext) => runJob('detectSpeech', audio, { ...task, subject: file.name });
  return (signal) => track(`Listening for speech in ${file.name}`, listen, signal);
});

export const speech = computed(() => finished(listening));

export const aligning = derived(() => {
  if (!media.value || !subtitles.value) return undefined;
  const { file, tracks, isAudible, audioTracks, audioTrack } = media.value;
  const references = tracks.filter(({ id }) => goBy.value === 'auto' || goBy.value === id);
  if (!isAudible && !references.length) {
    return () => Promise.reject(new UndecodableError(audioTracks[audioTrack].codec, file.name));
  }
  // A track that the person picked is taken at their word.
  const usesSpeech = isAudible && (goBy.value === 'auto' || goBy.value === 'speech');
  const heard = usesSpeech ? speech.value : undefined;
  if (usesSpeech && !heard) return undefined;
  const input = { track: subtitles.value.track, references, speech: heard };
  return (signal) => track('Placing the lines', (task) => runJob('align', input, task), signal);
});

export const cues = computed(() => finished(reading) ?? []);
export const result = computed(() => finished(reading) && finished(aligning));

/** Takes the video to the Make view, with a section over the whole of it that holds the lines as now placed. */
export async function makeSection(): Promise<void> {
  const [video, synced, added] = [media.value, result.value?.synced, droppedFonts.value];
  if (!video || !synced) return;
  showView('make');
  if (!(await make.openFile(video.file))) return;
  make.addTrack(synced);
  make.addFonts(added);
  make.addWholeDraft(stemOf(video.file.name), synced.id);
}

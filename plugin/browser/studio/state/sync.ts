// The Sync view: a video gives speech, and that or one of its tracks puts a subtitle file in time.
import { batch, computed, signal } from '@preact/signals';
import { toDoukiError } from '../../../core/util/errors.ts';
import { stemOf } from '../../../core/util/file-names.ts';
import type { Font } from '../../../core/format/types.ts';
import { isAside } from '../../../core/subtitles/tracks/titles.ts';
import { runJob } from '../jobs/run-job.ts';
import type { Speech } from '../jobs/sync.ts';
import type { MediaTrack } from '../jobs/types.ts';
import { isCancelled, notify, track, type TaskContext } from './activity.ts';
import { derived, finished } from './derived.ts';
import * as make from './make.ts';
import { audibleTracks, Opener, UndecodableError, withAudio, type Media } from './media.ts';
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

/** The open video's speech, by audio track. Each is listened to once, however many files are tried on it. */
let speeches = new Map<number, Speech>();
let isAudioChosen = false;

export async function openFile(file: File): Promise<boolean> {
  const opened = await opener.open(file);
  if (!opened) return false;
  speeches = new Map();
  isAudioChosen = false;
  batch(() => {
    media.value = opened;
    goBy.value = 'auto';
  });
  return true;
}

export async function switchAudio(audioTrack: number): Promise<void> {
  const switched = media.value && (await opener.switchAudio(media.value, audioTrack));
  if (!switched) return;
  isAudioChosen = true;
  media.value = switched;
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

async function speechOf({ audio, audioTrack, file }: Media, task: TaskContext): Promise<Speech> {
  const known = speeches;
  const heard = known.get(audioTrack) ?? (await runJob('detectSpeech', audio, { ...task, subject: file.name }));
  known.set(audioTrack, heard);
  return heard;
}

export const listening = derived(() => {
  const video = media.value;
  if (!video?.isAudible || !hasSubtitles.value) return undefined;
  return (signal) => track(`Listening for speech in ${video.file.name}`, (task) => speechOf(video, task), signal);
});

/** Turns to the first other audio track whose speech the file fits. A commentary's is no guide. */
async function tryOtherAudio(video: Media, lines: MediaTrack, task: TaskContext): Promise<void> {
  for (const number of audibleTracks(video)) {
    if (number === video.audioTrack || isAside(video.audioTracks[number], 'audio')) continue;
    task.step(`Listening for speech in audio track ${number + 1}`);
    try {
      const other = await withAudio(video.file, video, number, task);
      const input = { track: lines, references: [], speech: await speechOf(other, task) };
      if (!(await runJob('align', input, task)).matches.length) continue;
      notify('done', `The file does not fit audio track ${video.audioTrack + 1}, so track ${number + 1} is used.`);
      media.value = other;
      return;
    } catch (error) {
      if (isCancelled(error)) throw error;
      notify('warning', `Audio track ${number + 1} was passed over: ${toDoukiError(error).message}.`);
    }
  }
}

export const speech = computed(() => finished(listening));

export const aligning = derived(() => {
  const video = media.value;
  if (!video || !subtitles.value) return undefined;
  const { file, tracks, isAudible, audioTracks, audioTrack } = video;
  const references = tracks.filter(({ id }) => goBy.value === 'auto' || goBy.value === id);
  if (!isAudible && !references.length) {
    return () => Promise.reject(new UndecodableError(audioTracks[audioTrack].codec, file.name));
  }
  // A track that the person picked is taken at their word.
  const usesSpeech = isAudible && (goBy.value === 'auto' || goBy.value === 'speech');
  const heard = usesSpeech ? speech.value : undefined;
  if (usesSpeech && !heard) return undefined;
  const input = { track: subtitles.value.track, references, speech: heard };
  const place = async (task: TaskContext) => {
    const placed = await runJob('align', input, task);
    const mayFitOther = usesSpeech && !isAudioChosen && !placed.matches.length && placed.verdict !== 'too-few-lines';
    if (mayFitOther) await tryOtherAudio(video, input.track, task);
    return placed;
  };
  return (signal) => track('Placing the lines', place, signal);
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

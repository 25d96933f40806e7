// The Sync view: a video gives speech, and that or one of its tracks puts a subtitle file in time.
import { batch, computed, effect, signal } from '@preact/signals';
import { DoukiError, toDoukiError } from '../../../core/util/errors.ts';
import { stemOf } from '../../../core/util/file-names.ts';
import type { Font } from '../../../core/format/types.ts';
import type { SyncOptions } from '../../../core/sync/types.ts';
import { runJob } from '../jobs/run-job.ts';
import type { AlignInput, Speech, SyncResult } from '../jobs/sync.ts';
import type { MediaTrack } from '../jobs/types.ts';
import { isCancelled, notify, track, type TaskContext } from './activity.ts';
import { derived, finished, stable } from './derived.ts';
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

/** The best guess, once the person has applied it. It holds for one file, one video and one thing to go by. */
export const appliedGuess = signal<Pick<SyncOptions, 'offset' | 'speed'> | undefined>(undefined);
effect(() => {
  void [media.value, subtitles.value, goBy.value];
  appliedGuess.value = undefined;
});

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

/** The subtitle file, with what its reading needs to know of the video. */
export const fileForVideo = stable(
  () => {
    const { frameRate, duration } = media.value ?? {};
    return subtitles.value && { file: subtitles.value.file, video: { frameRate, duration } };
  },
  (input) => [input?.file, input?.video.frameRate, input?.video.duration],
);

export const reading = derived(() => {
  const input = fileForVideo.value;
  return input && ((signal) => runJob('readCues', input, { signal, subject: input.file.name }));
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
  if (!video?.isAudible || video.shortfall || !hasSubtitles.value) return undefined;
  return (signal) => track(`Listening for speech in ${video.file.name}`, (task) => speechOf(video, task), signal);
});

/** Runs the alignment, listening to each other audio track that it asks for, and turns to the one that the file fits. */
async function place(video: Media, input: AlignInput, task: TaskContext): Promise<SyncResult> {
  const others = new Map<number, Media>();
  let found = await runJob('align', input, task);
  for (; typeof found === 'number'; found = await runJob('align', input, task)) {
    task.step(`Listening for speech in audio track ${found + 1}`);
    try {
      const other = await withAudio(video.file, video, found, task);
      input.audio?.heard.set(found, await speechOf(other, task));
      others.set(found, other);
    } catch (error) {
      if (isCancelled(error)) throw error;
      input.audio?.heard.set(found, toDoukiError(error).message);
    }
  }
  const { method, audioTrack = video.audioTrack, matches, reasons } = found;
  for (const reason of reasons) {
    if (reason.kind !== 'audio-failed') continue;
    notify('warning', `Audio track ${reason.audioTrack + 1} was passed over: ${reason.error.message}.`);
  }
  if (method === 'speech' && !input.audio) {
    throw new UndecodableError(video.audioTracks[video.audioTrack].codec, video.file.name);
  }
  if (matches.length > 0 && others.has(audioTrack)) {
    notify('done', `The file does not fit audio track ${video.audioTrack + 1}, so track ${audioTrack + 1} is used.`);
    media.value = others.get(audioTrack);
  }
  return found;
}

export const speech = computed(() => finished(listening));

export const aligning = derived(() => {
  const video = media.value;
  if (!video || !subtitles.value || !fileForVideo.value) return undefined;
  const { file, tracks, isAudible, audioTracks, audioTrack, shortfall } = video;
  if (shortfall) return () => Promise.reject(new DoukiError('truncated', shortfall, { url: file.name }));
  const references = tracks.filter(({ id }) => goBy.value === 'auto' || goBy.value === id);
  // A track that the person picked is taken at their word.
  const isNamed = goBy.value !== 'auto' && references.length > 0;
  const heard = isAudible && !isNamed ? speech.value : undefined;
  if (isAudible && !isNamed && !heard) return undefined;
  const order = [...new Set([audioTrack, ...(isAudioChosen ? [] : audibleTracks(video))])];
  const audio = heard && { tracks: audioTracks, order, heard: new Map([[audioTrack, heard]]) };
  const input = {
    ...fileForVideo.value,
    track: subtitles.value.track,
    references,
    isNamed,
    audio,
    options: appliedGuess.value,
  };
  return (signal) => track('Placing the lines', (task) => place(video, input, task), signal);
});

export const cues = computed(() => finished(reading)?.cues ?? []);
export const result = computed(() => finished(reading) && finished(aligning));

/** Takes the video to the Make view, with a section over the whole of it that holds the lines as now placed. */
export async function makeSection(): Promise<void> {
  const [video, synced, added] = [media.value, result.value?.synced, droppedFonts.value];
  if (!video || !synced) return;
  showView('make');
  if (!(await make.openFile(video.file))) return;
  make.addTrack({ ...synced, isLyricsFile: false });
  make.addFonts(added);
  make.addWholeDraft(stemOf(video.file.name), synced.id);
}

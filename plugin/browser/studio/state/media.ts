import { signal } from '@preact/signals';
import { DoukiError, toDoukiError } from '../../../core/util/errors.ts';
import { rankAudio } from '../../../core/season/audio-tracks.ts';
import { isAside } from '../../../core/subtitles/tracks/titles.ts';
import { runJob } from '../jobs/run-job.ts';
import type { AudioSource, MediaFacts } from '../jobs/types.ts';
import { isCancelled, notifyWarnings, track, type TaskContext } from './activity.ts';
import { borrowFfmpeg, server } from './server.ts';

/** A file that is open. */
export interface Media extends MediaFacts {
  file: File;
  audioTrack: number;
  audio: AudioSource;
  /** Whether `audio` can be decoded. It always can, unless the opener does not need it. */
  isAudible: boolean;
}

/** The browser has no decoder for a file's audio, and there is no ffmpeg to borrow. */
export class UndecodableError extends DoukiError {
  constructor(codec: string, fileName: string) {
    super('invalid-media', `this browser cannot decode its ${codec} audio`, { url: fileName });
  }
}

/** Opens files for one view. A later file takes over from one that is still opening; a failure changes nothing else. */
export class Opener {
  readonly error = signal<DoukiError | undefined>(undefined);
  private opening?: AbortController;

  constructor(private readonly options = { needsAudio: true }) {}

  /** Gives nothing if it failed or was cancelled. */
  open(file: File, audioTrack?: number): Promise<Media | undefined> {
    return this.run(`Reading ${file.name}`, async (task) => {
      const opened = await openMedia(file, task, audioTrack);
      notifyWarnings(file.name, opened.warnings);
      return opened;
    });
  }

  switchAudio(media: Media, audioTrack: number): Promise<Media | undefined> {
    return this.run(`Reading ${media.file.name}`, (task) => withAudio(media.file, media, audioTrack, task));
  }

  private async run(label: string, work: (task: TaskContext) => Promise<Media>): Promise<Media | undefined> {
    this.opening?.abort();
    this.opening = new AbortController();
    this.error.value = undefined;
    try {
      const opened = await track(label, work, this.opening.signal);
      return this.options.needsAudio ? requireAudio(opened) : opened;
    } catch (error) {
      if (!isCancelled(error)) this.error.value = toDoukiError(error);
      return undefined;
    }
  }
}

export async function openMedia(file: File, task: TaskContext, audioTrack?: number): Promise<Media> {
  const facts = await runJob('inspect', file, { ...task, subject: file.name });
  const { audioTracks } = facts;
  const [main] = rankAudio(audioTracks);
  // A dub may stand in for a track that cannot be decoded here, but a commentary may not.
  const usable = audibleTracks(facts).find((track) => !isAside(audioTracks[track], 'audio'));
  return withAudio(file, facts, audioTrack ?? usable ?? audioTracks.indexOf(main), task);
}

/** The numbers of the audio tracks that can be heard here, in the order to try them. */
export const audibleTracks = ({ audioTracks }: Pick<MediaFacts, 'audioTracks'>): number[] =>
  rankAudio(audioTracks)
    .filter(({ isDecodable }) => isDecodable || server.value?.ffmpeg)
    .map((track) => audioTracks.indexOf(track));

export function requireAudio(media: Media): Media {
  if (media.isAudible) return media;
  throw new UndecodableError(media.audioTracks[media.audioTrack].codec, media.file.name);
}

export async function withAudio(file: File, facts: MediaFacts, audioTrack: number, task: TaskContext): Promise<Media> {
  const { duration } = facts;
  const { isDecodable } = facts.audioTracks[audioTrack];
  if (isDecodable || !server.value?.ffmpeg) {
    return { ...facts, file, audioTrack, audio: { file, track: audioTrack, duration }, isAudible: isDecodable };
  }
  task.step(`Handing ${file.name} to this computer’s ffmpeg`);
  const audio = { file: await borrowFfmpeg(file, audioTrack, task), track: 0, duration };
  return { ...facts, file, audioTrack, audio, isAudible: true };
}

// A browser plays one audio track of a file, of its own choosing. Any other has to be played from a copy.
import { reserveScratch } from '../containers/scratch.ts';
import { runJob } from '../jobs/run-job.ts';
import type { AudioSource } from '../jobs/types.ts';
import { track, type TaskContext } from './activity.ts';
import type { Media } from './media.ts';

/** Whether the video element is sure to play the chosen track. It takes the first, or of an MP4 the first enabled. */
export function playsOwnAudio({ file, audio, audioTrack, audioTracks, isAudible }: Media): boolean {
  const isFirst = audioTrack === 0 && (audioTracks.length === 1 || Boolean(audioTracks[0].isDefault));
  return isAudible && audio.file === file && isFirst;
}

/** Only the latest copy is kept. */
let kept: { of: AudioSource; blob: Blob; release(): void } | undefined;

/** A file that holds the chosen track alone, in media time. */
export async function standInAudio({ file, audio, audioTrack }: Media, signal: AbortSignal): Promise<Blob> {
  if (audio.file !== file) return audio.file;
  if (kept?.of === audio) return kept.blob;
  const { name, release } = await reserveScratch();
  const copy = (task: TaskContext) => runJob('copyAudio', { audio, scratch: name }, { ...task, subject: file.name });
  try {
    signal.throwIfAborted();
    const blob = await track(`Preparing audio track ${audioTrack + 1} for the preview`, copy, signal);
    kept?.release();
    kept = { of: audio, blob, release };
    return blob;
  } catch (error) {
    release();
    throw error;
  }
}

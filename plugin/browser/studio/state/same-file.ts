// Knowing a file again. Its size and length are not enough: any two WAVs of one length have one size.
import { runJob } from '../jobs/run-job.ts';
import type { TaskContext } from './activity.ts';
import { withAudio, type Media } from './media.ts';
import type { Project } from './project.ts';

/** The share of a waveform by which a later decoder's may differ from it. A judgement: other music differs by half. */
const DECODER_TOLERANCE = 0.05;

function difference(a: Uint8ClampedArray, b: Uint8ClampedArray): number {
  const total = a.reduce((sum, level) => sum + level, 1);
  return a.reduce((sum, level, i) => sum + Math.abs(level - (b[i] ?? 0)), 0) / total;
}

/**
 * The checksum of a file, and the project that was made from it, if there is one. The waveform decides for a project
 * that was stored without a checksum, and for a file of the same name whose tags may have been edited since.
 */
export async function recognise(media: Media, projects: readonly Project[], task: TaskContext) {
  const { file, duration } = media;
  const options = { ...task, subject: file.name };
  const checksum = await runJob('fileChecksum', file, options);
  const alike = projects.filter(
    ({ source, original, audioTrack }) =>
      !original && source.size === file.size && source.duration === duration && audioTrack < media.audioTracks.length,
  );
  const soundsAlike = async ({ source, waveform, audioTrack }: Project) => {
    const [isNamesake, isUnchecked] = [source.name === file.name, source.checksum === undefined];
    if (!waveform || !(isNamesake || isUnchecked)) return isNamesake && isUnchecked;
    const { audio, isAudible } =
      audioTrack === media.audioTrack ? media : await withAudio(file, media, audioTrack, task);
    if (!isAudible) return isNamesake && isUnchecked;
    return difference(waveform, await runJob('waveform', audio, options)) <= (isUnchecked ? DECODER_TOLERANCE : 0);
  };
  let known = alike.find(({ source }) => source.checksum === checksum);
  for (const project of alike) known ??= (await soundsAlike(project)) ? project : undefined;
  return { checksum, known };
}

import { addSubtitles } from '../../../core/subtitles/embedded/write.ts';
import { BlobReader } from '../containers/blob-reader.ts';
import { remuxToMatroska } from '../containers/remux.ts';
import { createScratch } from '../containers/scratch.ts';
import { spliceToBlob } from '../containers/splice-output.ts';
import type { AudioSource, OnProgress } from './types.ts';

/** One audio track in a Matroska file of its own, packet for packet. `scratch` is a reservation. */
export async function copyAudio({ audio, scratch }: { audio: AudioSource; scratch: string }, onProgress: OnProgress) {
  const copy = await remuxToMatroska(audio.file, await createScratch(scratch, 'audio'), onProgress, audio.track);
  // With nothing to add, this gives the copy its duration and seek index.
  return spliceToBlob(await addSubtitles(new BlobReader(copy), [], []), copy);
}

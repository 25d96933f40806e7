// A video with one more subtitle track. Matroska is copied whole by our own writer; ffmpeg converts the rest.
import { createReadStream } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { basename } from 'node:path';
import { DoukiError } from '../../core/util/errors.ts';
import { addSubtitles } from '../../core/subtitles/embedded/write.ts';
import { muxSubtitles, type NewTrack } from '../ffmpeg/mux.ts';
import { isMatroskaFile, type MediaInfo } from '../ffmpeg/probe.ts';
import { bytesOfSplice, withFileSource } from '../files/file-source.ts';
import { type JobOptions, stepProgress } from '../job.ts';

type Target = { output: string; destination: string };

function copyMatroska(info: MediaInfo, track: NewTrack, { output, destination }: Target, options: JobOptions) {
  const { fonts, ...ours } = track;
  const report = stepProgress(options, `Writing ${basename(output)}`);
  return withFileSource(info.path, options.signal, async (source) => {
    // One pass plans the file, and a second writes it.
    const splice = await addSubtitles(source, [{ ...ours, isFirst: ours.isDefault }], fonts, {
      origin: info.origin,
      onProgress: (fraction) => report(fraction, 2),
      onWarning: (message) => options.onWarning?.(`${info.path}: ${message}`),
    });
    async function* parts() {
      let written = 0;
      for await (const part of bytesOfSplice(splice, source)) {
        yield part;
        report(1 + (written += part.length) / splice.size, 2);
      }
    }
    await writeFile(destination, parts(), { flag: 'wx' });
  });
}

/** Writes the media to `destination` as Matroska, with nothing added. */
export async function copyAsMkv(info: MediaInfo, target: Target, options: JobOptions): Promise<void> {
  if (!isMatroskaFile(info)) return muxSubtitles(info, undefined, target, options);
  options.onProgress?.({ label: `Copying ${basename(info.path)}` });
  await writeFile(target.destination, createReadStream(info.path), { flag: 'wx', signal: options.signal });
}

/** Writes the media to `destination` as Matroska, with one more subtitle track and its fonts. Nothing is re-encoded. */
export async function writeMkv(info: MediaInfo, track: NewTrack, target: Target, options: JobOptions): Promise<void> {
  if (isMatroskaFile(info)) {
    try {
      return await copyMatroska(info, track, target, options);
    } catch (error) {
      if (!(error instanceof DoukiError) || !['invalid-media', 'too-large'].includes(error.code)) throw error;
      const loss = 'ordered chapters, links to other files and regional language tags are not kept';
      options.onWarning?.(`${info.path}: ${error.message}, so ffmpeg copies what it can; ${loss}`);
    }
  }
  return muxSubtitles(info, track, target, options);
}

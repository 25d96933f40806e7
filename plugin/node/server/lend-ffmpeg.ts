import { once } from 'node:events';
import { createWriteStream } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import type { RequestHandler, Response } from 'express';
import { DoukiError } from '../../core/util/errors.ts';
import { inputArguments, probeMedia } from '../ffmpeg/probe.ts';
import { fileUrl, runForText, startTool } from '../ffmpeg/process.ts';
import { withScratchFolder } from '../files/scratch.ts';
import { wholeParameter } from './guards.ts';

/** It keeps all that either fingerprinter reads, in about 1 MB a minute. */
const SAMPLE_RATE = 16000;
/** Containers that hold their own media. A playlist or a concat script would make ffmpeg open other files. */
const CONTAINERS =
  'matroska,mov,mpegts,mpeg,avi,asf,flv,ogg,rm,wav,w64,aiff,caf,flac,mp3,aac,loas,ac3,eac3,dts,dtshd,truehd,ape,wv,tta,amr';

/** Whether there is an ffmpeg to lend. */
export async function hasFfmpeg(): Promise<boolean> {
  const runs = (['ffmpeg', 'ffprobe'] as const).map((tool) => runForText(tool, ['-version'], { media: '' }));
  return (await Promise.allSettled(runs)).every(({ status }) => status === 'fulfilled');
}

/** Answers an uploaded media file with one of its audio tracks, in a form that every browser decodes. */
export const lendFfmpeg: RequestHandler = async (request, response) => {
  const track = wholeParameter(request, 'track', 0);
  const channels = wholeParameter(request, 'channels', 1);
  if (channels !== 1 && channels !== 2) throw new DoukiError('invalid-argument', '"channels" must be 1 or 2');
  const cancel = new AbortController();
  response.on('close', () => cancel.abort());
  await withScratchFolder(async (folder) => {
    // A pipe will not do: an MP4 may have its table of contents at the end.
    const path = join(folder, 'upload');
    await pipeline(request, createWriteStream(path));
    try {
      await sendAudio(path, { track, channels }, response, cancel.signal);
    } catch (error) {
      if (!(error instanceof DoukiError) || !error.url) throw error;
      throw new DoukiError(error.code, error.message.replace(`${error.url}: `, ''), { cause: error });
    }
  });
};

async function sendAudio(
  path: string,
  { track, channels }: { track: number; channels: number },
  response: Response,
  signal: AbortSignal,
): Promise<void> {
  await runForText('ffprobe', ['-format_whitelist', CONTAINERS, '-protocol_whitelist', 'file', fileUrl(path)], {
    media: path,
    signal,
  });
  const media = await probeMedia(path, signal);
  if (!media.audio.length) throw new DoukiError('no-audio', 'this file has no audio track');
  if (track >= media.audio.length) throw new DoukiError('invalid-argument', `there is no audio track ${track}`);
  const args = [
    inputArguments(media),
    // Silence fills a late start and any gap, so that a sample's place in the answer is its media time.
    ['-map', `0:a:${track}`, '-af', `aresample=${SAMPLE_RATE}:async=1:min_hard_comp=0.02:first_pts=0`],
    ['-ac', `${Math.min(channels, media.audio[track].channels || 1)}`],
    ['-map_metadata', '-1', '-map_chapters', '-1', '-c:a', 'flac', '-sample_fmt', 's16', '-f', 'matroska', 'pipe:1'],
    // In MPEG-TS and its like, ffmpeg counts time from the first stream in use, so the picture is kept in use.
    /^mpeg/.test(media.container) ? ['-map', '0:V?', '-map', '0:a:0', '-c', 'copy', '-f', 'null', '-'] : [],
  ].flat();
  const { stdout, done } = startTool('ffmpeg', args, { media: path, signal });
  response.type('audio/x-matroska');
  for await (const part of stdout) {
    if (!response.write(part)) await once(response, 'drain', { signal });
  }
  // Only a clean end of ffmpeg ends the answer, so that part of the audio is never taken for all of it.
  await done;
  response.end();
}

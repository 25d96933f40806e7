// Everything slow happens here. Each worker does one job and is then stopped, which is also how a job is cancelled.
import { DoukiError, toDoukiError, type ErrorCode } from '../../../core/util/errors.ts';
import type { DecodeRequest, Pcm } from '../../capture/decode/types.ts';
import { combine, copyAudio, muxVideo, subtitleFile } from './export.ts';
import { pageDecoder } from './decode.ts';
import { fileChecksum, inspect, readSubtitleFile, withChapters } from './inspect.ts';
import { fingerprint, match, waveform } from './listen.ts';
import { countSeason, discoverSongs, printEpisode, zipFiles } from './season.ts';
import { cutSubtitles, missingGlyphs, pack, packLibrary, previewScript, reviseSubtitles, unpack } from './sections.ts';
import { align, detectSpeech, hearLyrics, readCues, syncedFile } from './sync.ts';
import type { OnProgress } from './types.ts';

const JOBS = {
  inspect,
  fileChecksum,
  readSubtitleFile,
  withChapters,
  waveform,
  fingerprint,
  match,
  previewScript,
  missingGlyphs,
  cutSubtitles,
  reviseSubtitles,
  pack,
  packLibrary,
  unpack,
  combine,
  subtitleFile,
  muxVideo,
  copyAudio,
  printEpisode,
  discoverSongs,
  countSeason,
  zipFiles,
  readCues,
  detectSpeech,
  hearLyrics,
  align,
  syncedFile,
};

export type Jobs = typeof JOBS;

export type JobReply =
  | DecodeRequest
  | { type: 'progress'; fraction: number }
  | { type: 'done'; result: unknown }
  | { type: 'failed'; code: ErrorCode; message: string };

/** Progress is reported in steps no finer than this. */
const PROGRESS_STEP = 0.005;

const reply = (message: JobReply) => postMessage(message);

function explain(error: unknown): DoukiError {
  if (error instanceof DOMException && ['NotReadableError', 'NotFoundError'].includes(error.name)) {
    return new DoukiError('io', 'the file was moved or changed after it was opened. Open it again');
  }
  return toDoukiError(error);
}

self.onmessage = async ({ data }: MessageEvent<{ job: keyof Jobs; input: never } | { id: number; decoded: Pcm }>) => {
  if ('decoded' in data) return pageDecoder.receive(data.id, data.decoded);
  let reported = 0;
  const onProgress: OnProgress = (fraction) => {
    if (!(fraction >= reported + PROGRESS_STEP)) return;
    reported = fraction;
    reply({ type: 'progress', fraction: Math.min(1, fraction) });
  };
  try {
    reply({ type: 'done', result: await JOBS[data.job](data.input, onProgress) });
  } catch (error) {
    const { code, message } = explain(error);
    reply({ type: 'failed', code, message });
  }
};

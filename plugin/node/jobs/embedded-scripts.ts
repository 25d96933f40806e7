// Gets the scripts out of a video: with our own reader from Matroska, of which ffmpeg loses parts, or else with ffmpeg.
import { MatroskaFile } from '../../core/containers/matroska/file.ts';
import { DoukiError } from '../../core/util/errors.ts';
import { readMatroskaScripts, type TrackReading } from '../../core/subtitles/embedded/read.ts';
import { readSubtitles } from '../../core/subtitles/read.ts';
import { extractSubtitles, isText } from '../ffmpeg/extract.ts';
import type { MediaInfo, MediaStream } from '../ffmpeg/probe.ts';
import { withFileSource } from '../files/file-source.ts';
import { type JobOptions, warnAbout } from '../job.ts';

const LABEL = 'Reading the subtitles';

async function readFromMatroska(info: MediaInfo, streams: readonly MediaStream[], { signal, onProgress }: JobOptions) {
  const own = streams.flatMap((stream) => (stream.matroska ? { stream, track: stream.matroska.track } : []));
  if (own.length === 0) return new Map<MediaStream, TrackReading>();
  const readings = await withFileSource(info.path, signal, async (source) =>
    readMatroskaScripts(
      await MatroskaFile.open(source),
      own.map(({ track }) => track),
      { origin: info.origin, onProgress: (fraction) => onProgress?.({ label: LABEL, fraction }) },
    ),
  );
  return new Map(own.map(({ stream }, i) => [stream, readings[i]]));
}

/** The script of each track that has lines, in media time. Each other one gets a warning. */
export async function embeddedScripts(
  info: MediaInfo,
  streams: readonly MediaStream[],
  options: JobOptions,
): Promise<Map<MediaStream, string>> {
  const scripts = new Map<MediaStream, string>();
  if (streams.length === 0) return scripts;
  const other = streams.find((stream) => !isText(stream));
  if (other) {
    const message = `subtitle track ${info.subtitles.indexOf(other)} is ${other.codec}, which cannot be read as text`;
    throw new DoukiError('invalid-subtitles', message, { url: info.path });
  }
  const nameOf = (stream: MediaStream) => `${info.path}, subtitle track ${info.subtitles.indexOf(stream)}`;
  options.onProgress?.({ label: LABEL });

  const forFfmpeg = streams.filter(({ matroska }) => !matroska);
  for (const [stream, { script, fault, warnings }] of await readFromMatroska(info, streams, options)) {
    const warn = (message: string) => options.onWarning?.(`${nameOf(stream)}: ${message}`);
    // ffmpeg finds its way past damage, and has more kinds of compression.
    if (fault && stream.matroska?.isKnownToFfmpeg) {
      warn(`${fault}, so ffmpeg reads what it can`);
      forFfmpeg.push(stream);
      continue;
    }
    if (fault) warn(`it could ${script ? 'be read only in part' : 'not be read'}: ${fault}`);
    warnings.forEach(warn);
    if (script) scripts.set(stream, script);
  }

  const files = forFfmpeg.length > 0 ? await extractSubtitles(info, forFfmpeg, options.signal) : [];
  for (const [i, stream] of forFfmpeg.entries()) {
    try {
      const { script, warnings } = readSubtitles(files[i], { name: nameOf(stream) });
      warnAbout(nameOf(stream), warnings, options);
      scripts.set(stream, script);
    } catch (error) {
      if (!(error instanceof DoukiError)) throw error;
      options.onWarning?.(error.message);
    }
  }
  return scripts;
}

import { open } from 'node:fs/promises';
import { onFile } from '../files/file-error.ts';
import { primingOf } from './priming.ts';
import { fileUrl, runForText } from './process.ts';

/** One stream of a media file. */
export interface MediaStream {
  /** Its place among all the file's streams. */
  index: number;
  codec: string;
  /** As the container spells it; `und` where it does not say. */
  language: string;
  title?: string;
  default: boolean;
  forced: boolean;
  /** Of an attachment or a cover. */
  fileName?: string;
  mimeType?: string;
  width?: number;
  height?: number;
  channels?: number;
}

export interface MediaInfo {
  path: string;
  /** ffmpeg's name for the container. */
  container: string;
  /** Seconds, where the container knows. */
  duration?: number;
  /** The container's first timestamp, in seconds. */
  startTime: number;
  video: MediaStream[];
  audio: MediaStream[];
  subtitles: MediaStream[];
  attachments: MediaStream[];
  covers: MediaStream[];
}

interface ProbedStream {
  index: number;
  codec_type?: string;
  codec_name?: string;
  width?: number;
  height?: number;
  channels?: number;
  disposition?: Record<string, number>;
  tags?: Record<string, string>;
}

interface Probed {
  streams: ProbedStream[];
  format: { format_name: string; duration?: string; start_time?: string };
}

function describe(stream: ProbedStream): MediaStream {
  const tags = new Map(Object.entries(stream.tags ?? {}).map(([key, value]) => [key.toLowerCase(), value]));
  return {
    index: stream.index,
    codec: stream.codec_name ?? 'unknown',
    language: tags.get('language') ?? 'und',
    title: tags.get('title'),
    default: Boolean(stream.disposition?.default),
    forced: Boolean(stream.disposition?.forced),
    fileName: tags.get('filename'),
    mimeType: tags.get('mimetype'),
    width: stream.width,
    height: stream.height,
    channels: stream.channels,
  };
}

/** A file's first bytes. It also tells a missing file or a folder in our words, before ffmpeg does in its own. */
export async function readHead(path: string): Promise<Buffer> {
  const handle = await onFile(path, open(path));
  const head = Buffer.alloc(8);
  await onFile(path, handle.read(head, 0, head.length)).finally(() => handle.close());
  return head;
}

/** Lists the streams of a media file. */
export async function probeMedia(path: string, signal?: AbortSignal): Promise<MediaInfo> {
  await readHead(path);
  const args = ['-show_format', '-show_streams', '-of', 'json', fileUrl(path)];
  const { streams, format } = JSON.parse(await runForText('ffprobe', args, { media: path, signal })) as Probed;
  const kindOf = (stream: ProbedStream) => (stream.disposition?.attached_pic ? 'cover' : stream.codec_type);
  const all = (kind: string) => streams.filter((stream) => kindOf(stream) === kind).map(describe);
  return {
    path,
    container: format.format_name,
    duration: Number(format.duration) || undefined,
    startTime: Number(format.start_time) || 0,
    video: all('video'),
    audio: all('audio'),
    subtitles: all('subtitle'),
    attachments: all('attachment'),
    covers: all('cover'),
  };
}

/**
 * The arguments that open a file on our clock. Media time counts from the container's first timestamp, as it does in
 * ffmpeg and mpv, unless that is a codec's priming, whose samples come before 0: nothing must move for them.
 */
export const inputArguments = ({ path, container, startTime }: MediaInfo): string[] => [
  ...(primingOf(container, startTime) ? ['-itsoffset', startTime.toFixed(6)] : []),
  '-i',
  fileUrl(path),
];

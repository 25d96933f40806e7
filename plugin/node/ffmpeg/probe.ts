import { open } from 'node:fs/promises';
import { readMatroskaChapters } from '../../core/containers/matroska/chapters.ts';
import { MatroskaFile } from '../../core/containers/matroska/file.ts';
import { TRACK_TYPE } from '../../core/containers/matroska/schema.ts';
import { type MatroskaTrack, tracksOf } from '../../core/containers/matroska/tracks.ts';
import { onMediaClock } from '../../core/time/time-map.ts';
import type { Chapter, TrackFlag, TrackTraits } from '../../core/containers/types.ts';
import { canonicalLanguage } from '../../core/util/language-tags.ts';
import { roleInTitle } from '../../core/subtitles/tracks/titles.ts';
import { DoukiError } from '../../core/util/errors.ts';
import { onFile } from '../files/file-error.ts';
import { withFileSource } from '../files/file-source.ts';
import { fileUrl, runForText } from './process.ts';

/** One stream of a media file. */
export interface MediaStream extends TrackTraits {
  /** Its place among all the file's streams. */
  index: number;
  codec: string;
  /** As the container spells it; `und` where it does not say. */
  language: string;
  /** Of an audio or subtitle track that our own Matroska reader found too. */
  matroska?: { track: MatroskaTrack; isKnownToFfmpeg: boolean };
  /** Of an attachment or a cover. */
  fileName?: string;
  mimeType?: string;
  width?: number;
  height?: number;
  /** Of a video: frames a second. */
  frameRate?: number;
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
  /** The container's timestamp at media time 0. */
  origin: number;
  video: MediaStream[];
  audio: MediaStream[];
  subtitles: MediaStream[];
  attachments: MediaStream[];
  covers: MediaStream[];
  /** Timecodes and the like. */
  data: MediaStream[];
  /** In media time. */
  chapters: Chapter[];
}

interface ProbedStream {
  index: number;
  codec_type?: string;
  codec_name?: string;
  codec_tag_string?: string;
  width?: number;
  height?: number;
  avg_frame_rate?: string;
  channels?: number;
  disposition?: Record<string, number>;
  tags?: Record<string, string>;
}

interface Probed {
  streams: ProbedStream[];
  chapters?: { start_time: string; end_time: string; tags?: Record<string, string> }[];
  format: { format_name: string; duration?: string; start_time?: string };
}

/** By ffmpeg's name for the disposition. */
const FLAGS: Record<string, TrackFlag> = {
  forced: 'forced',
  comment: 'commentary',
  hearing_impaired: 'hearing-impaired',
  captions: 'hearing-impaired',
  visual_impaired: 'visual-impaired',
  descriptions: 'visual-impaired',
};

/** ffmpeg's names for the containers whose clock starts anywhere and wraps: at 33 bits, or FLV's at 32. */
const WRAPPING = ['mpegts', 'mpeg', 'hls', 'flv'];

/**
 * Seconds of a codec's priming that lie before media time 0, for a container whose first timestamp is `startTime`.
 * ffmpeg also gives a negative start to a clock that is within a minute of wrapping, and that is no priming.
 */
export const primingOf = (container: string, startTime: number): number =>
  WRAPPING.includes(container) ? 0 : Math.max(0, -startTime);

const tagsOf = ({ tags = {} }: { tags?: Record<string, string> }) =>
  new Map(Object.entries(tags).map(([key, value]) => [key.toLowerCase(), value]));

function describe(stream: ProbedStream): MediaStream {
  const tags = tagsOf(stream);
  // An MP4's handler name is mostly the muxer's own, but some tools keep the title there.
  const handler = tags.get('handler_name');
  const isTitle = roleInTitle(handler, stream.codec_type === 'audio' ? 'audio' : 'subtitles') !== undefined;
  const [frames, seconds] = (stream.avg_frame_rate ?? '').split('/').map(Number);
  return {
    index: stream.index,
    codec: stream.codec_name ?? 'unknown',
    language: tags.get('language') ?? 'und',
    label: tags.get('title') ?? tags.get('name') ?? (isTitle ? handler : undefined),
    isDefault: Boolean(stream.disposition?.default),
    flags: Object.keys(FLAGS).flatMap((name) => (stream.disposition?.[name] ? FLAGS[name] : [])),
    fileName: tags.get('filename'),
    mimeType: tags.get('mimetype'),
    width: stream.width,
    height: stream.height,
    frameRate: frames / seconds || undefined,
    channels: stream.channels,
  };
}

const STREAM_TYPES: number[] = Object.values(TRACK_TYPE);

function completed(stream: MediaStream, track: MatroskaTrack): MediaStream {
  const { language, flags } = track.traits;
  const saysMore = (canonicalLanguage(language) ?? 'und') !== (canonicalLanguage(stream.language) ?? 'und');
  return {
    ...stream,
    codec: stream.codec !== 'unknown' ? stream.codec : track.codec === 'S_TEXT/WEBVTT' ? 'webvtt' : track.codec,
    language: saysMore ? language : stream.language,
    flags,
    matroska: { track, isKnownToFfmpeg: stream.codec !== 'unknown' },
  };
}

/**
 * Adds what ffprobe does not say of a Matroska file: BCP 47 tags, codecs that it lacks, and which chapters lie in this
 * file. One that is too damaged for our reader is left as ffprobe saw it, and so is left to ffmpeg.
 */
async function withMatroskaFacts(info: MediaInfo, signal?: AbortSignal): Promise<MediaInfo> {
  const facts = await withFileSource(info.path, signal, async (source) => {
    const file = await MatroskaFile.open(source);
    return { tracks: tracksOf(file), chapters: await readMatroskaChapters(file) };
  }).catch((error: unknown) => {
    if (!(error instanceof DoukiError)) throw error;
  });
  if (!facts) return info;
  // ffmpeg makes a stream of each of these, in order.
  const tracks = facts.tracks.filter(({ type, codec }) => STREAM_TYPES.includes(type) && codec);
  const complete = (streams: MediaStream[], ...types: number[]) =>
    streams.map((stream) =>
      types.includes(tracks[stream.index]?.type) ? completed(stream, tracks[stream.index]) : stream,
    );
  return {
    ...info,
    audio: complete(info.audio, TRACK_TYPE.audio),
    subtitles: complete(info.subtitles, TRACK_TYPE.subtitle, TRACK_TYPE.metadata),
    chapters: onMediaClock(facts.chapters, info.origin),
  };
}

/** A file's first bytes. It also tells a missing file or a folder in our words, before ffmpeg does in its own. */
export async function readHead(path: string): Promise<Buffer> {
  const handle = await onFile(path, open(path));
  const head = Buffer.alloc(8);
  await onFile(path, handle.read(head, 0, head.length)).finally(() => handle.close());
  return head;
}

export const isMatroskaFile = ({ container }: MediaInfo): boolean => container.startsWith('matroska');

/** Lists the streams and chapters of a media file. */
export async function probeMedia(path: string, signal?: AbortSignal): Promise<MediaInfo> {
  await readHead(path);
  const args = ['-show_format', '-show_streams', '-show_chapters', '-of', 'json', fileUrl(path)];
  const probed = JSON.parse(await runForText('ffprobe', args, { media: path, signal })) as Probed;
  const { streams, format } = probed;
  const kindOf = ({ disposition, codec_type: type, codec_tag_string: tag }: ProbedStream) =>
    disposition?.attached_pic ? 'cover' : type === 'data' && tag === 'text' ? 'chapters' : type;
  const all = (kind: string) => streams.filter((stream) => kindOf(stream) === kind).map(describe);
  const [video, audio] = [all('video'), all('audio')];
  const startTime = Number(format.start_time) || 0;
  // With subtitles alone, the first timestamp is only that of the first line.
  const origin = video.length + audio.length > 0 ? Math.max(0, startTime) : 0;
  const chapters = (probed.chapters ?? []).map((chapter) => ({
    start: Number(chapter.start_time),
    end: Number(chapter.end_time),
    title: tagsOf(chapter).get('title') ?? '',
  }));
  const info = {
    path,
    container: format.format_name,
    duration: Number(format.duration) || undefined,
    startTime,
    origin,
    video,
    audio,
    subtitles: all('subtitle'),
    attachments: all('attachment'),
    covers: all('cover'),
    data: all('data'),
    chapters: onMediaClock(chapters, origin),
  };
  return isMatroskaFile(info) ? withMatroskaFacts(info, signal) : info;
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

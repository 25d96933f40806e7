// What ffprobe does not say of a Matroska file: BCP 47 tags, codecs that it lacks, and which chapters lie in this file.
import { readMatroskaChapters } from '../../core/containers/matroska/chapters.ts';
import { MatroskaFile } from '../../core/containers/matroska/file.ts';
import { TRACK_TYPE } from '../../core/containers/matroska/schema.ts';
import { type MatroskaTrack, tracksOf } from '../../core/containers/matroska/tracks.ts';
import { onMediaClock } from '../../core/containers/media-clock.ts';
import { DoukiError } from '../../core/util/errors.ts';
import { canonicalLanguage } from '../../core/subtitles/language-tags.ts';
import { withFileSource } from '../files/file-source.ts';
import type { MediaInfo, MediaStream } from './probe.ts';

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

/** A file that is too damaged for our reader is left as ffprobe saw it, and so is left to ffmpeg. */
export async function withMatroskaFacts(info: MediaInfo, signal?: AbortSignal): Promise<MediaInfo> {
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

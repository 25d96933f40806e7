// HLS playlists (RFC 8216): which one to read for the audio that is playing, and where its segments lie.
import { type Manifest, Parser, type PlaylistItem } from 'm3u8-parser';
import type { EnabledTrack } from '../file/enabled-track.ts';
import { LIVE_STREAM, refusal } from '../file/request.ts';

/** A file, or a part of one. */
export interface Resource {
  url: string;
  range?: { offset: number; length: number };
  /** How it is encrypted with AES-128, if it is. */
  key?: { url: string; iv: Uint8Array<ArrayBuffer> };
}

export interface Segment extends Resource {
  /** Seconds: the sum of the stated durations before it. They are rounded, so this only says where to look. */
  start: number;
  /** The discontinuity sequence number. Segments that share it share a clock, in every playlist. */
  timeline: number;
  init?: Resource;
}

export interface Playlist {
  url: string;
  manifest: Manifest;
}

const VIDEO_CODEC = /\b(avc|hvc|hev|dv[ah]|av01|vp0?[89]|mp4v)/i;

export function parsePlaylist(text: string, url: string, parent?: Playlist): Playlist {
  if (!text.trimStart().startsWith('#EXTM3U')) throw refusal('The HLS playlist does not begin with #EXTM3U.');
  const parser = new Parser({ uri: url, mainDefinitions: { ...parent?.manifest.definitions } });
  parser.push(text);
  parser.end();
  return { url, manifest: parser.manifest };
}

const bandwidthOf = ({ attributes }: PlaylistItem) => attributes.BANDWIDTH ?? Infinity;
const isAudioOnly = ({ attributes: { CODECS, RESOLUTION } }: PlaylistItem) =>
  !!CODECS && !RESOLUTION && !VIDEO_CODEC.test(CODECS);

/**
 * The URLs of the smallest media playlist that has the playing audio, and of the smallest that has the picture, whose
 * timestamps set the element's clock. A media playlist is both by itself.
 */
export function choosePlaylists({ url, manifest }: Playlist, playing: EnabledTrack): { audio: string; video: string } {
  const variants = [...(manifest.playlists ?? [])].sort((a, b) => bandwidthOf(a) - bandwidthOf(b));
  if (!variants.length) return { audio: url, video: url };
  const video = variants.find((variant) => !isAudioOnly(variant)) ?? variants[0];
  const group = Object.entries(manifest.mediaGroups?.AUDIO?.[video.attributes.AUDIO ?? ''] ?? {});
  const sameLanguage = group.filter(([, { language }]) => language && language === playing.language);
  const [, rendition] =
    group.find(([name]) => name === playing.label) ??
    (sameLanguage.length === 1 ? sameLanguage[0] : group.length === playing.count ? group[playing.index] : undefined) ??
    group.find(([, rendition]) => rendition.default) ??
    group[0] ??
    [];
  // A rendition without a URI is the audio inside the variants.
  const audio = rendition?.uri ?? (group.length ? video : (variants.find(isAudioOnly) ?? video)).uri;
  return { audio: new URL(audio, url).href, video: new URL(video.uri, url).href };
}

interface Entry {
  uri: string;
  byterange?: Resource['range'];
  key?: { method: string; uri: string; iv?: Uint32Array };
}

/** The segments of a media playlist. Throws a refusal that says why, if they cannot be read ahead. */
export function segmentsOf({ url, manifest }: Playlist): Segment[] {
  const { segments, endList, playlistType, contentProtection, mediaSequence = 0 } = manifest;
  if (!endList && playlistType !== 'VOD') throw refusal(LIVE_STREAM);
  if (!segments.length) throw refusal('The HLS playlist lists no segments.');
  if (contentProtection || segments.some(({ key }) => key && key.method !== 'AES-128')) {
    throw refusal('The HLS stream has encrypted samples, which are never decoded.');
  }

  const resourceOf = ({ uri, byterange, key }: Entry, sequence: number): Resource => ({
    url: new URL(uri, url).href,
    range: byterange,
    key: key && { url: new URL(key.uri, url).href, iv: bigEndian(key.iv ?? [0, 0, sequence / 2 ** 32, sequence]) },
  });
  let end = 0;
  return segments.map((segment, i) => {
    const start = end;
    end += segment.duration;
    const init = segment.map && resourceOf(segment.map, 0);
    return { ...resourceOf(segment, mediaSequence + i), start, timeline: segment.timeline ?? 0, init };
  });
}

function bigEndian(words: Iterable<number>): Uint8Array<ArrayBuffer> {
  return Uint8Array.from([...words].flatMap((word) => [word >>> 24, word >>> 16, word >>> 8, word]));
}

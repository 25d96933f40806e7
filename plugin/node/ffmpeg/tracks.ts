import { DoukiError } from '../../core/errors.ts';
import { sameLanguage } from '../../core/subtitles/language-tags.ts';
import { type MediaInfo, type MediaStream, probeMedia } from './probe.ts';

/** A track's number among those of its kind, counting from 0, or its language (`jpn` or `ja`). */
export type TrackChoice = number | string;

type TrackKind = 'audio' | 'subtitles';

const NOUNS = { audio: 'audio track', subtitles: 'subtitle track' };

/** The tracks that a player would sooner show come first: whole ones before forced ones, then the default. */
export const inOrderOfPreference = (streams: readonly MediaStream[]): MediaStream[] =>
  streams.toSorted((a, b) => Number(a.forced) - Number(b.forced) || Number(b.default) - Number(a.default));

export const noAudioError = (path: string): DoukiError =>
  new DoukiError('no-audio', 'this file has no audio track', { url: path });

/** The chosen track. The error for one that is not there lists those that are. */
export function chooseTrack(info: MediaInfo, kind: TrackKind, choice: TrackChoice): MediaStream {
  const streams = info[kind];
  if (kind === 'audio' && streams.length === 0) throw noAudioError(info.path);
  const stream =
    typeof choice === 'number'
      ? streams[choice]
      : inOrderOfPreference(streams).find(({ language }) => sameLanguage(language, choice));
  if (stream) return stream;
  const tracks = streams.map(({ language }, number) => `${number} (${language})`).join(', ');
  const message = `there is no ${NOUNS[kind]} ${choice}; this file has ${tracks || 'none'}`;
  throw new DoukiError('invalid-argument', message, { url: info.path });
}

/** The number of the chosen audio track. Only a language costs a probe. */
export async function audioTrackNumber(media: string, choice: TrackChoice = 0): Promise<number> {
  if (Number.isInteger(choice) && Number(choice) >= 0) return Number(choice);
  const info = await probeMedia(media);
  return info.audio.indexOf(chooseTrack(info, 'audio', choice));
}

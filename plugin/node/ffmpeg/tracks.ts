import { DoukiError } from '../../core/util/errors.ts';
import { sameLanguage } from '../../core/util/language-tags.ts';
import { pickTrack } from '../../core/subtitles/language.ts';
import { rankAudio } from '../../core/season/audio-tracks.ts';
import type { JobOptions, TrackUse } from '../job.ts';
import type { MediaInfo, MediaStream } from './probe.ts';

/** A track's number among those of its kind, counting from 0, or its language (`jpn` or `ja`). */
export type TrackChoice = number | string;

type TrackKind = TrackUse['kind'];

const NOUNS = { audio: 'audio track', subtitles: 'subtitle track' };

export const noAudioError = (path: string): DoukiError =>
  new DoukiError('no-audio', 'this file has no audio track', { url: path });

/** The tracks that a choice could mean. The error for one that is not there lists those that are. */
export function tracksMeant(info: MediaInfo, kind: TrackKind, choice: TrackChoice): MediaStream[] {
  const streams = info[kind];
  if (kind === 'audio' && streams.length === 0) throw noAudioError(info.path);
  const meant = streams.filter(({ language }, number) =>
    typeof choice === 'number' ? number === choice : sameLanguage(language, choice),
  );
  if (meant.length > 0) return meant;
  const tracks = streams.map(({ language }, number) => `${number} (${language})`).join(', ');
  const message = `there is no ${NOUNS[kind]} ${choice}; this file has ${tracks || 'none'}`;
  throw new DoukiError('invalid-argument', message, { url: info.path });
}

/** The audio tracks in the order to try them: the chosen one alone, or else all. */
export function audioCandidates(info: MediaInfo, choice?: TrackChoice): MediaStream[] {
  if (info.audio.length === 0) throw noAudioError(info.path);
  if (choice === undefined) return rankAudio(info.audio);
  const meant = rankAudio(tracksMeant(info, 'audio', choice));
  return [pickTrack(meant, typeof choice === 'string' && /[-_]/.test(choice) ? choice : []) ?? meant[0]];
}

/** Tells the job's caller which track was taken, and returns its number. */
export function reportTrack(info: MediaInfo, kind: TrackKind, stream: MediaStream, { onTrack }: JobOptions): number {
  const track = info[kind].indexOf(stream);
  onTrack?.({ media: info.path, kind, track, of: info[kind].length, language: stream.language, title: stream.label });
  return track;
}

/** The number of the audio track to listen to. */
export const chooseAudio = (info: MediaInfo, options: JobOptions & { audioTrack?: TrackChoice }): number =>
  reportTrack(info, 'audio', audioCandidates(info, options.audioTrack)[0], options);

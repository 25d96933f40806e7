import { basename } from 'node:path';
import { LANDMARKS } from '../../core/fingerprint/types.ts';
import type { Match } from '../../core/match/types.ts';
import { tryAudioTracks } from '../../core/season/audio-tracks.ts';
import { decodeAudio } from '../ffmpeg/audio.ts';
import { type MediaInfo, probeMedia } from '../ffmpeg/probe.ts';
import { audioCandidates, reportTrack, type TrackChoice } from '../ffmpeg/tracks.ts';
import type { JobOptions } from '../job.ts';
import type { Library } from '../files/library/load-library.ts';
import { listenerFor } from './listener.ts';

export interface MatchOptions extends JobOptions {
  /** The audio track to listen to. By default the main one, and then the others for as long as nothing matches. */
  audioTrack?: TrackChoice;
}

/** The original Douki's landmarks reach above the 4 kHz that the engine's own rate holds. */
const LANDMARK_RATE = 22050;

/**
 * As `matchMedia`, but the library is asked for only once ffmpeg has started, so that the two work side by side. A file
 * with one audio track is not probed, nor is one that is `known`.
 */
export async function matchWhileLoading(
  media: string,
  load: () => Library | Promise<Library>,
  options: MatchOptions,
  known?: MediaInfo,
): Promise<{ matches: Match[]; audioTrack: number }> {
  const { signal, audioTrack: choice } = options;
  let info = known ?? (choice === undefined ? undefined : await probeMedia(media, signal));
  const numbersIn = (probed?: MediaInfo) =>
    probed ? audioCandidates(probed, choice).map((stream) => probed.audio.indexOf(stream)) : [0];
  const [guess] = numbersIn(info);
  let audio = await decodeAudio(media, { audioTrack: guess, signal });
  try {
    const library = await load();
    const listen = await listenerFor(library, options);
    const sampleRate = library.sections.some(({ fingerprint }) => fingerprint.name === LANDMARKS)
      ? LANDMARK_RATE
      : undefined;
    if (!info && (await audio.trackCount) !== 1) info = await probeMedia(media, signal);
    const numbers = numbersIn(info);
    const { track, result: matches } = await tryAudioTracks(numbers, {
      async listen(number) {
        const isFirst = number === numbers[0];
        if (!isFirst || number !== guess || sampleRate) {
          audio.stop();
          audio = await decodeAudio(media, { audioTrack: number, signal, sampleRate });
        }
        return listen(audio, `Listening to ${basename(media)}${isFirst ? '' : `, audio track ${number}`}`);
      },
      isFinal: (found) => found.length > 0,
      onPassedOver: (number, { message }) => options.onWarning?.(`${message}, so audio track ${number} is passed over`),
    });
    if (!info) options.onTrack?.({ media, kind: 'audio', track: 0, of: 1 });
    else if (matches.length > 0 || numbers.length === 1) reportTrack(info, 'audio', info.audio[track], options);
    else options.onWarning?.(`${media}: nothing matched in any of its ${numbers.length} audio tracks`);
    return { matches, audioTrack: track };
  } finally {
    audio.stop();
  }
}

/** Finds where the library's sections occur in a video or audio file. */
export const matchMedia = async (media: string, library: Library, options: MatchOptions = {}): Promise<Match[]> =>
  (await matchWhileLoading(media, () => library, options)).matches;

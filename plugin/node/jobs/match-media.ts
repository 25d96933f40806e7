import { basename } from 'node:path';
import { DoukiError } from '../../core/util/errors.ts';
import { LANDMARKS } from '../../core/fingerprint/types.ts';
import type { Match } from '../../core/match/types.ts';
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
    const failures = new Map<number, DoukiError>();
    let found = { matches: [] as Match[], audioTrack: numbers[0] };
    for (const [i, audioTrack] of numbers.entries()) {
      if (i > 0 || audioTrack !== guess || sampleRate) {
        audio.stop();
        audio = await decodeAudio(media, { audioTrack, signal, sampleRate });
      }
      const label = `Listening to ${basename(media)}${i > 0 ? `, audio track ${audioTrack}` : ''}`;
      const matches = await listen(audio, label).catch((error: unknown) => {
        if (!(error instanceof DoukiError) || !['invalid-media', 'no-audio'].includes(error.code)) throw error;
        failures.set(audioTrack, error);
        return [];
      });
      if (matches.length === 0) continue;
      found = { matches, audioTrack };
      break;
    }
    if (failures.size === numbers.length) throw failures.get(numbers[0]);
    for (const [track, { message }] of failures)
      options.onWarning?.(`${message}, so audio track ${track} is passed over`);
    if (!info) options.onTrack?.({ media, kind: 'audio', track: 0, of: 1 });
    else if (found.matches.length > 0 || numbers.length === 1) {
      reportTrack(info, 'audio', info.audio[found.audioTrack], options);
    } else options.onWarning?.(`${media}: nothing matched in any of its ${numbers.length} audio tracks`);
    return found;
  } finally {
    audio.stop();
  }
}

/** Finds where the library's sections occur in a video or audio file. */
export const matchMedia = async (media: string, library: Library, options: MatchOptions = {}): Promise<Match[]> =>
  (await matchWhileLoading(media, () => library, options)).matches;

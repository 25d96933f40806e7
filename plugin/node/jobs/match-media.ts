import { basename } from 'node:path';
import { DoukiError, toDoukiError } from '../../core/errors.ts';
import { LANDMARKS } from '../../core/fingerprint/types.ts';
import type { Match } from '../../core/match/types.ts';
import { decodeAudio } from '../ffmpeg/audio.ts';
import { audioTrackNumber, type TrackChoice } from '../ffmpeg/tracks.ts';
import { type JobOptions, stepProgress } from '../job.ts';
import type { Library } from '../files/library/load-library.ts';

export interface MatchOptions extends JobOptions {
  /** The audio track to listen to. By default the first. */
  audioTrack?: TrackChoice;
}

/** The original Douki's landmarks reach above the 4 kHz that the engine's own rate holds. */
const LANDMARK_RATE = 22050;

/**
 * Seconds of audio between searches, which run while ffmpeg decodes ahead. Each search repeats a little of the one
 * before, so fewer cost less; but the last one starts only when ffmpeg has finished.
 */
const SEARCH_INTERVAL = 90;

/** A section that the matcher refuses moves to the library's errors, as one that could not be read would. */
async function matcherFor(library: Library) {
  const { LibraryMatcher } = await import('../../core/match/library-matcher.ts');
  const loadLandmarks = () => import('../../core/match/landmarks/landmark-matcher.ts');
  const matcher = new LibraryMatcher({ loadLandmarks, backlog: 0 });
  for (const section of [...library.sections]) {
    await matcher.add(section).catch((error: unknown) => {
      library.errors.push(toDoukiError(error, 'corrupt', section.location));
      library.sections.splice(library.sections.indexOf(section), 1);
    });
  }
  if (library.sections.length > 0) return matcher;
  throw library.errors.at(-1) ?? new DoukiError('not-found', 'the library holds no section');
}

/** As `matchMedia`, but the library is asked for only once ffmpeg has started, so that the two work side by side. */
export async function matchWhileLoading(
  media: string,
  load: () => Library | Promise<Library>,
  options: MatchOptions,
): Promise<Match[]> {
  const { signal } = options;
  const audioTrack = await audioTrackNumber(media, options.audioTrack);
  let audio = await decodeAudio(media, { audioTrack, signal });
  try {
    const library = await load();
    const matcher = await matcherFor(library);
    if (library.sections.some(({ fingerprint }) => fingerprint.name === LANDMARKS)) {
      audio.stop();
      audio = await decodeAudio(media, { audioTrack, signal, sampleRate: LANDMARK_RATE });
    }
    const report = stepProgress(options, `Listening to ${basename(media)}`);
    let searchedAt = -Infinity;
    for await (const chunk of audio) {
      matcher.push(chunk);
      report(chunk.time, audio.duration);
      if (Math.abs(chunk.time - searchedAt) < SEARCH_INTERVAL) continue;
      searchedAt = chunk.time;
      while (matcher.work());
    }
    matcher.flush();
    return matcher.matches();
  } finally {
    audio.stop();
  }
}

/** Finds where the library's sections occur in a video or audio file. */
export const matchMedia = (media: string, library: Library, options: MatchOptions = {}): Promise<Match[]> =>
  matchWhileLoading(media, () => library, options);

// Which of a file's audio tracks a person would listen to, and trying the others where that one finds nothing.
import type { TrackTraits } from '../containers/types.ts';
import { isAside } from '../subtitles/tracks/titles.ts';
import { DoukiError } from '../util/errors.ts';

/** Audio tracks in the order to listen to them: the default, the rest, and last commentaries and descriptions. */
export const rankAudio = <Track extends TrackTraits>(tracks: readonly Track[]): Track[] =>
  tracks.toSorted(
    (a, b) => Number(isAside(a, 'audio')) - Number(isAside(b, 'audio')) || Number(b.isDefault) - Number(a.isDefault),
  );

export interface AudioTrial<Result> {
  /**
   * The file's audio tracks, where it is the dialogue that is listened for. Commentaries, descriptions and scores are no
   * guide to that, so only one that comes first is heard.
   */
  forSpeech?: readonly TrackTraits[];
  listen(track: number): Promise<Result>;
  /** Whether to look no further. */
  isFinal(result: Result): boolean;
  /** Told of each track that could not be heard, unless none could. */
  onPassedOver(track: number, error: DoukiError): void;
}

/**
 * Listens to the numbered `tracks` in turn, and gives the first result that is final, or else the first of all. `results` has every
 * one. It throws the first track's error if none can be heard, or if the fault is not in that track's audio.
 */
export async function tryAudioTracks<Result>(
  tracks: readonly number[],
  { forSpeech, listen, isFinal, onPassedOver }: AudioTrial<Result>,
): Promise<{ track: number; result: Result; results: Result[] }> {
  const heard: { track: number; result: Result }[] = [];
  const failures = new Map<number, DoukiError>();
  for (const [i, track] of tracks.entries()) {
    if (i > 0 && forSpeech && isAside(forSpeech[track], 'audio')) continue;
    try {
      heard.push({ track, result: await listen(track) });
    } catch (error) {
      if (!(error instanceof DoukiError) || (i === 0 && !['invalid-media', 'no-audio'].includes(error.code)))
        throw error;
      failures.set(track, error);
      continue;
    }
    if (isFinal(heard[heard.length - 1].result)) break;
  }
  if (heard.length === 0) throw failures.get(tracks[0]);
  for (const [track, error] of failures) onPassedOver(track, error);
  return { ...(heard.find(({ result }) => isFinal(result)) ?? heard[0]), results: heard.map(({ result }) => result) };
}

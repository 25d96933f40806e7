// Which of a file's audio tracks a person would listen to.
import type { TrackTraits } from '../../containers/types.ts';
import { isAside } from './titles.ts';

/** Audio tracks in the order to listen to them: the default, the rest, and last commentaries and descriptions. */
export const rankAudio = <Track extends TrackTraits>(tracks: readonly Track[]): Track[] =>
  tracks.toSorted(
    (a, b) => Number(isAside(a, 'audio')) - Number(isAside(b, 'audio')) || Number(b.isDefault) - Number(a.isDefault),
  );

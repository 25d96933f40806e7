// Which subtitles that are in time to put a file in time by, and when speech is the better guide.
import type { Match } from '../../match/types.ts';
import { alignToCues } from '../../speech/align.ts';
import type { Alignment, TimedCue } from '../../speech/types.ts';
import type { EmbeddedTrack } from '../embedded/read.ts';
import { placer } from '../in-place/placer.ts';
import { MIN_DENSITY, rankSubtitles } from './subtitles.ts';
import { isAside } from './titles.ts';

/** A reference whose lines span less of the file's stops short, and knows nothing of the breaks beyond. A judgement. */
const MIN_SPAN = 0.8;
/**
 * Speech is less exact, so it must place this much more of the file to be preferred to a reference. On the development
 * series it placed 11 to 17% more than fingerprints on dubs, and at most 2% more, wrongly, on cut releases.
 */
const MIN_GAIN = 0.05;
/** A track is a copy of the file if this share of their lines start together, to within what muxing can move them. */
const COPY_SHARE = 0.9;
const COPY_SECONDS = 0.05;
/** Each track tried costs an alignment, and a video may have dozens. */
const MAX_TRACKS_TRIED = 3;

/** Why a reference is passed over. A `sparse` one would miss the breaks between its lines. */
export type ReferenceFault = 'copy' | 'sparse' | 'no-fit' | 'short';

/** The tracks of a video that are worth trying, the likeliest first. A commentary's lines follow other speech. */
export const likeliestReferences = <Track extends EmbeddedTrack>(tracks: readonly Track[]): Track[] =>
  rankSubtitles(tracks.filter((track) => !isAside(track, 'subtitles'))).slice(0, MAX_TRACKS_TRIED);

export const placedShare = (cues: readonly TimedCue[], matches: readonly Match[]): number =>
  cues.filter(placer(matches)).length / Math.max(1, cues.length);

/** Whether speech, placing one share of a file's lines, is preferred to a reference that places another. */
export const speechWins = (bySpeech: number, byReference: number): boolean => bySpeech - byReference >= MIN_GAIN;

function isCopy(cues: readonly TimedCue[], other: readonly TimedCue[], { byText }: { byText: boolean }): boolean {
  const isSame = (a: TimedCue, b: TimedCue) =>
    Math.abs(a.start - b.start) < COPY_SECONDS && (!byText || a.text === b.text);
  return cues.filter((cue) => other.some((twin) => isSame(cue, twin))).length >= COPY_SHARE * cues.length;
}

/** `isNamed`: the user says that this reference is in time. Any other with the file's times may share its fault. */
export function tryReference(
  cues: readonly TimedCue[],
  reference: readonly TimedCue[],
  { section, isNamed }: { section?: string; isNamed: boolean },
): { alignment?: Alignment; fault?: ReferenceFault } {
  if (isCopy(cues, reference, { byText: isNamed })) return { fault: 'copy' };
  if (reference.length < MIN_DENSITY * cues.length) return { fault: 'sparse' };
  const alignment = alignToCues(cues, reference, { section });
  if (alignment.matches.length === 0) return { alignment, fault: 'no-fit' };
  const places = cues.map(placer(alignment.matches)).filter((place) => place !== undefined);
  const [first, last] = [reference[0], reference[reference.length - 1]];
  const spanned = places.filter(({ start, end }) => end > first.start && start < last.end);
  return spanned.length < MIN_SPAN * places.length ? { fault: 'short' } : { alignment };
}

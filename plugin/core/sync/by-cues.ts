// Placing a file by other subtitles: a reference that is in time, or a sibling that has been placed.
import { alignToCues } from '../speech/align.ts';
import type { TimedCue } from '../speech/types.ts';
import type { EmbeddedTrack } from '../subtitles/embedded/read.ts';
import { placer } from '../subtitles/in-place/placer.ts';
import { rangeOf } from '../subtitles/karaoke.ts';
import { sharedStarts } from '../subtitles/shared-starts.ts';
import { MIN_DENSITY, rankSubtitles } from '../subtitles/tracks/subtitles.ts';
import { isAside } from '../subtitles/tracks/titles.ts';
import { isPlaced, type Placed, settledToEnds } from './places.ts';
import type { CueReference, Finding, ReferenceFault, Sibling, SyncOptions } from './types.ts';

/** A reference whose lines span less of the file's stops short, and knows nothing of the breaks beyond. A judgement. */
const MIN_SPAN = 0.8;
/** A track is a copy of the file if this share of their lines start together, to within what muxing can move them. */
const COPY = { share: 0.9, seconds: 0.05 };
/** A file shares a sibling's clock if this share of its lines start with one of the sibling's. By chance, a tenth do. */
const SAME_CLOCK = { share: 0.8, seconds: 0.15, lines: 3 };
/** Each track tried costs an alignment, and a video may have dozens. */
const MAX_TRACKS_TRIED = 3;

/** What came of trying a reference. With a fault, `found` is what it would give all the same, if it was aligned. */
export interface Trial {
  found?: Omit<Finding, 'reference'>;
  fault?: ReferenceFault;
}

/** The tracks of a video that are worth trying, the likeliest first. A commentary's lines follow other speech. */
export const likeliestReferences = <Track extends EmbeddedTrack>(tracks: readonly Track[]): Track[] =>
  rankSubtitles(tracks.filter((track) => !isAside(track, 'subtitles'))).slice(0, MAX_TRACKS_TRIED);

/** `isNamed`: the user says that this reference is in time, so the file's own times in it are no fault. */
export function tryCues(
  cues: readonly TimedCue[],
  { cues: theirs, isStreamed }: CueReference,
  { isNamed, duration = Infinity, ...options }: SyncOptions & { isNamed: boolean; duration?: number },
): Trial {
  if (!isNamed && sharedStarts(cues, theirs, COPY.seconds) >= COPY.share) return { fault: 'copy' };
  const { verdict, matches, guess, evidence } = alignToCues(cues, theirs, { ...options, partial: isStreamed });
  const aligned = { method: 'track' as const, verdict, matches, guess, evidence };
  if (!isPlaced(aligned)) {
    if (isStreamed || theirs.length >= MIN_DENSITY * cues.length) return { found: aligned, fault: 'no-fit' };
    // A track of signs alone fits no file, so it cannot say that this one is wrong.
    return { found: isNamed ? { ...aligned, verdict: guess ? verdict : 'too-few-lines' } : undefined, fault: 'sparse' };
  }
  if (isStreamed) return { found: aligned };

  // Only the lines that the media has time for count, as the file may be for this video and the next.
  const span = rangeOf(theirs);
  const end = span.start < duration ? duration : Infinity;
  const found = { ...aligned, ...settledToEnds(cues, matches, end) };
  const places = cues.map(placer(found.matches)).filter((place) => place !== undefined);
  if (theirs.length < MIN_DENSITY * places.length) return { found, fault: 'sparse' };
  const spanned = places.filter(({ start, end }) => end > span.start && start < span.end);
  return spanned.length < MIN_SPAN * places.length ? { found, fault: 'short' } : { found };
}

/** A sibling's timing, for a file of only a few of its lines, such as the forced ones, on the same clock. */
export function bySibling(cues: readonly TimedCue[], sibling: Sibling, duration?: number): Placed | undefined {
  const isFew = cues.length >= SAME_CLOCK.lines && cues.length < MIN_DENSITY * sibling.cues.length;
  if (!isFew || sharedStarts(cues, sibling.cues, SAME_CLOCK.seconds) < SAME_CLOCK.share) return undefined;
  return settledToEnds(cues, sibling.placed.matches, duration);
}

// Placing a file by where the media that it was timed against occurs in this one.
import type { Match } from '../match/types.ts';
import type { TimedCue } from '../speech/types.ts';
import { lengthOf, totalLength } from '../time/ranges.ts';
import { mediaTimeAt, sectionTimeAt } from '../time/time-map.ts';
import type { Trial } from './by-cues.ts';
import { isPlaced, placedShare, settled, toMediaEnds } from './places.ts';
import type { MediaReference, SyncOptions } from './types.ts';

/** Matches that hold less of the file, and of the media, have found what episodes share, such as the opening. */
const MIN_SHARE = 0.5;
/** Fingerprints are exact, so by them a file is in time only if no line would move by this many seconds: half a frame. */
const UNMOVED = 0.02;
/** Seconds by which two matches, or the ends of two releases, may differ with nothing cut between them. */
const SAME_OFFSET = 0.1;
/** Seconds. A shorter match that is out of order is a clip of a recap or a preview, found where it was taken from. */
const LONGEST_CLIP = 15;

/** The matches in order, without the clips. */
function scenesOf(matches: readonly Match[]): Match[] {
  const long = matches.filter((match) => lengthOf(match) > LONGEST_CLIP);
  const isInOrder = (a: Match, b: Match) => a.start < b.start === a.sectionStart < b.sectionStart;
  return matches
    .filter((match) => long.includes(match) || long.every((other) => isInOrder(match, other)))
    .sort((a, b) => a.start - b.start);
}

/**
 * Fingerprints fail under a dub's speech and in silence. Where the two media have the same length of time between two
 * matches, or between a match and an end, nothing was cut there, so the lines in between follow.
 */
function bridged({ matches, duration: theirs }: MediaReference, duration = Infinity): Match[] {
  const joined: Match[] = [];
  for (const match of scenesOf(matches)) {
    const last = joined.at(-1);
    if (last && Math.abs(mediaTimeAt(last, match.sectionStart) - match.start) < SAME_OFFSET) last.end = match.start;
    joined.push({ ...match });
  }
  const [first, last] = [joined[0], joined[joined.length - 1]];
  if (Math.abs(mediaTimeAt(last, theirs) - duration) < SAME_OFFSET) last.end = Math.max(last.end, duration);
  if (Math.abs(mediaTimeAt(first, 0)) < SAME_OFFSET)
    Object.assign(first, { sectionStart: sectionTimeAt(first, 0), start: 0 });
  return joined;
}

export function tryMedia(
  cues: readonly TimedCue[],
  reference: MediaReference,
  { splits = true, duration }: SyncOptions & { duration?: number },
): Trial {
  if (reference.matches.length === 0) return { fault: 'no-fit' };
  const heard = totalLength(reference.matches) / (duration ?? Infinity);
  if (Math.max(heard, placedShare(cues, reference.matches)) < MIN_SHARE) return { fault: 'no-fit' };
  const longest = reference.matches.reduce((a, b) => (lengthOf(b) > lengthOf(a) ? b : a));
  const matches = splits ? bridged(reference, duration) : toMediaEnds(cues, [longest], duration);
  const placed = settled(cues, matches, duration, UNMOVED);
  if (!isPlaced(placed)) return { fault: 'no-fit' };
  return { found: { method: 'fingerprints', audioTrack: reference.audioTrack, ...placed } };
}

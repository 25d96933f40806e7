// Whether an excerpt is only music or an effect that episodes share, going by the others that have its sound. Loud
// music hides the lines over it, so every episode that uses it can match without a dropout.
import { lengthOf, overlapOf, type TimeRange } from '../../time/ranges.ts';
import { sectionTimeAt } from '../../time/time-map.ts';
import { type CandidateMatch, CLEAN_SURVIVAL, isSong, TOUCH } from './candidate.ts';

/**
 * An excerpt of under `seconds` is in doubt if another episode has `share` of its survival there. From `shared` seconds
 * on, it may be an opening, or the episode that is playing. Set on three series.
 */
const IN_DOUBT = { seconds: 50, share: 0.7, shared: 6 };
/** Survivals over one range that differ by no more than this are a tie. Set on two series. */
const TIE = 0.04;
/**
 * The episode that is playing has this survival, and leads the others or outlasts them by these seconds. Set on two
 * series: at 0.85, the loudest music of an episode that is not in the library gets through.
 */
const OWN_SOUND = { survival: 0.9, outlasts: 5 };

/** Another episode's candidate for the sound of an excerpt. */
interface Rival {
  candidate: CandidateMatch;
  /** By how much the excerpt's survival is the higher, where they overlap. */
  lead: number;
  /** Seconds of the excerpt that it does not cover. */
  uncovered: number;
}

function rivalsOf({ match, support }: CandidateMatch, range: TimeRange, all: readonly CandidateMatch[]): Rival[] {
  return all.flatMap((candidate) => {
    const overlap = overlapOf(range, candidate.match);
    if (candidate.match.section === match.section || isSong(candidate) || lengthOf(overlap) < lengthOf(range) / 2)
      return [];
    const [ours, theirs] = [support?.survival.over(overlap) ?? 1, candidate.support?.survival.over(overlap) ?? 0];
    if (theirs < IN_DOUBT.share * ours) return [];
    return { candidate, lead: ours - theirs, uncovered: lengthOf(range) - lengthOf(overlap) };
  });
}

function isOwnSound({ support }: CandidateMatch, range: TimeRange, rivals: readonly Rival[]): boolean {
  return (
    (support?.survival.over(range) ?? 1) >= OWN_SOUND.survival &&
    rivals.every(({ lead, uncovered }) => lead > TIE || (lead >= -TIE && uncovered >= OWN_SOUND.outlasts))
  );
}

/** Most rivals have all of it, cleanly. One that has it better may be the episode that is playing, and is no witness. */
function isOpening(range: TimeRange, rivals: readonly Rival[]): boolean {
  const witnesses = rivals.filter(
    ({ candidate: { support }, lead, uncovered }) =>
      uncovered < 2 * TOUCH &&
      lead >= -TIE &&
      (support?.survival.over(range) ?? 0) >= CLEAN_SURVIVAL.brief &&
      support?.survival.isSteady(range),
  );
  return witnesses.length > rivals.length / 2;
}

/** `range` is a part of the candidate, and `all` is every section's candidates. */
export function isSharedMusic(candidate: CandidateMatch, range: TimeRange, all: readonly CandidateMatch[]): boolean {
  if (lengthOf(range) >= IN_DOUBT.seconds || sectionTimeAt(candidate.match, range.start) < TOUCH) return false;
  const rivals = rivalsOf(candidate, range, all);
  if (rivals.length === 0) return false;
  return lengthOf(range) < IN_DOUBT.shared || !(isOwnSound(candidate, range, rivals) || isOpening(range, rivals));
}

// Whether an excerpt is only stock music or a stock effect, going by the other episodes that have its sound. A loud cue
// hides the lines over it, so every episode that uses it can match without a dropout.
import { lengthOf, overlapOf, type TimeRange } from '../../time/ranges.ts';
import { sectionTimeAt } from '../../time/time-map.ts';
import { type Claim, CLEAN_SURVIVAL, isSong, TOUCH } from './claim.ts';

/**
 * An excerpt of under `seconds` is in doubt if another episode has `share` of its survival there. From `shared` seconds
 * on, it may be an opening, or the episode that is playing. Set on three series.
 */
const STOCK = { seconds: 50, share: 0.7, shared: 6 };
/** Survivals over one range that differ by no more than this are a tie. Set on two series. */
const TIE = 0.04;
/**
 * The episode that is playing has this survival, and leads the others or outlasts them by these seconds. Set on two
 * series: at 0.85, the loudest cues of an episode that is not in the library get through.
 */
const OWN_SOUND = { survival: 0.9, outlasts: 5 };

/** Another episode's claim on the sound of an excerpt. */
interface Rival {
  claim: Claim;
  /** By how much the excerpt's survival is the higher, where they overlap. */
  lead: number;
  /** Seconds of the excerpt that it does not claim. */
  unclaimed: number;
}

function rivalsOf({ match, support }: Claim, range: TimeRange, all: readonly Claim[]): Rival[] {
  return all.flatMap((claim) => {
    const overlap = overlapOf(range, claim.match);
    if (claim.match.section === match.section || isSong(claim) || lengthOf(overlap) < lengthOf(range) / 2) return [];
    const [ours, theirs] = [support?.survival.over(overlap) ?? 1, claim.support?.survival.over(overlap) ?? 0];
    if (theirs < STOCK.share * ours) return [];
    return { claim, lead: ours - theirs, unclaimed: lengthOf(range) - lengthOf(overlap) };
  });
}

function isOwnSound({ support }: Claim, range: TimeRange, rivals: readonly Rival[]): boolean {
  return (
    (support?.survival.over(range) ?? 1) >= OWN_SOUND.survival &&
    rivals.every(({ lead, unclaimed }) => lead > TIE || (lead >= -TIE && unclaimed >= OWN_SOUND.outlasts))
  );
}

/** Most rivals have all of it, cleanly. One that has it better may be the episode that is playing, and is no witness. */
function isOpening(range: TimeRange, rivals: readonly Rival[]): boolean {
  const witnesses = rivals.filter(
    ({ claim: { support }, lead, unclaimed }) =>
      unclaimed < 2 * TOUCH &&
      lead >= -TIE &&
      (support?.survival.over(range) ?? 0) >= CLEAN_SURVIVAL.brief &&
      support?.survival.isSteady(range),
  );
  return witnesses.length > rivals.length / 2;
}

/** `range` is a part of the claim, and `all` is every section's claims. */
export function isStock(claim: Claim, range: TimeRange, all: readonly Claim[]): boolean {
  if (lengthOf(range) >= STOCK.seconds || sectionTimeAt(claim.match, range.start) < TOUCH) return false;
  const rivals = rivalsOf(claim, range, all);
  if (rivals.length === 0) return false;
  return lengthOf(range) < STOCK.shared || !(isOwnSound(claim, range, rivals) || isOpening(range, rivals));
}

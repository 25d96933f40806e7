// Evidence takes a wrong file's lines to hit or miss independently. Lyrics over another song of the same tempo hit and
// miss together. How much more the file's score varies from shift to shift than its lines' do measures that.
import { toSteps } from './observations.ts';
import { gainsAround, linesIn, mean, sum, type Piece } from './pieces.ts';
import { MAIN_RATES } from './rates.ts';
import type { Hypothesis } from './search.ts';
import { isForSongs, type TimingStyle } from './timing-model.ts';

/** Steps of shift that are tried on either side, and those that are passed over as the file's own place. */
const REACH = toSteps(25);
const OWN = toSteps(0.8);
const isOwn = (k: number) => Math.abs(k - REACH) <= OWN;
/** The ratio of the variances that independent lines reach by chance. */
const BY_CHANCE = 1.3;
/** From this factor over that, lines keep a rhythm, and their place must lead all others by this much once discounted. */
const RHYTHMIC = { factor: 1.5, lead: 3 };
/** About what the choice of an offset takes from the evidence. That, and the choice of a rate, cost the same regardless. */
const OFFSET_COST = 5;
/** Lines that are enough to tell. */
const SAMPLE = 150;

/** The pieces' variance of score over other shifts against the sum of their lines', and the longest one's lead over those. */
function measure(search: Hypothesis, pieces: readonly Piece[]): { dispersion: number; lead: number } {
  let [ofScores, ofLines, left] = [0, 0, SAMPLE];
  const leads = pieces
    .toSorted((a, b) => b.last - b.first - (a.last - a.first))
    .map((piece) => {
      const lines = linesIn(search.lines, piece).slice(0, left);
      left -= lines.length;
      const [scores, deviations] = [0, 1].map(() => new Array<number>(2 * REACH + 1).fill(0));
      for (const gains of gainsAround(search, lines, piece.offset, REACH)) {
        // A line that is not heard gains nothing at all.
        const counts = (k: number) => gains[k] !== 0 && !isOwn(k);
        const usual = mean([...gains.filter((_, k) => counts(k))]);
        for (let k = 0; k < scores.length; k++) {
          scores[k] += gains[k];
          if (!counts(k)) continue;
          deviations[k] += gains[k] - usual;
          ofLines += (gains[k] - usual) ** 2;
        }
      }
      ofScores += sum(deviations.map((deviation) => deviation ** 2));
      const best = (own: boolean) => Math.max(...scores.filter((_, k) => isOwn(k) === own));
      return best(true) - best(false);
    });
  return { dispersion: ofScores / ofLines || 1, lead: leads[0] };
}

/** The evidence that is left once lines that go together count as one. It falls short if a bar away fits about as well. */
export function discounted(evidence: number, search: Hypothesis, pieces: readonly Piece[]): number {
  const { dispersion, lead } = measure(search, pieces);
  const factor = dispersion / BY_CHANCE;
  if (factor <= 1) return evidence;
  const cost = OFFSET_COST - search.prior;
  const left = (evidence + cost) / factor - cost;
  return factor > RHYTHMIC.factor && lead < RHYTHMIC.lead * factor ? Math.min(left, lead / factor) : left;
}

/** At some speed any two songs have the same tempo, so lyrics are sought only at the main rates. */
export const isSoughtAt = (style: TimingStyle, rate: number): boolean =>
  !isForSongs(style) || MAIN_RATES.includes(rate);

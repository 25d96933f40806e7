// Evidence takes a wrong file's lines to hit or miss independently. Lyrics over another song of the same tempo hit and
// miss together. How much more the file's score varies from shift to shift than its lines' do measures that.
import { toSteps } from './observations.ts';
import { gainsAround, linesIn, sum, type Piece } from './pieces.ts';
import { MAIN_RATES } from './rates.ts';
import type { Hypothesis } from './search.ts';
import { isForSongs, type TimingStyle } from './timing-model.ts';

/** Steps of shift that are tried on either side, and those that are passed over as the file's own place. */
const REACH = toSteps(25);
const OWN = toSteps(0.8);
/** The ratio of the variances that independent lines reach by chance. */
const BY_CHANCE = 1.3;
/** About what the choice of an offset takes from the evidence. That, and the choice of a rate, cost the same regardless. */
const OFFSET_COST = 5;
/** Lines that are enough to tell. */
const SAMPLE = 150;

/** The variance of the pieces' score over other shifts, against the sum of their lines' variances. */
function dispersionOf(search: Hypothesis, pieces: readonly Piece[]): number {
  let [ofScores, ofLines, left] = [0, 0, SAMPLE];
  for (const piece of pieces) {
    const lines = linesIn(search.lines, piece).slice(0, left);
    left -= lines.length;
    const scores = new Float64Array(2 * REACH + 1);
    for (const gains of gainsAround(search, lines, piece.offset, REACH)) {
      // A line that is not heard gains nothing at all.
      const counts = (k: number) => gains[k] !== 0 && Math.abs(k - REACH) > OWN;
      const heard = gains.filter((_, k) => counts(k));
      const usual = heard.reduce((total, gain) => total + gain, 0) / heard.length;
      for (let k = 0; k < scores.length; k++) {
        if (!counts(k)) continue;
        scores[k] += gains[k] - usual;
        ofLines += (gains[k] - usual) ** 2;
      }
    }
    ofScores += sum([...scores].map((score) => score * score));
  }
  return ofScores / ofLines || 1;
}

/** The evidence that is left once lines that go together count as one. */
export function discounted(evidence: number, search: Hypothesis, pieces: readonly Piece[]): number {
  const factor = Math.max(1, dispersionOf(search, pieces) / BY_CHANCE);
  const cost = OFFSET_COST - search.prior;
  return Math.min(evidence, (evidence + cost) / factor - cost);
}

/** At some speed any two songs have the same tempo, so lyrics are sought only at the main rates. */
export const isSoughtAt = (style: TimingStyle, rate: number): boolean =>
  !isForSongs(style) || MAIN_RATES.includes(rate);

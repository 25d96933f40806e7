// From the best search to the place of every line, at the exact rate.
import { rangeAt } from '../time/ranges.ts';
import { editRateAfter, editRateFor } from './edits.ts';
import { LONG_FILE } from './hypotheses.ts';
import { spanOfLines } from './lines.ts';
import { spanOf } from './observations.ts';
import { consensus, linesIn, mean, piecesOf, refine, settleRate, sum, supportFor, type Piece } from './pieces.ts';
import { differ } from './rates.ts';
import { closeSeams, earnedPieces } from './seams.ts';
import { findBest, type Finding, type Hypothesis } from './search.ts';

/** Seconds of offset that the second pass searches beyond the pieces of the first. */
const SECOND_MARGIN = 15;
/** The share of the paths that must agree on a line's place for it to count in a piece. */
const MIN_SUPPORT = 0.5;
/** Seconds beyond what was heard in which it still matters whether a line's place is sure. */
const NEAR_MEDIA = 30;

export interface Placing {
  /** The search that the pieces came from, but at their rate. */
  search: Hypothesis;
  /** They hold every line that has a place. */
  pieces: Piece[];
}

/** The share of the paths that agree with a line's place, on average. */
export function supportOf({ pieces }: Placing): number {
  const sizes = pieces.map(({ first, last }) => last - first + 1);
  return sum(pieces.map(({ support }, i) => support * sizes[i])) / sum(sizes);
}

/** A file that is `promising` gets a second search. With `keepsRate`, the rate is the user's. */
export function place(rough: Finding, { promising, keepsRate }: { promising: boolean; keepsRate: boolean }): Placing {
  const placing = placingOf(rough, keepsRate);
  const { lines, rate } = placing.search;
  // The search of a long file knew its rate of edits already, but a wrong rate would have passed for edits.
  const isFinal =
    lines.length > LONG_FILE && (placing.pieces.length === 1 || !differ(rate, rough.search.rate, spanOfLines(lines)));
  return promising && !isFinal ? placingOf(findBest([secondPass(placing)]), keepsRate) : placing;
}

function placingOf(finding: Finding, keepsRate: boolean): Placing {
  const { search } = finding;
  const paths = finding.paths();
  const places = paths.map(consensus);
  const best = places.reduce((most, { support }) => Math.max(most, support), 0);
  const earned = earnedPieces(search, piecesOf(places, Math.min(MIN_SUPPORT, best)));
  const heard = spanOf(search.likelihood.observations);
  const rough = closeSeams(search, earned, paths).map((piece) => {
    // In a file for two videos, the other's lines have no one place.
    const supports = linesIn(search.lines, piece).flatMap(({ start }, i) =>
      rangeAt([heard], start / search.rate + piece.offset, NEAR_MEDIA)
        ? supportFor(paths[piece.first + i], piece.offset)
        : [],
    );
    return { ...piece, support: mean(supports) || 0 };
  });
  if (keepsRate) return { search, pieces: refine(search, rough) };
  const { rate, pieces } = settleRate(search, rough);
  return { search: { ...search, rate }, pieces };
}

/** A search near the pieces that were found, now knowing the rate and how heavily the release is edited. */
function secondPass({ search, pieces }: Placing): Hypothesis {
  const offsets = pieces.map(({ offset }) => offset);
  return {
    ...search,
    offsets: { start: Math.min(...offsets) - SECOND_MARGIN, end: Math.max(...offsets) + SECOND_MARGIN },
    editRate: search.editRate && editRateAfter(editRateFor(search.likelihood.style), pieces.length - 1, search.lines),
  };
}

// Whether a file belongs to the media. It must beat chance, do so all over, and have one place.
import { overlapOf } from '../time/ranges.ts';
import { spanOf, speechHeard, speechIn, type Observations } from './observations.ts';
import { gainsAt, linesIn, sum, type Piece } from './pieces.ts';
import { knownRatesNear } from './rates.ts';
import type { Hypothesis } from './search.ts';

/** Fewer lines fit somewhere in any dialogue. */
export const MIN_LINES = 6;
/** The evidence that a file needs. By chance alone, fewer than one wrong file in e to this power has it. */
export const MIN_EVIDENCE = 6.75;
/** What it needs more for each of its first edits, and for a speed without a known cause. Sloppy timing passes for those. */
const LARGER_CLAIM = { evidence: 3, most: 3 };
/** The evidence that a right file gains with each line even where little is heard, after what the search costs it. */
const LEAST = { perLine: 0.125, cost: 5.5, most: 2 };
/** Lines under which even that says nothing. */
const AMPLE_LINES = 20;
/** Seconds of speech in a line, for telling how many lines what was heard could account for. */
const SPEECH_PER_LINE = 1.5;
/**
 * A shared opening or recap is real evidence, so it must also be spread: the lines that fit must be this share of the
 * file, or hold this share of the media's speech.
 */
const MIN_SHARE = { file: 0.5, media: 0.65 };
/** Under this much of that, what fits is only a part that the file shares with the right one. */
export const SHARED_PART = 0.8;
/**
 * The share of the paths that must agree with a line's place, on average. In a file with strong evidence, those that do
 * not differ only on which side of an edit some unheard lines are.
 */
const CERTAINTY = { usual: 0.92, strong: 0.7, strongFrom: 40 };
/** Lines in a run, and what it must add to the evidence to fit. Longer runs are steadier, and credit more to a short song. */
const RUN = { lines: 7, gain: 1 };

/** The number of a file's lines that what was heard could account for. */
export const comparableLines = (lines: number, observations: Observations): number =>
  Math.min(lines, speechHeard(observations) / SPEECH_PER_LINE);

/** The evidence that it takes to move lines as the pieces do. A break in a long pause of the file was expected. */
export function evidenceFor({ lines, rate }: Hypothesis, pieces: readonly Piece[], isRateGiven: boolean): number {
  const edits = pieces.slice(1).filter(({ first }) => lines[first].withoutBreak === undefined).length;
  const claims = edits + +(!isRateGiven && knownRatesNear(rate, 0).length === 0);
  return MIN_EVIDENCE + LARGER_CLAIM.evidence * Math.min(LARGER_CLAIM.most, claims);
}

export const areAmple = (lines: number): boolean => lines >= AMPLE_LINES;

/** Whether the right file would have had more evidence from so many lines. If not, it is merely thin. */
export const isWrong = (evidence: number, lines: number): boolean =>
  areAmple(lines) && evidence < Math.min(LEAST.most, LEAST.perLine * lines - LEAST.cost);

/** Whether the result is the one place that the evidence speaks for, given the share of the paths that agree with it. */
export const isCertain = (evidence: number, share: number): boolean =>
  share >= (evidence < CERTAINTY.strongFrom ? CERTAINTY.usual : CERTAINTY.strong);

/** How much of the file or of the media the pieces fit, where 1 is enough. */
export function shareFitting(search: Hypothesis, pieces: readonly Piece[], partial: boolean): number {
  const { lines, likelihood, rate } = search;
  const { observations } = likelihood;
  const span = spanOf(observations);
  const placed = pieces.flatMap((piece) => {
    const audible = linesIn(lines, piece).filter((line) => likelihood.hears(line));
    const gains = gainsAt(search, audible, piece.offset);
    const toMedia = (time: number) => time / rate + piece.offset;
    return audible.map(({ start, end }, i) => ({ start: toMedia(start), end: toMedia(end), gain: gains[i] }));
  });
  const fitting = placed.filter((_, i) => {
    const from = Math.max(0, Math.min(i - (RUN.lines >> 1), placed.length - RUN.lines));
    return sum(placed.slice(from, from + RUN.lines).map(({ gain }) => gain)) > RUN.gain;
  });
  // A line that was not heard gains nothing at all.
  const counted = partial ? placed.filter(({ gain }) => gain !== 0) : lines.filter((line) => likelihood.hears(line));
  const held = sum(fitting.map((line) => Math.max(0, speechIn(observations, overlapOf(line, span)))));
  return Math.max(fitting.length / counted.length / MIN_SHARE.file, held / speechHeard(observations) / MIN_SHARE.media);
}

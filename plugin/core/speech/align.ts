// Places a whole subtitle file, by speech or by another track. It needs none of the detector's weights.
import { lengthOf, type TimeRange } from '../time/ranges.ts';
import type { SpeechActivity } from './activity.ts';
import { editRateAfter, editRateFor } from './edits.ts';
import { hypothesesFor, LONG_FILE } from './hypotheses.ts';
import { bodyOf, linesOf, type Line } from './lines.ts';
import { DEFAULT_SECTION, endOf, isInTime, leftOutBy, matchesOf, unmoved } from './matches.ts';
import { observeSpeech, observeTrack, spanOf, type Observations } from './observations.ts';
import { consensus, mean, piecesOf, refine, settleRate, snap, sum, supportFor, type Piece } from './pieces.ts';
import { differ, spanOfLines } from './rates.ts';
import { discounted } from './rhythm.ts';
import { closeSeams, earnedPieces } from './seams.ts';
import { findBest, roomFor, type Finding, type Hypothesis } from './search.ts';
import type { Alignment, AlignOptions, TimedCue, Verdict } from './types.ts';
import {
  areAmple,
  comparableLines,
  isCertain,
  isWrong,
  MIN_EVIDENCE,
  MIN_LINES,
  SHARED_PART,
  shareFitting,
} from './verdict.ts';

/** Seconds of offset that the second pass searches beyond the pieces of the first. */
const SECOND_MARGIN = 15;
/** Seconds that the media may go on after a reference's last line. */
const CREDITS = 240;
/** The share of the paths that must agree on a line's place for it to count in a piece. */
const MIN_SUPPORT = 0.5;
/** The most evidence that a file gains by having few places in the media to be. */
const MAX_ROOM = 8;

/** Places cues by the speech that a `SpeechDetector` found. */
export function alignToSpeech(
  cues: readonly TimedCue[],
  activity: SpeechActivity,
  options: AlignOptions = {},
): Alignment {
  const { heard } = activity;
  const range = { start: heard[0]?.start ?? 0, end: heard.at(-1)?.end ?? 0 };
  const media = options.partial ? undefined : range;
  const alignment = align(cues, observeSpeech(activity, range), options, media);
  // The detector may never call a singer's voice speech, so it has the last word only where nothing fits.
  const isHopeless =
    alignment.verdict !== 'too-few-lines' && !alignment.matches.length && alignment.evidence < MIN_EVIDENCE / 2;
  return isHopeless && !options.partial && !activity.hasSpeech ? refusal('no-speech', cues) : alignment;
}

/** Places cues by those of another track, in any language, that is in time with the media. */
export function alignToCues(
  cues: readonly TimedCue[],
  reference: readonly TimedCue[],
  options: AlignOptions = {},
): Alignment {
  const lines = bodyOf(linesOf(reference));
  if (lines.length < MIN_LINES) return refusal(options.partial ? 'unsure' : 'too-few-lines', cues);
  const range = { start: lines[0].start - (options.partial ? 1 : CREDITS), end: endOf(lines) + 1 };
  if (!options.partial) range.start = Math.max(Math.min(0, lines[0].start), range.start);
  const media = options.partial ? undefined : { start: range.start, end: range.end + CREDITS };
  return align(cues, observeTrack(lines, range), options, media, lines);
}

const refusal = (verdict: Verdict, cues: readonly TimedCue[], evidence = 0): Alignment => ({
  verdict,
  matches: [],
  leftOut: [...cues.keys()],
  evidence,
});

function align(
  cues: readonly TimedCue[],
  observations: Observations,
  options: AlignOptions,
  media?: TimeRange,
  reference?: readonly Line[],
): Alignment {
  const { section = DEFAULT_SECTION, anchors = [], partial = false } = options;
  const lines = bodyOf(linesOf(cues), lengthOf(spanOf(observations)));
  if (lines.length < (anchors.length ? 1 : MIN_LINES)) return refusal('too-few-lines', cues);

  const rough = findBest(hypothesesFor(lines, observations, options, media));
  const isClose = Math.abs(rough.evidence - MIN_EVIDENCE / 2) < MAX_ROOM;
  const found = rough.evidence + (isClose && media ? Math.min(MAX_ROOM, -roomFor(rough.search)) : 0);
  const comparable = comparableLines(lines.length, observations);
  if (!anchors.length && isWrong(found, comparable)) return refusal('does-not-fit', cues, found);

  const { search, pieces, support } = place(rough, options, anchors.length > 0 || found >= MIN_EVIDENCE);
  const evidence = discounted(found, search, pieces);
  const beatsChance = evidence >= MIN_EVIDENCE;
  const snapped = reference ? pieces.map((piece) => snap(piece, lines, search.rate, reference)) : pieces;
  const matches = matchesOf(lines, snapped, search.rate, section, cues);
  if (!anchors.length) {
    const spread = beatsChance ? shareFitting(search, pieces, partial) : 0;
    if (beatsChance && spread < SHARED_PART && !partial && areAmple(comparable))
      return refusal('does-not-fit', cues, evidence);
    if (spread < 1 || !isCertain(evidence, support * rough.certainty)) {
      const longest = snapped.reduce((a, b) => (b.last - b.first > a.last - a.first ? b : a));
      const [guess] = matchesOf(lines, [{ ...longest, first: 0, last: lines.length - 1 }], search.rate, section, cues);
      return { ...refusal('unsure', cues, evidence), guess };
    }
  }
  if (!matches.length) return refusal('does-not-fit', cues, evidence);
  if (isInTime(matches, search.likelihood.style)) {
    return { verdict: 'in-time', matches: [unmoved(cues, section)], leftOut: [], evidence };
  }
  return { verdict: 'fits', matches, leftOut: leftOutBy(matches, cues), evidence };
}

/** The pieces that hold every line that has a place, and the mean share of the paths that agree with them. */
function place(rough: Finding, { speed }: AlignOptions, isWorthMore: boolean) {
  const settle = ({ search, pieces }: Placing) =>
    speed ? { rate: speed, pieces: refine(search, pieces) } : settleRate(search, pieces);
  let placing = placingOf(rough);
  let settled = settle(placing);
  // The search of a long file knew its rate of edits already.
  if (
    isWorthMore &&
    (rough.search.lines.length <= LONG_FILE ||
      (placing.pieces.length > 1 && differ(settled.rate, rough.search.rate, spanOfLines(rough.search.lines))))
  ) {
    placing = placingOf(findBest([secondPass(rough.search, settled)]));
    settled = settle(placing);
  }
  const sizes = settled.pieces.map(({ first, last }) => last - first + 1);
  const support = sum(settled.pieces.map(({ support }, i) => support * sizes[i])) / sum(sizes);
  return { search: { ...placing.search, rate: settled.rate }, pieces: settled.pieces, support };
}

interface Placing {
  search: Hypothesis;
  pieces: Piece[];
}

function placingOf(finding: Finding): Placing {
  const { search } = finding;
  const paths = finding.paths();
  const places = paths.map(consensus);
  const best = places.reduce((most, { support }) => Math.max(most, support), 0);
  const earned = earnedPieces(search, piecesOf(places, Math.min(MIN_SUPPORT, best)));
  const pieces = closeSeams(search, earned, paths).map((piece) => {
    const supports = paths.slice(piece.first, piece.last + 1).map((offsets) => supportFor(offsets, piece.offset));
    return { ...piece, support: mean(supports) };
  });
  return { search, pieces };
}

/** A search near the pieces that were found, now knowing the rate and how heavily the release is edited. */
function secondPass(search: Hypothesis, { rate, pieces }: { rate: number; pieces: readonly Piece[] }): Hypothesis {
  const offsets = pieces.map(({ offset }) => offset);
  return {
    ...search,
    rate,
    offsets: { start: Math.min(...offsets) - SECOND_MARGIN, end: Math.max(...offsets) + SECOND_MARGIN },
    editRate: search.editRate && editRateAfter(editRateFor(search.likelihood.style), pieces.length - 1, search.lines),
  };
}

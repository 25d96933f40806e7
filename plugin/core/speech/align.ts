// Places a whole subtitle file, by speech or by another track. It needs none of the detector's weights.
import { lengthOf, type TimeRange } from '../time/ranges.ts';
import type { SpeechActivity } from './activity.ts';
import { hypothesesFor } from './hypotheses.ts';
import { bodyOf, linesOf, type Line } from './lines.ts';
import { DEFAULT_SECTION, endOf, isInTime, leftOutBy, matchesOf, unmoved } from './matches.ts';
import { observeSpeech, observeTrack, spanOf, type Observations } from './observations.ts';
import { snap } from './pieces.ts';
import { place, supportOf } from './placing.ts';
import { discounted } from './rhythm.ts';
import { findBest, roomFor } from './search.ts';
import type { Alignment, AlignOptions, TimedCue, Verdict } from './types.ts';
import {
  areAmple,
  comparableLines,
  evidenceFor,
  isCertain,
  isWrong,
  MIN_EVIDENCE,
  MIN_LINES,
  SHARED_PART,
  shareFitting,
} from './verdict.ts';

/** Seconds that the media may go on after a reference's last line. */
const CREDITS = 240;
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
  const isClose = rough.evidence > -MAX_ROOM / 2 && rough.evidence < 3 * MIN_EVIDENCE;
  const found = rough.evidence + (isClose && media ? Math.min(MAX_ROOM, -roomFor(rough.search)) : 0);
  const comparable = comparableLines(lines.length, observations);
  if (!anchors.length && isWrong(found, comparable)) return refusal('does-not-fit', cues, found);

  const placing = place(rough, { promising: anchors.length > 0 || found >= MIN_EVIDENCE, keepsRate: !!options.speed });
  const { search, pieces } = placing;
  const evidence = discounted(found, search, pieces);
  const beatsChance = evidence >= evidenceFor(search, pieces, !!options.speed);
  const snapped = reference ? pieces.map((piece) => snap(piece, lines, search.rate, reference)) : pieces;
  const matches = matchesOf(lines, snapped, search.rate, section, cues);
  if (!anchors.length) {
    const spread = beatsChance ? shareFitting(search, pieces, partial) : 0;
    if (beatsChance && spread < SHARED_PART && !partial && areAmple(comparable)) {
      return refusal('does-not-fit', cues, evidence);
    }
    if (spread < 1 || !isCertain(evidence, supportOf(placing) * rough.certainty)) {
      const longest = snapped.reduce((a, b) => (b.last - b.first > a.last - a.first ? b : a));
      const [guess] = matchesOf(lines, [{ ...longest, first: 0, last: lines.length - 1 }], search.rate, section, cues);
      return { ...refusal('unsure', cues, evidence), guess };
    }
  }
  if (!matches.length) return refusal('does-not-fit', cues, evidence);
  if (isInTime(matches, search.likelihood.style, evidence < 2 * MIN_EVIDENCE)) {
    return { verdict: 'in-time', matches: [unmoved(cues, section)], leftOut: [], evidence };
  }
  return { verdict: 'fits', matches, leftOut: leftOutBy(matches, cues), evidence };
}

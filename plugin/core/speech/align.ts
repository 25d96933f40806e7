// Places a whole subtitle file, by speech or by another track. It needs none of the detector's weights.
import type { TimeRange } from '../time/ranges.ts';
import { FRAME_SECONDS, type SpeechActivity } from './activity.ts';
import { adapt } from './adapt.ts';
import { USUAL_EDIT_RATE } from './edits.ts';
import type { Search } from './lattice.ts';
import { Likelihood, zonesOf } from './likelihood.ts';
import { linesOf, type Line } from './lines.ts';
import { DEFAULT_SECTION, endOf, isInTime, leftOutBy, matchesOf, unmoved } from './matches.ts';
import { observeSpeech, observeTrack, type Observations } from './observations.ts';
import { consensus, piecesOf, refine, settleRate, snap, type Piece } from './pieces.ts';
import { findBest, SEARCHED_RATES } from './search.ts';
import { SPOKEN_TIMING, TRACK_TIMING, type TimingModel } from './timing-model.ts';
import type { Alignment, AlignOptions, Anchor, TimedCue, Verdict } from './types.ts';
import { judge, MIN_LINES } from './verdict.ts';

/** Seconds of offset that are searched beyond what the two lengths call for, at first and in the second pass. */
const MARGIN = 240;
const SECOND_MARGIN = 30;
/** Seconds of offset at most, which bounds the work on a file or a clock that is wildly off. */
const MAX_OFFSET = 7200;
/** Seconds of pause after which a reference's lines are credits with wild times, and not part of the media. */
const MAX_PAUSE = 3600;
/** Cues that a file may have outside the media, such as its author's credits, and still be in time. */
const STRAY_CUES = 2;
/** Seconds of pauses that the usual rate of edits weighs as much as, against those found in the first pass. */
const EDIT_PRIOR_SECONDS = 120;
/** A line is left out unless this share of the paths agree on its place. */
const MIN_SUPPORT = 0.5;

/** Places cues by the speech that a `SpeechDetector` found. */
export function alignToSpeech(
  cues: readonly TimedCue[],
  activity: SpeechActivity,
  options: AlignOptions = {},
): Alignment {
  const { heard } = activity;
  const needsSpeech = !options.partial && !options.anchors?.length && linesOf(cues).length >= MIN_LINES;
  if (needsSpeech && !activity.hasSpeech) return refusal('no-speech', cues);
  const range = { start: heard[0]?.start ?? 0, end: heard.at(-1)?.end ?? 0 };
  return align(cues, observeSpeech(activity, range), SPOKEN_TIMING, options, options.partial ? undefined : range);
}

/** Places cues by those of another track, in any language, that is in time with the media. */
export function alignToCues(
  cues: readonly TimedCue[],
  reference: readonly TimedCue[],
  options: AlignOptions = {},
): Alignment {
  const all = linesOf(reference);
  const wild = all.findIndex((line, i) => i > 0 && line.start - all[i - 1].end > MAX_PAUSE);
  const lines = wild < 0 ? all : all.slice(0, wild);
  if (lines.length < MIN_LINES) return refusal(options.partial ? 'unsure' : 'too-few-lines', cues);
  const range = { start: options.partial ? lines[0].start - 1 : 0, end: endOf(lines) + 1 };
  const media = options.partial ? undefined : { start: 0, end: range.end + MARGIN };
  return align(cues, observeTrack(lines, range), TRACK_TIMING, options, media, lines);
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
  timing: TimingModel,
  options: AlignOptions,
  media?: TimeRange,
  reference?: readonly Line[],
): Alignment {
  const { section = DEFAULT_SECTION, anchors = [], partial = false } = options;
  const lines = linesOf(cues);
  if (lines.length < (anchors.length ? 1 : MIN_LINES)) return refusal('too-few-lines', cues);

  const likelihood = new Likelihood(observations, timing);
  const common = { lines, likelihood, anchors, media, expected: 0, editRate: USUAL_EDIT_RATE, drifts: true };
  const rough = findBest(
    SEARCHED_RATES.map((rate) => ({
      ...common,
      rate,
      offsets: offsetsToSearch(lines, rate, observations, anchors, partial),
    })),
  );
  const { evidence } = rough;
  const verdict = anchors.length ? 'fits' : judge(rough, observations.count(), reference ? 'track' : 'speech', partial);
  if (verdict !== 'fits') return refusal(verdict, cues, evidence);

  const places = rough.paths().map(consensus);
  const { rate, pieces } = settleRate(rough.search, places, piecesOf(places, MIN_SUPPORT));
  if (!pieces.length) return refusal(partial ? 'unsure' : 'does-not-fit', cues, evidence);
  const adapted = new Likelihood(observations, adapt(timing, observations, zonesOf(lines, rate), pieces));
  const fine = secondPass({ ...rough.search, rate, likelihood: adapted }, pieces);
  const snapped = reference ? fine.map((piece) => snap(piece, lines, rate, reference)) : fine;
  const matches = matchesOf(lines, snapped, rate, section, endOf(cues));
  const leftOut = leftOutBy(matches, cues);
  if (!matches.length) return refusal(partial ? 'unsure' : 'does-not-fit', cues, evidence);
  if (leftOut.length <= STRAY_CUES && isInTime(matches)) {
    return { verdict: 'in-time', matches: [unmoved(cues, section)], leftOut: [], evidence };
  }
  return { verdict, matches, leftOut, evidence };
}

/** The offsets that put the file's start at the media's, its end at the media's, those between, and the anchors'. */
function offsetsToSearch(
  lines: readonly Line[],
  rate: number,
  { first, length }: Observations,
  anchors: readonly Anchor[],
  partial: boolean,
): TimeRange {
  // The last few lines are passed over, since one of them may be a credit with a wild time.
  const { end } = lines[Math.max(0, lines.length - MIN_LINES)];
  const atEnds = Math.max(-MAX_OFFSET, Math.min(MAX_OFFSET, (first + length) * FRAME_SECONDS - end / rate));
  const offsets = [
    0,
    partial ? Math.max(0, atEnds) : atEnds,
    ...anchors.map(({ mediaTime, sectionTime }) => mediaTime - sectionTime / rate),
  ];
  return { start: Math.min(...offsets) - MARGIN, end: Math.max(...offsets) + MARGIN };
}

/** Searches again near the pieces that were found, now knowing the rate and how heavily the release is edited. */
function secondPass(search: Search, pieces: readonly Piece[]): Piece[] {
  const { lines } = search;
  const pauses = lines.slice(1).reduce((sum, line, i) => sum + line.start - lines[i].end, 0);
  const offsets = pieces.map(({ offset }) => offset);
  const second = {
    ...search,
    offsets: { start: Math.min(...offsets) - SECOND_MARGIN, end: Math.max(...offsets) + SECOND_MARGIN },
    editRate: (pieces.length - 1 + USUAL_EDIT_RATE * EDIT_PRIOR_SECONDS) / (pauses + EDIT_PRIOR_SECONDS),
    drifts: false,
  };
  return refine(second, piecesOf(findBest([second]).paths().map(consensus), MIN_SUPPORT)).pieces;
}

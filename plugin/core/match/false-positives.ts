// The false-positive filter: segments that earned their cost, and are still more likely to be wrong than right.
import { FRAMES_PER_SECOND } from '../fingerprint/grid.ts';
import { lengthOf } from '../time/ranges.ts';
import { sectionFrameAt } from './alignment.ts';
import { MATCH_COST, type Segment } from './viterbi.ts';

/** Segments this close are one occurrence of the section. Set by judgement. */
const NEAR_FRAMES = 30 * FRAMES_PER_SECOND;
/** A weak repeat is at most this share of its source's length. Set from the false repeats in the song corpora. */
const REPEAT_LENGTH_SHARE = 0.5;
/**
 * A weak repeat scores at most this share of its source's score for each frame, or under the least score in all. Set
 * from the false repeats in the song corpora.
 */
const REPEAT_SCORE_SHARE = 0.4;
const LEAST_REPEAT_SCORE = 2.5 * MATCH_COST;
/**
 * The larger the library, the better its best chance agreement. Pure chance would need 1 for each factor of e beyond
 * one song, but real music shares notes and rhythms. Tuned on the audio of the benchmark's `false-matches` part.
 */
const LIBRARY_SIZE_COST = 3.5;
const ONE_SONG_FRAMES = 90 * FRAMES_PER_SECOND;

const isNear = (a: Segment, b: Segment): boolean => Math.max(a.start - b.end, b.start - a.end) <= NEAR_FRAMES;

/**
 * A section is often cut from the first line of a song to the last, and the bars just outside it repeat bars inside
 * it, with the same backing and other words or none. Those match too, but worse than the section did beside them.
 */
function isWeakRepeat(segment: Segment, source: Segment): boolean {
  if (!isNear(segment, source) || lengthOf(segment) > REPEAT_LENGTH_SHARE * lengthOf(source)) return false;
  const middle = sectionFrameAt(segment.hypothesis.alignment, (segment.start + segment.end) / 2);
  const [from, to] = [source.start, source.end].map((frame) => sectionFrameAt(source.hypothesis.alignment, frame));
  const isFainter = segment.score / lengthOf(segment) < (REPEAT_SCORE_SHARE * source.score) / lengthOf(source);
  return middle > from && middle < to && (isFainter || segment.score < LEAST_REPEAT_SCORE);
}

/** Leaves out weak repeats, and occurrences of the section in which no segment stands out from a library this long. */
export function withoutFalsePositives(segments: Segment[], libraryFrames: number): Segment[] {
  const threshold = MATCH_COST + LIBRARY_SIZE_COST * Math.log(Math.max(1, libraryFrames / ONE_SONG_FRAMES));
  return segments.filter(
    (segment) =>
      segments.some((other) => other.score >= threshold && isNear(segment, other)) &&
      !segments.some((source) => isWeakRepeat(segment, source)),
  );
}

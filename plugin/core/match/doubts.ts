// Stretches that earned their cost, and are still more likely to be wrong than right.
import { FRAMES_PER_SECOND } from '../fingerprint/grid.ts';
import { sectionFrameAt } from './alignment.ts';
import { MATCH_COST, type Stretch } from './decide.ts';

/** Stretches this close are one playing of the section. */
const NEAR_FRAMES = 30 * FRAMES_PER_SECOND;
/** An echo is at most this share of its source's length. */
const LENGTH_SHARE = 0.5;
/** An echo scores at most this share of its source's score for each frame, or else is a scrap. */
const SCORE_SHARE = 0.4;
const SCRAP_SCORE = 2.5 * MATCH_COST;
/**
 * The larger the library, the better its best chance agreement. Pure chance would need 1 for each factor of e beyond
 * one song, but real music shares notes and rhythms, and the benchmark's strangers need more.
 */
const CROWD_COST = 3.5;
const ONE_SONG_FRAMES = 90 * FRAMES_PER_SECOND;

const isNear = (a: Stretch, b: Stretch): boolean => Math.max(a.start - b.end, b.start - a.end) <= NEAR_FRAMES;
const lengthOf = ({ start, end }: Stretch): number => end - start;

/**
 * A section is often cut from the first line of a song to the last, and the bars just outside it repeat bars inside
 * it, with the same backing and other words or none. Those match too, but worse than the section did beside them.
 */
function echoes(stretch: Stretch, source: Stretch): boolean {
  if (!isNear(stretch, source) || lengthOf(stretch) > LENGTH_SHARE * lengthOf(source)) return false;
  const middle = sectionFrameAt(stretch.candidate.alignment, (stretch.start + stretch.end) / 2);
  const [from, to] = [source.start, source.end].map((frame) => sectionFrameAt(source.candidate.alignment, frame));
  const isFainter = stretch.score / lengthOf(stretch) < (SCORE_SHARE * source.score) / lengthOf(source);
  return middle > from && middle < to && (isFainter || stretch.score < SCRAP_SCORE);
}

/** Leaves out echoes, and playings of the section in which no stretch stands out from a library this long. */
export function beyondDoubt(stretches: Stretch[], libraryFrames: number): Stretch[] {
  const convincing = MATCH_COST + CROWD_COST * Math.log(Math.max(1, libraryFrames / ONE_SONG_FRAMES));
  return stretches.filter(
    (stretch) =>
      stretches.some((other) => other.score >= convincing && isNear(stretch, other)) &&
      !stretches.some((source) => echoes(stretch, source)),
  );
}

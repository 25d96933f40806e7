// The decision places a match's edges to a quarter of a second. Here each is moved to the peak where the hits stop.
import { FRAMES_PER_SECOND } from '../fingerprint/grid.ts';
import type { RangeSet } from '../time/ranges.ts';
import { sectionFrameAt, spanOf, type Alignment } from './alignment.ts';
import { BLOCK, type Blocks } from './block.ts';
import { MATCH_COST, type Segment } from './viterbi.ts';
import { likelihood, STEP } from './hits/hit-finder.ts';
import { findHits } from './hits/peak-hits.ts';
import type { Match } from './types.ts';

/**
 * How far an edge may move in either direction, and how much of the inside tells how many peaks survive. Tuned on the
 * song corpora.
 */
export const SEARCH_FRAMES = 4 * FRAMES_PER_SECOND;
/**
 * Log-likelihood given up for an edge at the end of the section or of the audio, where most edges are. Tuned on the
 * song corpora.
 */
const LIMIT_BONUS = 4;
/**
 * Log-likelihood given up to stay inside: a late line is better than a line over the wrong scene. Tuned on the song
 * corpora.
 */
const INWARD_BIAS = 2;
/** An edge lies this far outside its last hit, at most. It is a stored peak's radius. */
const OVERHANG_FRAMES = 8;
/**
 * An HLS segment's audio can start just after its picture. A match that starts with the audio covers those seconds too.
 * Set by judgement, at a little over two frames of video.
 */
const LEAD_IN = 0.1;
/** The grid on which the survival inside an edge is estimated. */
const SURVIVAL_CHOICES = [0.1, 0.2, 0.35, 0.5, 0.7, 0.85, 0.95];

/** A peak at a distance outside the edge; inside is negative. */
interface EdgePeak {
  distance: number;
  ratio: number;
}

const withLeadIn = (time: number): number => Math.max(time - LEAD_IN, Math.min(0, time));

/** Fits a segment's alignment to its own hits, and finds its edges. `heard` is in seconds. */
export function toMatch({ hypothesis, start, end, score }: Segment, blocks: Blocks, heard: RangeSet): Match {
  const alignment = hypothesis
    .residuals(Math.floor(start / BLOCK), Math.ceil(end / BLOCK))
    .correct(hypothesis.alignment);
  const span = spanOf(alignment);
  const heardAround = (frame: number) => heard.around(frame / FRAMES_PER_SECOND);
  const first = Math.max(span.start, withLeadIn(heardAround(start + STEP - 1)?.start ?? -Infinity) * FRAMES_PER_SECOND);
  const last = Math.min(span.end, (heardAround(end - STEP)?.end ?? Infinity) * FRAMES_PER_SECOND);
  const from = refineEdge(alignment, blocks, { edge: start, outward: -1, inner: end, limit: first });
  const to = refineEdge(alignment, blocks, { edge: end, outward: 1, inner: start, limit: last });
  return {
    section: alignment.reference.name,
    start: from / FRAMES_PER_SECOND,
    end: to / FRAMES_PER_SECOND,
    sectionStart: Math.max(0, sectionFrameAt(alignment, from)) / FRAMES_PER_SECOND,
    rate: alignment.rate,
    confidence: 1 - MATCH_COST / 2 / score,
  };
}

/**
 * Refines the edge at frame `edge`, where `outward` is 1 for an end and -1 for a start.
 * It stays between `inner` and `limit`, which is where the section or the heard audio ends.
 */
function refineEdge(
  alignment: Alignment,
  blocks: Blocks,
  { edge, outward, inner, limit }: { edge: number; outward: 1 | -1; inner: number; limit: number },
): number {
  const toLimit = (limit - edge) * outward;
  const isHeld = blocks.has(Math.floor((edge - outward) / BLOCK));
  if (!isHeld) return edge + outward * Math.min(0, toLimit);
  const depth = Math.min(SEARCH_FRAMES, (edge - inner) * outward);
  const peaks: EdgePeak[] = [];
  for (let n = Math.floor((edge - SEARCH_FRAMES) / BLOCK); n * BLOCK <= edge + SEARCH_FRAMES; n++) {
    const hits = findHits(alignment, blocks, n);
    for (let i = 0; hits && i < hits.count; i++) {
      const distance = (n * BLOCK + hits.frames[i] - edge) * outward;
      if (distance < -depth || distance > Math.min(toLimit, SEARCH_FRAMES)) continue;
      peaks.push({ distance, ratio: hits.ratios[i] });
    }
  }
  peaks.sort((a, b) => a.distance - b.distance);

  const survival = likeliestSurvival(peaks.filter(({ distance }) => distance < 0));
  let sum = 0;
  const totals = peaks.map(({ ratio }) => (sum += Math.log(likelihood(ratio, survival))));
  const best = Math.max(0, ...totals);
  if (toLimit <= SEARCH_FRAMES && sum >= best - LIMIT_BONUS) return limit;
  const last = totals.findIndex((total) => total >= best - INWARD_BIAS);
  if (last < 0) return edge;
  const gap = (peaks[last + 1]?.distance ?? Infinity) - peaks[last].distance;
  return edge + outward * Math.min(toLimit, peaks[last].distance + Math.min(gap / 2, OVERHANG_FRAMES));
}

function likeliestSurvival(inside: EdgePeak[]): number {
  const totals = SURVIVAL_CHOICES.map((survival) =>
    inside.reduce((sum, { ratio }) => sum + Math.log(likelihood(ratio, survival)), 0),
  );
  return SURVIVAL_CHOICES[totals.indexOf(Math.max(...totals))];
}

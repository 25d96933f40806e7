// The decision places a match's edges to a quarter of a second. Here each is moved to the peak where the hits stop.
import { FRAMES_PER_SECOND } from '../fingerprint/grid.ts';
import type { Alignment } from './alignment.ts';
import { BLOCK, type Blocks } from './block.ts';
import { likelihood, sight } from './evidence.ts';
import { T } from './tuning.ts';

/** How far an edge may move in either direction, and how much of the inside tells how many peaks survive. */
const SEARCH_FRAMES = T('ES', 4) * FRAMES_PER_SECOND;
/** Log-likelihood given up for an edge at the end of the section or of the audio, where most edges are. */
const LIMIT_BONUS = T('EB', 4);
/** Log-likelihood given up to stay inside: a late line is better than a line over the wrong scene. */
const CAUTION = T('EC', 2);
/** An edge lies this far outside its last hit, at most. */
const OVERHANG_FRAMES = 8;
const SURVIVAL_CHOICES = [0.1, 0.2, 0.35, 0.5, 0.7, 0.85, 0.95];

/** A peak at a distance outside the edge; inside is negative. */
interface Witness {
  distance: number;
  ratio: number;
}

/**
 * Refines the edge at frame `edge`, where `outward` is 1 for an end and -1 for a start.
 * It stays between `inner` and `limit`, which is where the section or the heard audio ends.
 */
export function refineEdge(
  alignment: Alignment,
  blocks: Blocks,
  { edge, outward, inner, limit }: { edge: number; outward: 1 | -1; inner: number; limit: number },
): number {
  const toLimit = (limit - edge) * outward;
  const depth = Math.min(SEARCH_FRAMES, (edge - inner) * outward);
  const witnesses: Witness[] = [];
  for (let n = Math.floor((edge - SEARCH_FRAMES) / BLOCK); n * BLOCK <= edge + SEARCH_FRAMES; n++) {
    sight(alignment, blocks, n, ({ mediaFrame, ratio }) => {
      const distance = (mediaFrame - edge) * outward;
      if (distance >= -depth && distance <= Math.min(toLimit, SEARCH_FRAMES)) witnesses.push({ distance, ratio });
    });
  }
  witnesses.sort((a, b) => a.distance - b.distance);

  const survival = likeliestSurvival(witnesses.filter(({ distance }) => distance < 0));
  let sum = 0;
  const totals = witnesses.map(({ ratio }) => (sum += Math.log(likelihood(ratio, survival))));
  const best = Math.max(0, ...totals);
  if (toLimit <= SEARCH_FRAMES && sum >= best - LIMIT_BONUS) return limit;
  const last = totals.findIndex((total) => total >= best - CAUTION);
  if (last < 0) return edge;
  const gap = (witnesses[last + 1]?.distance ?? Infinity) - witnesses[last].distance;
  return edge + outward * Math.min(toLimit, witnesses[last].distance + Math.min(gap / 2, OVERHANG_FRAMES));
}

function likeliestSurvival(inside: Witness[]): number {
  const totals = SURVIVAL_CHOICES.map((survival) =>
    inside.reduce((sum, { ratio }) => sum + Math.log(likelihood(ratio, survival)), 0),
  );
  return SURVIVAL_CHOICES[totals.indexOf(Math.max(...totals))];
}

// An episode makes dozens of claims, and new audio changes one or two of them. The others are kept as they were.
import { FRAMES_PER_SECOND } from '../fingerprint/grid.ts';
import type { RangeSet } from '../time/ranges.ts';
import { BLOCK, type Blocks } from './block.ts';
import type { Claim } from './decision/claim.ts';
import { SEARCH_FRAMES, toMatch } from './edges.ts';
import { SurvivalProfile } from './survival.ts';
import type { Segment } from './viterbi.ts';

/** All that a segment's claim is worked out from. A block gets new evidence whenever its audio changes. */
function inputsOf({ candidate, start, end }: Segment): unknown[] {
  const inputs: unknown[] = [candidate.alignment, start, end];
  for (let number = Math.floor((start - SEARCH_FRAMES) / BLOCK); number * BLOCK <= end + SEARCH_FRAMES; number++) {
    inputs.push(candidate.evidence.get(number));
  }
  return inputs;
}

/** Turns one section's segments into claims. */
export class ClaimCache {
  private byStart = new Map<number, { inputs: unknown[]; claim: Claim }>();

  constructor(
    private readonly blocks: Blocks,
    /** Seconds. */
    private readonly heard: RangeSet,
  ) {}

  claimsOf(segments: readonly Segment[]): Claim[] {
    const entries = segments.map((segment) => {
      const [known, inputs] = [this.byStart.get(segment.start), inputsOf(segment)];
      const isSame = known && inputs.every((input, i) => input === known.inputs[i]);
      return [segment.start, isSame ? known : { inputs, claim: this.claimOf(segment) }] as const;
    });
    this.byStart = new Map(entries);
    return entries.map(([, { claim }]) => claim);
  }

  private claimOf(segment: Segment): Claim {
    const { candidate } = segment;
    const match = toMatch(segment, this.blocks, this.heard);
    const duration = candidate.alignment.reference.length / FRAMES_PER_SECOND;
    return { match, duration, support: { candidate, survival: new SurvivalProfile(candidate, this.blocks, match) } };
  }
}

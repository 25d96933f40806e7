import { FRAMES_PER_SECOND } from '../fingerprint/grid.ts';
import type { Range, RangeSet } from '../fingerprint/ranges.ts';
import { agrees, type Alignment } from './alignment.ts';
import { BLOCK, BLOCK_SECONDS, type Blocks } from './block.ts';
import { Candidate } from './candidate.ts';
import { decide, MATCH_COST, type Stretch } from './decide.ts';
import { beyondDoubt } from './doubts.ts';
import { toMatch } from './edges.ts';
import type { Reference } from './reference.ts';
import { tidy, within } from './timeline.ts';
import type { Match, TimeRange } from './types.ts';

/** Blocks on either side of a proposal's anchor in which it must show promise. */
const GLANCE_BLOCKS = 2;
/** The scores that earn a proposal a fit, and then a hearing against everything held. Less is slower and hears more. */
const WORTH_FITTING = 6;
const WORTH_EXAMINING = 12;
/** Music made of loops agrees with itself in many ways. The weakest beyond this number are dropped. */
const MAX_CANDIDATES = 64;

/** The search for one section: its candidates, and the matches decided from them. */
export class Trial {
  private candidates: Candidate[] = [];
  /** Matches in audio that is no longer held. They are final. */
  private settled: Match[] = [];
  private decided?: { stretches: Stretch[]; matches: Match[] };

  constructor(
    readonly reference: Reference,
    private readonly blocks: Blocks,
    /** Seconds. */
    private readonly heard: RangeSet,
    private readonly libraryFrames: () => number,
  ) {}

  get isIdle(): boolean {
    return !this.candidates.length && !this.settled.length;
  }

  /** Makes a proposal a candidate if the audio bears it out. */
  *consider(proposal: Alignment): Generator<void> {
    const { blocks } = this;
    if (this.knows(proposal)) return;
    const candidate = new Candidate(proposal);
    const centre = Math.round(proposal.mediaFrame / BLOCK);
    candidate.glance(blocks, centre - GLANCE_BLOCKS, centre + GLANCE_BLOCKS);
    if (candidate.strength < WORTH_FITTING) return;
    candidate.refit(blocks);
    if (candidate.strength < WORTH_EXAMINING || this.knows(candidate.alignment)) return;
    yield* candidate.examine(blocks, blocks.keys());
    // Audio may have been forgotten during the pauses.
    candidate.prune(blocks);
    if (candidate.strength < MATCH_COST || this.knows(candidate.alignment)) return;
    if (this.candidates.length >= MAX_CANDIDATES) this.dropWeakest();
    this.candidates.push(candidate);
    this.decided = undefined;
  }

  /** Brings the candidates up to date with blocks that changed. */
  *review(numbers: ReadonlySet<number>): Generator<void> {
    for (const candidate of this.candidates) {
      if (!candidate.reached(numbers).length) continue;
      yield* candidate.examine(this.blocks, numbers);
      this.decided = undefined;
    }
  }

  matches(): Match[] {
    return this.withSettled(this.decision().matches);
  }

  /** Makes the matches in these ranges of blocks final, before the blocks are dropped. */
  settle(ranges: readonly Range[]): void {
    const { stretches, matches } = this.decision();
    const inSeconds = ranges.map(({ start, end }) => ({ start: start * BLOCK_SECONDS, end: end * BLOCK_SECONDS }));
    this.settled = this.withSettled(within(matches, inSeconds));
    for (const number of ranges.flatMap(({ start, end }) => [start, end - 1])) {
      const owner = stretches.find(({ start, end }) => start <= number * BLOCK && (number + 1) * BLOCK <= end);
      owner?.candidate.pin(number);
    }
  }

  /** Lets go of what rests on blocks that are no longer held. */
  prune(): void {
    for (const candidate of this.candidates) candidate.prune(this.blocks);
    this.decided = undefined;
    const chosen = new Set(this.decision().stretches.map(({ candidate }) => candidate));
    this.candidates = this.candidates.filter((each) => chosen.has(each) || each.strength >= MATCH_COST);
  }

  /** Drops the final matches in a range of seconds. */
  forget({ start, end }: TimeRange): void {
    this.settled = within(this.settled, [
      { start: -Infinity, end: start },
      { start: end, end: Infinity },
    ]);
    for (const candidate of this.candidates) candidate.unpin(start / BLOCK_SECONDS - 1, end / BLOCK_SECONDS);
  }

  private withSettled(matches: Match[]): Match[] {
    return tidy([...this.settled, ...matches], this.reference.length / FRAMES_PER_SECOND);
  }

  private knows(alignment: Alignment): boolean {
    return this.candidates.some((candidate) => agrees(candidate.alignment, alignment));
  }

  private dropWeakest(): void {
    const chosen = new Set(this.decision().stretches.map(({ candidate }) => candidate));
    const spare = this.candidates
      .filter((each) => !chosen.has(each))
      .map((each) => ({ each, strength: each.strength }));
    const weakest = spare.sort((a, b) => a.strength - b.strength)[0]?.each;
    this.candidates = this.candidates.filter((each) => each !== weakest);
  }

  private decision(): { stretches: Stretch[]; matches: Match[] } {
    if (this.decided) return this.decided;
    const stretches = beyondDoubt(decide(this.candidates), this.libraryFrames());
    return (this.decided = {
      stretches,
      matches: stretches.map((stretch) => toMatch(stretch, this.blocks, this.heard)),
    });
  }
}

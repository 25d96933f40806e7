import type { Range, RangeSet, TimeRange } from '../time/ranges.ts';
import { agrees, type Alignment, coincide } from './alignment.ts';
import { BLOCK, BLOCK_SECONDS, type Blocks } from './block.ts';
import { Candidate } from './candidate.ts';
import { ClaimCache } from './claim-cache.ts';
import type { Claim } from './decision/claim.ts';
import { viterbi, MATCH_COST, type Segment } from './viterbi.ts';
import { withoutFalsePositives } from './false-positives.ts';
import type { Reference } from './reference.ts';
import type { Match } from './types.ts';

/** Blocks on either side of a proposal's anchor that the coarse check scores. Tuned on the song corpora. */
const COARSE_CHECK_BLOCKS = 2;
/**
 * The scores that a proposal needs to be fitted, and then verified against all held audio. Less is slower and finds
 * fainter songs. Tuned on the song corpora.
 */
const FIT_THRESHOLD = 6;
const VERIFY_THRESHOLD = 12;
/**
 * Music made of loops agrees with itself in many ways. The weakest beyond this number are dropped. Set by judgement, to
 * bound the work.
 */
const MAX_CANDIDATES = 64;

/** The search for one section: its candidates, and the claims that they make. */
export class SectionTracker {
  private candidates: Candidate[] = [];
  private readonly cache: ClaimCache;
  private decided?: { segments: Segment[]; claims: Claim[] };

  constructor(
    readonly reference: Reference,
    private readonly blocks: Blocks,
    /** Seconds. */
    heard: RangeSet,
    private readonly libraryFrames: () => number,
  ) {
    this.cache = new ClaimCache(blocks, heard);
  }

  get isIdle(): boolean {
    return !this.candidates.length;
  }

  /** Makes a proposal a candidate if it passes the coarse check and verification. */
  *addProposal(proposal: Alignment): Generator<void> {
    const { blocks } = this;
    if (this.hasCandidate(proposal)) return;
    const candidate = new Candidate(proposal);
    const centre = Math.round(proposal.mediaFrame / BLOCK);
    candidate.coarseCheck(blocks, centre - COARSE_CHECK_BLOCKS, centre + COARSE_CHECK_BLOCKS);
    if (candidate.strength < FIT_THRESHOLD) return;
    candidate.refit(blocks);
    if (candidate.strength < VERIFY_THRESHOLD || this.hasCandidate(candidate.alignment)) return;
    yield* candidate.verify(blocks, blocks.keys());
    // Audio may have been forgotten during the pauses.
    candidate.prune(blocks);
    if (candidate.strength < MATCH_COST || this.hasCandidate(candidate.alignment)) return;
    if (this.candidates.length >= MAX_CANDIDATES) this.dropWeakest();
    this.candidates.push(candidate);
    this.decided = undefined;
  }

  /** Brings the candidates up to date with blocks that changed. */
  *update(numbers: ReadonlySet<number>): Generator<void> {
    const refitted: Candidate[] = [];
    for (const candidate of this.candidates) {
      if (!candidate.reached(numbers).length) continue;
      const { alignment } = candidate;
      yield* candidate.verify(this.blocks, numbers);
      if (candidate.alignment !== alignment) {
        // Its section may now lie on blocks that it did not reach before.
        yield* candidate.verify(
          this.blocks,
          [...this.blocks.keys()].filter((number) => !candidate.evidence.has(number)),
        );
        refitted.push(candidate);
      }
      this.decided = undefined;
    }
    for (const candidate of refitted) this.dropTwinOf(candidate);
  }

  get claims(): Claim[] {
    return this.decision().claims;
  }

  /** Has the final matches that run out of these ranges of blocks go on from there, before the blocks are dropped. */
  pin(ranges: readonly Range[], settled: readonly Match[]): void {
    const own = settled.filter(({ section }) => section === this.reference.name);
    for (const number of ranges.flatMap(({ start, end }) => [start, end - 1])) {
      const middle = (number + 0.5) * BLOCK_SECONDS;
      if (!own.some(({ start, end }) => start <= middle && middle < end)) continue;
      const owner = this.decision().segments.find(
        ({ start, end }) => start <= number * BLOCK && (number + 1) * BLOCK <= end,
      );
      owner?.candidate.pin(number);
    }
  }

  /** Lets go of what rests on blocks that are no longer held. */
  prune(): void {
    for (const candidate of this.candidates) candidate.prune(this.blocks);
    this.decided = undefined;
    const chosen = new Set(this.decision().segments.map(({ candidate }) => candidate));
    this.candidates = this.candidates.filter((each) => chosen.has(each) || each.strength >= MATCH_COST);
  }

  /** Drops the pins in a range of seconds. */
  unpin({ start, end }: TimeRange): void {
    for (const candidate of this.candidates) candidate.unpin(start / BLOCK_SECONDS - 1, end / BLOCK_SECONDS);
  }

  private hasCandidate(alignment: Alignment): boolean {
    return this.candidates.some((candidate) => agrees(candidate.alignment, alignment));
  }

  /** Fits can bring two candidates to one alignment. Both kept, they would take turns, and break a match into scraps. */
  private dropTwinOf(candidate: Candidate): void {
    const twin = this.candidates.find((other) => other !== candidate && coincide(other.alignment, candidate.alignment));
    if (!twin || !this.candidates.includes(candidate)) return;
    const spare = [candidate, twin].sort((a, b) => a.strength - b.strength).find(({ hasPins }) => !hasPins);
    this.candidates = this.candidates.filter((each) => each !== spare);
    this.decided = undefined;
  }

  private dropWeakest(): void {
    const chosen = new Set(this.decision().segments.map(({ candidate }) => candidate));
    const spare = this.candidates
      .filter((each) => !chosen.has(each))
      .map((each) => ({ each, strength: each.strength }));
    const weakest = spare.sort((a, b) => a.strength - b.strength)[0]?.each;
    this.candidates = this.candidates.filter((each) => each !== weakest);
  }

  private decision(): { segments: Segment[]; claims: Claim[] } {
    if (this.decided) return this.decided;
    const segments = withoutFalsePositives(viterbi(this.candidates), this.libraryFrames());
    return (this.decided = { segments, claims: this.cache.claimsOf(segments) });
  }
}

import type { Range, RangeSet, TimeRange } from '../time/ranges.ts';
import { agrees, type Alignment, coincide } from './alignment.ts';
import { BLOCK, BLOCK_SECONDS, type Blocks } from './block.ts';
import { Hypothesis } from './hypothesis.ts';
import { FRAMES_PER_SECOND } from '../fingerprint/grid.ts';
import { SEARCH_FRAMES, toMatch } from './edges.ts';
import { SurvivalProfile } from './survival.ts';
import type { CandidateMatch } from './decision/candidate.ts';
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
const MAX_HYPOTHESES = 64;

/** All that a segment's candidate is worked out from. A block gets new evidence whenever its audio changes. */
function inputsOf({ hypothesis, start, end }: Segment): unknown[] {
  const inputs: unknown[] = [hypothesis.alignment, start, end];
  for (let number = Math.floor((start - SEARCH_FRAMES) / BLOCK); number * BLOCK <= end + SEARCH_FRAMES; number++) {
    inputs.push(hypothesis.evidence.get(number));
  }
  return inputs;
}

/** Turns one section's segments into candidates. New audio changes one or two of an episode's dozens, and the rest are kept. */
class CandidateCache {
  private byStart = new Map<number, { inputs: unknown[]; candidate: CandidateMatch }>();

  constructor(
    private readonly blocks: Blocks,
    /** Seconds. */
    private readonly heard: RangeSet,
  ) {}

  candidatesOf(segments: readonly Segment[]): CandidateMatch[] {
    const entries = segments.map((segment) => {
      const [known, inputs] = [this.byStart.get(segment.start), inputsOf(segment)];
      const isSame = known && inputs.every((input, i) => input === known.inputs[i]);
      return [segment.start, isSame ? known : { inputs, candidate: this.candidateOf(segment) }] as const;
    });
    this.byStart = new Map(entries);
    return entries.map(([, { candidate }]) => candidate);
  }

  private candidateOf(segment: Segment): CandidateMatch {
    const { hypothesis } = segment;
    const match = toMatch(segment, this.blocks, this.heard);
    const duration = hypothesis.alignment.reference.length / FRAMES_PER_SECOND;
    return { match, duration, support: { hypothesis, survival: new SurvivalProfile(hypothesis, this.blocks, match) } };
  }
}

/** The search for one section: its hypotheses, and the candidates that they make. */
export class SectionTracker {
  private hypotheses: Hypothesis[] = [];
  private readonly cache: CandidateCache;
  private decided?: { segments: Segment[]; candidates: CandidateMatch[] };

  constructor(
    readonly reference: Reference,
    private readonly blocks: Blocks,
    /** Seconds. */
    heard: RangeSet,
    private readonly libraryFrames: () => number,
  ) {
    this.cache = new CandidateCache(blocks, heard);
  }

  get isIdle(): boolean {
    return !this.hypotheses.length;
  }

  /** Makes a proposal a hypothesis if it passes the coarse check and verification. */
  *addProposal(proposal: Alignment): Generator<void> {
    const { blocks } = this;
    if (this.hasHypothesis(proposal)) return;
    const hypothesis = new Hypothesis(proposal);
    const centre = Math.round(proposal.mediaFrame / BLOCK);
    hypothesis.coarseCheck(blocks, centre - COARSE_CHECK_BLOCKS, centre + COARSE_CHECK_BLOCKS);
    if (hypothesis.strength < FIT_THRESHOLD) return;
    hypothesis.refit(blocks);
    if (hypothesis.strength < VERIFY_THRESHOLD || this.hasHypothesis(hypothesis.alignment)) return;
    yield* hypothesis.verify(blocks, blocks.keys());
    // Audio may have been forgotten during the pauses.
    hypothesis.prune(blocks);
    if (hypothesis.strength < MATCH_COST || this.hasHypothesis(hypothesis.alignment)) return;
    if (this.hypotheses.length >= MAX_HYPOTHESES) this.dropWeakest();
    this.hypotheses.push(hypothesis);
    this.decided = undefined;
  }

  /** Brings the hypotheses up to date with blocks that changed. */
  *update(numbers: ReadonlySet<number>): Generator<void> {
    const refitted: Hypothesis[] = [];
    for (const hypothesis of this.hypotheses) {
      if (!hypothesis.reached(numbers).length) continue;
      const { alignment } = hypothesis;
      yield* hypothesis.verify(this.blocks, numbers);
      if (hypothesis.alignment !== alignment) {
        // Its section may now lie on blocks that it did not reach before.
        yield* hypothesis.verify(
          this.blocks,
          [...this.blocks.keys()].filter((number) => !hypothesis.evidence.has(number)),
        );
        refitted.push(hypothesis);
      }
      this.decided = undefined;
    }
    for (const hypothesis of refitted) this.dropTwinOf(hypothesis);
  }

  get candidates(): CandidateMatch[] {
    return this.decision().candidates;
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
      owner?.hypothesis.pin(number);
    }
  }

  /** Lets go of what rests on blocks that are no longer held. */
  prune(): void {
    for (const hypothesis of this.hypotheses) hypothesis.prune(this.blocks);
    this.decided = undefined;
    const chosen = new Set(this.decision().segments.map(({ hypothesis }) => hypothesis));
    this.hypotheses = this.hypotheses.filter((each) => chosen.has(each) || each.strength >= MATCH_COST);
  }

  /** Drops the pins in a range of seconds. */
  unpin({ start, end }: TimeRange): void {
    for (const hypothesis of this.hypotheses) hypothesis.unpin(start / BLOCK_SECONDS - 1, end / BLOCK_SECONDS);
  }

  private hasHypothesis(alignment: Alignment): boolean {
    return this.hypotheses.some((hypothesis) => agrees(hypothesis.alignment, alignment));
  }

  /** Fits can bring two hypotheses to one alignment. Both kept, they would take turns, and break a match into scraps. */
  private dropTwinOf(hypothesis: Hypothesis): void {
    const twin = this.hypotheses.find(
      (other) => other !== hypothesis && coincide(other.alignment, hypothesis.alignment),
    );
    if (!twin || !this.hypotheses.includes(hypothesis)) return;
    const spare = [hypothesis, twin].sort((a, b) => a.strength - b.strength).find(({ hasPins }) => !hasPins);
    this.hypotheses = this.hypotheses.filter((each) => each !== spare);
    this.decided = undefined;
  }

  private dropWeakest(): void {
    const chosen = new Set(this.decision().segments.map(({ hypothesis }) => hypothesis));
    const spare = this.hypotheses
      .filter((each) => !chosen.has(each))
      .map((each) => ({ each, strength: each.strength }));
    const weakest = spare.sort((a, b) => a.strength - b.strength)[0]?.each;
    this.hypotheses = this.hypotheses.filter((each) => each !== weakest);
  }

  private decision(): { segments: Segment[]; candidates: CandidateMatch[] } {
    if (this.decided) return this.decided;
    const segments = withoutFalsePositives(viterbi(this.hypotheses), this.libraryFrames());
    return (this.decided = { segments, candidates: this.cache.candidatesOf(segments) });
  }
}

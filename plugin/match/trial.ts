import { FRAMES_PER_SECOND } from '../fingerprint/grid.ts';
import type { RangeSet } from '../fingerprint/ranges.ts';
import { agrees, sectionFrameAt, spanOf, type Alignment } from './alignment.ts';
import { BLOCK, type Blocks } from './block.ts';
import { Candidate } from './candidate.ts';
import { decide, MATCH_COST, type Stretch } from './decide.ts';
import { refineEdge } from './edges.ts';
import { STEP } from './evidence.ts';
import type { Reference } from './reference.ts';
import { tidy, within } from './timeline.ts';
import type { Match, TimeRange } from './types.ts';
import { T } from './tuning.ts';

/** Blocks on either side of a proposal's anchor in which it must show promise. */
const GLANCE_BLOCKS = T('GB', 2);
/** The scores that earn a proposal a fit, and then a hearing against everything held. Less is slower and hears more. */
const WORTH_FITTING = T('WF', 6);
const WORTH_EXAMINING = T('WE', 12);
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
      const { start, end } = spanOf(candidate.alignment);
      if (![...numbers].some((n) => (n + 1) * BLOCK > start && n * BLOCK < end)) continue;
      yield* candidate.examine(this.blocks, numbers);
      this.decided = undefined;
    }
  }

  matches(): Match[] {
    return tidy([...this.settled, ...this.decision().matches], this.reference.length / FRAMES_PER_SECOND);
  }

  /** Makes the matches in these blocks final, before the blocks are dropped. */
  settle(numbers: RangeSet): void {
    const { stretches, matches } = this.decision();
    const seconds = BLOCK / FRAMES_PER_SECOND;
    // Audio just outside the blocks was heard but never analysed, or is still held and will be joined to this.
    const ranges = numbers.ranges
      .map(({ start, end }) => ({
        start: (this.blocks.has(start - 1) ? start : -Infinity) * seconds,
        end: (this.blocks.has(end) ? end : Infinity) * seconds,
      }))
      .map((range, i) => this.bounded(range, numbers.ranges[i]));
    this.settled = tidy([...this.settled, ...within(matches, ranges)], this.reference.length / FRAMES_PER_SECOND);
    for (const { candidate, start, end } of stretches) {
      for (let n = Math.ceil(start / BLOCK); (n + 1) * BLOCK <= end; n++) if (numbers.around(n)) candidate.pin(n);
    }
  }

  private bounded(range: TimeRange, numbers: TimeRange): TimeRange {
    const seconds = BLOCK / FRAMES_PER_SECOND;
    const held = [...this.blocks.keys()];
    const before = Math.max(...held.filter((n) => n < numbers.start));
    const after = Math.min(...held.filter((n) => n >= numbers.end));
    return { start: Math.max(range.start, (before + 1) * seconds), end: Math.min(range.end, after * seconds) };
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
    const stretches = decide(this.candidates);
    return (this.decided = { stretches, matches: stretches.map((stretch) => this.toMatch(stretch)) });
  }

  private toMatch({ candidate, start, end, score }: Stretch): Match {
    const residuals = candidate.residuals(Math.floor(start / BLOCK), Math.ceil(end / BLOCK));
    const alignment = residuals.correct(candidate.alignment);
    const span = spanOf(alignment);
    const heardAround = (frame: number) => this.heard.around(frame / FRAMES_PER_SECOND);
    const first = Math.max(span.start, (heardAround(start + STEP - 1)?.start ?? -Infinity) * FRAMES_PER_SECOND);
    const last = Math.min(span.end, (heardAround(end - STEP)?.end ?? Infinity) * FRAMES_PER_SECOND);
    const from = this.blocks.has(Math.floor(start / BLOCK))
      ? refineEdge(alignment, this.blocks, { edge: start, outward: -1, inner: end, limit: first })
      : Math.max(start, first);
    const to = this.blocks.has(Math.floor((end - 1) / BLOCK))
      ? refineEdge(alignment, this.blocks, { edge: end, outward: 1, inner: start, limit: last })
      : Math.min(end, last);
    return {
      section: this.reference.name,
      start: from / FRAMES_PER_SECOND,
      end: to / FRAMES_PER_SECOND,
      sectionStart: Math.max(0, sectionFrameAt(alignment, from)) / FRAMES_PER_SECOND,
      rate: alignment.rate,
      confidence: 1 - MATCH_COST / 2 / score,
    };
  }
}

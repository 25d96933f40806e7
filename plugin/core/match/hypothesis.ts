import { sectionFrameAt, spanOf, type Alignment } from './alignment.ts';
import { BLOCK, type Blocks } from './block.ts';
import { scoreBlock, type Evidence } from './evidence.ts';
import { LEVELS, STEPS } from './hits/hit-finder.ts';
import { Residuals } from './residuals.ts';

/**
 * The fit is redone each time the hits grow by this factor, which keeps its total cost in proportion to them. Set by
 * judgement.
 */
const REFIT_GROWTH = 1.6;
/** A correction of under this many frames is not worth scoring everything again. Set by judgement. */
const SETTLED_FRAMES = 0.05;
const MAX_REFITS = 4;

/** Stands for a block whose match is final: it outscores any real evidence. */
export const PINNED: Evidence = {
  likelihoods: new Array<number>(STEPS * LEVELS).fill(Math.exp(100)),
  score: 0,
};

/** An alignment being tested, with what each block says about it. */
export class Hypothesis {
  readonly evidence = new Map<number, Evidence>();
  private fittedWeight = 0;
  private weight = 0;

  constructor(public alignment: Alignment) {}

  /** Those of the blocks that the section lies on. */
  reached(numbers: Iterable<number>): number[] {
    const { start, end } = spanOf(this.alignment);
    return [...numbers].filter((number) => (number + 1) * BLOCK > start && number * BLOCK < end);
  }

  /** Scores the blocks that the section lies on, nearest first, so that the fit keeps ahead of the drift. */
  *verify(blocks: Blocks, numbers: Iterable<number>): Generator<void> {
    const centre = this.alignment.mediaFrame / BLOCK - 0.5;
    const reached = this.reached(numbers).filter((number) => blocks.has(number));
    reached.sort((a, b) => Math.abs(a - centre) - Math.abs(b - centre));
    for (let i = 0; i < reached.length; i++) {
      this.score(blocks, reached[i]);
      if (i % 64 === 63) yield;
    }
  }

  private score(blocks: Blocks, number: number): void {
    const evidence = scoreBlock(this.alignment, blocks, number);
    this.weight += fitWeight(evidence) - fitWeight(this.evidence.get(number));
    this.evidence.set(number, evidence);
    if (this.weight > REFIT_GROWTH * this.fittedWeight) this.refit(blocks);
  }

  /** Scores blocks [from, to) as they are, with no fit. */
  coarseCheck(blocks: Blocks, from: number, to: number): void {
    for (let number = from; number < to; number++) {
      if (blocks.has(number)) this.evidence.set(number, scoreBlock(this.alignment, blocks, number));
    }
  }

  refit(blocks: Blocks): void {
    for (let round = 0; round < MAX_REFITS; round++) {
      const residuals = this.residuals();
      this.weight = this.fittedWeight = residuals.weight;
      const fitted = residuals.correct(this.alignment);
      const offsetError = Math.abs(sectionFrameAt(this.alignment, fitted.mediaFrame) - fitted.sectionFrame);
      const rateError = 2 * residuals.spread * Math.abs(fitted.rate - this.alignment.rate);
      const pitchError = 100 * Math.abs(fitted.pitch - this.alignment.pitch);
      if (offsetError + rateError + pitchError < SETTLED_FRAMES) return;
      this.alignment = fitted;
      for (const number of this.evidence.keys()) {
        if (blocks.has(number)) this.evidence.set(number, scoreBlock(fitted, blocks, number));
      }
    }
  }

  /** The errors of the hits in blocks [from, to). */
  residuals(from = -Infinity, to = Infinity): Residuals {
    const sum = new Residuals();
    this.evidence.forEach(({ residuals }, number) => {
      if (residuals && number >= from && number < to) sum.add(residuals);
    });
    return sum;
  }

  /** The score of the best unbroken run of blocks. */
  get strength(): number {
    let best = 0;
    let run = 0;
    for (const number of [...this.evidence.keys()].sort((a, b) => a - b)) {
      run = Math.max(0, run + (this.evidence.get(number)?.score ?? 0));
      best = Math.max(best, run);
    }
    return best;
  }

  /** Records that a block about to be dropped went to this hypothesis, so that its match goes on from there for free. */
  pin(number: number): void {
    this.evidence.set(number, PINNED);
  }

  isPinned(number: number): boolean {
    return this.evidence.get(number) === PINNED;
  }

  get hasPins(): boolean {
    return [...this.evidence.values()].includes(PINNED);
  }

  unpin(after: number, before: number): void {
    for (const [number, evidence] of this.evidence) {
      if (evidence === PINNED && number > after && number < before) this.evidence.delete(number);
    }
  }

  /** Drops the evidence of blocks that are no longer held, but for pins beside those that are. */
  prune(blocks: Blocks): void {
    for (const [number, evidence] of this.evidence) {
      const isUsefulPin = evidence === PINNED && (blocks.has(number - 1) || blocks.has(number + 1));
      if (!blocks.has(number) && !isUsefulPin) this.evidence.delete(number);
    }
    this.weight = this.residuals().weight;
    this.fittedWeight = Math.min(this.fittedWeight, this.weight);
  }
}

const fitWeight = (evidence?: Evidence): number => evidence?.residuals?.weight ?? 0;

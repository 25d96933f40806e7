import { DoukiError } from '../util/errors.ts';
import { FRAMES_PER_SECOND } from '../fingerprint/grid.ts';
import { PeakStream } from '../fingerprint/analyser.ts';
import { STRONG_RADIUS, type PeakBatch } from '../fingerprint/peaks.ts';
import { RangeSet, type TimeRange } from '../time/ranges.ts';
import { mediaTimeAt } from '../time/time-map.ts';
import type { PcmChunk } from '../fingerprint/types.ts';
import { Block, BLOCK, BLOCK_SECONDS, type Blocks } from './block.ts';
import type { CandidateMatch } from './decision/candidate.ts';
import { Decision } from './decision/decision.ts';
import { Loudness } from './loudness.ts';
import { SPACING } from './pair-index.ts';
import { Proposer, WINDOW } from './proposer.ts';
import { toReference, type Reference } from './reference.ts';
import { SectionTracker } from './section-tracker.ts';
import type { Match, MatchableSection } from './types.ts';

/** Blocks of peaks that are held, 17 minutes in 7 MB: how far back a match is revised or a new section sought. */
const HELD_BLOCKS = 1024;
/** Dropping costs a decision for each section that matched, so it is done two minutes at a time. */
const DROPPED_AT_ONCE = 128;
/** Frames of all the sections together: 50 days. */
const MAX_LIBRARY = 2 ** 28;
/**
 * A match that stops this many seconds short of the heard audio may only be drowned out, and is still carried. Set by
 * judgement.
 */
const CARRY_GRACE = 1;

export interface MatcherOptions {
  /** Whether to use WebAssembly where it can run. Default true. The matches are the same without it. */
  wasm?: boolean;
}

/** Finds sections in audio. Audio may come in any order and with gaps, and matches are revised as more is heard. */
export class Matcher {
  private readonly references = new Map<string, Reference>();
  private readonly trackers = new Map<Reference, SectionTracker>();
  /** The heard peaks. Others may read them. */
  readonly blocks: Blocks = new Map();
  private readonly stream: PeakStream;
  private readonly decision: Decision;
  private readonly wasm: boolean;
  private libraryLength = 0;
  private proposer?: Proposer;
  /** Blocks that the hypotheses have yet to see, and windows that have yet to be searched. */
  private changed = new Set<number>();
  private readonly unsearched = new Set<number>();
  private job?: Generator<void>;

  constructor(sections: Iterable<MatchableSection> = [], { wasm = true }: MatcherOptions = {}) {
    this.wasm = wasm;
    this.stream = new PeakStream({ radius: STRONG_RADIUS, wasm }, (batch) => this.store(batch));
    this.decision = new Decision(new Loudness(this.blocks, this.stream.heard));
    for (const section of sections) this.add(section);
  }

  /** The seconds of audio received. */
  get heard(): TimeRange[] {
    return this.stream.heard.ranges.map((range) => ({ ...range }));
  }

  /** Says whether the library has sections that were not added, as it has with a catalogue. */
  setPartial(isPartial: boolean): void {
    this.decision.isPartial = isPartial;
  }

  /** Adds a section, in place of any with its name. The audio that is still held is searched for it. */
  add(section: MatchableSection): void {
    const reference = toReference(section);
    if (this.libraryLength + reference.length + SPACING > MAX_LIBRARY) {
      throw new DoukiError('too-large', `section "${section.name}" takes the library past 50 days of audio`);
    }
    this.remove(reference.name);
    this.references.set(reference.name, reference);
    this.libraryLength += reference.length + SPACING;
    this.restart();
  }

  remove(name: string): void {
    const reference = this.references.get(name);
    if (!reference) return;
    this.references.delete(name);
    this.trackers.delete(reference);
    this.decision.remove(name);
    this.libraryLength -= reference.length + SPACING;
    this.restart();
  }

  push(chunk: PcmChunk): void {
    this.stream.push(chunk);
  }

  /**
   * Takes peaks that were found before, in place of the audio that was `heard`.
   * @internal
   */
  pushPeaks(batch: PeakBatch, heard: readonly TimeRange[]): void {
    this.stream.pushBatch(batch, heard);
  }

  /** Analyses audio that is waiting for more to make a full batch. `work` and `matches` do so themselves. */
  flush(): void {
    this.stream.drain();
  }

  /** Does a few milliseconds of the search, and says whether any is left. For hosts that must not be kept busy. */
  work(): boolean {
    if (!this.job) this.flush();
    return this.step();
  }

  /**
   * Every match so far, in order of start. A song's match may overlap that of an episode that holds it.
   * `carry` is for audio heard only as it plays: a match still going is extended by that many seconds.
   * `ended` says that the input has ended, so that no match need wait for more of it.
   */
  matches({ carry = 0, ended = false }: { carry?: number; ended?: boolean } = {}): Match[] {
    this.flush();
    while (this.step());
    return this.decision
      .timelines(this.candidates(), ended)
      .flatMap((timeline) => timeline.map((match, i) => this.carried(match, timeline[i + 1], carry)))
      .map(rounded)
      .sort((a, b) => a.start - b.start || (a.section < b.section ? -1 : 1));
  }

  /** Drops the audio and matches of a range of seconds, as when other audio takes its place. */
  forget(range: TimeRange): void {
    this.flush();
    const from = Math.ceil(range.start * FRAMES_PER_SECOND);
    const to = Math.ceil(range.end * FRAMES_PER_SECOND);
    this.stream.forget(range);
    for (const [number, block] of this.blocks) {
      const [first, last] = [Math.max(0, from - number * BLOCK), Math.min(BLOCK, to - number * BLOCK)];
      if (first >= last) continue;
      block.write(first, last);
      if (block.isEmpty) this.blocks.delete(number);
      this.touch(number);
    }
    for (const tracker of this.trackers.values()) tracker.unpin(range);
    this.decision.forget(range);
    this.prune();
  }

  /** Drops all audio and matches, and keeps the sections. */
  reset(): void {
    this.forget({ start: -Infinity, end: Infinity });
    this.trackers.clear();
  }

  private candidates(): CandidateMatch[] {
    return [...this.trackers.values()].flatMap(({ candidates }) => candidates);
  }

  private restart(): void {
    this.proposer = this.job = undefined;
  }

  private store(batch: PeakBatch): void {
    for (let number = Math.floor(batch.from / BLOCK); number * BLOCK < batch.to; number++) {
      const shift = batch.from - number * BLOCK;
      const block = this.blocks.get(number) ?? new Block(this.wasm);
      block.write(Math.max(0, shift), Math.min(BLOCK, batch.to - number * BLOCK), batch, shift);
      this.blocks.set(number, block);
      this.touch(number);
    }
    if (this.blocks.size > HELD_BLOCKS) this.dropOldest();
  }

  /** A block's peaks also count for the blocks on either side, and pair with those of the one before. */
  private touch(number: number): void {
    for (const near of [number - 1, number, number + 1]) this.changed.add(near);
    for (const near of [number - 1, number]) this.unsearched.add(Math.floor(near / WINDOW));
  }

  private step(): boolean {
    if (!this.job && !this.changed.size && !this.unsearched.size && (this.proposer || !this.references.size))
      return false;
    this.job ??= this.search();
    if (this.job.next().done) this.job = undefined;
    return true;
  }

  private *search(): Generator<void> {
    if (this.references.size && !this.proposer) {
      this.proposer = yield* Proposer.of([...this.references.values()], this.wasm);
      for (const number of this.blocks.keys()) this.touch(number);
    }
    const { changed } = this;
    this.changed = new Set();
    for (const tracker of this.trackers.values()) yield* tracker.update(changed);
    for (const window of [...this.unsearched].sort((a, b) => a - b)) {
      this.unsearched.delete(window);
      for (const proposal of this.proposer?.propose(this.blocks, window) ?? []) {
        const tracker = this.trackerOf(proposal.reference);
        yield* tracker.addProposal(proposal);
        if (!tracker.isIdle) this.trackers.set(proposal.reference, tracker);
      }
      yield;
    }
  }

  private trackerOf(reference: Reference): SectionTracker {
    return (
      this.trackers.get(reference) ??
      new SectionTracker(reference, this.blocks, this.stream.heard, () => this.libraryLength)
    );
  }

  private dropOldest(): void {
    while (this.step());
    const numbers = [...this.blocks.keys()];
    const oldest = numbers.splice(0, DROPPED_AT_ONCE);
    const kept = new RangeSet();
    for (const number of numbers) kept.add(number, number + 1);
    const dropped = kept
      .missing(-Infinity, Infinity)
      .filter(({ start, end }) => oldest.some((n) => n >= start && n < end));
    const inSeconds = dropped.map(({ start, end }) => ({ start: start * BLOCK_SECONDS, end: end * BLOCK_SECONDS }));
    const settled = this.decision.settle(this.candidates(), inSeconds);
    for (const tracker of this.trackers.values()) tracker.pin(dropped, settled);
    for (const number of oldest) this.blocks.delete(number);
    for (const { start, end } of dropped) this.stream.reopen(start * BLOCK, end * BLOCK);
    this.prune();
  }

  private prune(): void {
    for (const [reference, tracker] of this.trackers) {
      tracker.prune();
      if (tracker.isIdle) this.trackers.delete(reference);
    }
  }

  private carried(match: Match, next: Match | undefined, carry: number): Match {
    const reference = this.references.get(match.section);
    const edge = this.stream.heard.around(match.end - 1 / FRAMES_PER_SECOND)?.end;
    if (!carry || !reference || edge === undefined || edge - match.end > CARRY_GRACE) return match;
    const sectionEnd = mediaTimeAt(match, reference.length / FRAMES_PER_SECOND);
    return { ...match, end: Math.max(match.end, Math.min(edge + carry, sectionEnd, next?.start ?? Infinity)) };
  }
}

/** To a tenth of a millisecond, which is finer than any match is known. */
function rounded({ section, start, end, sectionStart, rate, confidence }: Match): Match {
  const round = (value: number, places: number) => Number(value.toFixed(places)) + 0;
  const times = { start: round(start, 4), end: round(end, 4), sectionStart: round(sectionStart, 4) };
  return { section, ...times, rate: round(rate, 9), confidence: round(confidence, 3) };
}

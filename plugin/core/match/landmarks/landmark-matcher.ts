// Finds sections of the original Douki, which have its landmark hashes in place of peaks. The audio goes through the
// original's fingerprinter; pairs of its peaks vote for seeds; a seed grows into an alignment; and the best path
// through the alignments gives the matches. This module is loaded only when a library has such a section.
import { firstWhere, overlaps, type TimeRange } from '../../time/ranges.ts';
import type { Match, MatchableSection } from '../types.ts';
import { Alignment } from './alignment.ts';
import type { MonoPiece } from './audio-backlog.ts';
import { FRAMES_PER_SECOND } from './grid.ts';
import { BLOCK_FRAMES, blockOf, HeardPeaks } from './heard-peaks.ts';
import { LandmarkSection, type Seed } from './landmark-section.ts';
import { DELAY_FRAMES, LandmarkStream } from './landmark-stream.ts';
import { chooseSegments, MATCH_COST, type Segment, toMatches } from './timeline.ts';

/** An alignment tries to grow when audio arrives within this many frames of an end: further than it looks ahead. */
const REACH_FRAMES = 4 * BLOCK_FRAMES;

/** The state of the search for one section. */
interface Search {
  section: LandmarkSection;
  /** The blocks that have yet to be searched. */
  blocks: Set<number>;
  alignments: Alignment[];
  /** Chosen from the alignments; dropped when they change. */
  segments?: Segment[];
}

export class LandmarkMatcher {
  private readonly searches = new Map<string, Search>();
  private heard = new HeardPeaks();
  private stream?: LandmarkStream;

  add(section: MatchableSection): void {
    const blocks = new Set<number>();
    for (const { start, end } of this.heard.frames.ranges) {
      for (let block = blockOf(start); block <= blockOf(end - 1); block++) blocks.add(block);
    }
    this.searches.set(section.name, { section: new LandmarkSection(section), blocks, alignments: [] });
  }

  remove(name: string): void {
    this.searches.delete(name);
  }

  push(piece: MonoPiece): void {
    if (!this.stream?.continuesWith(piece)) this.flush();
    this.stream ??= new LandmarkStream(piece, this.heard);
    this.stream.push(piece);
  }

  flush(): void {
    this.stream?.close();
    this.stream = undefined;
  }

  /** Searches one block for one section. Returns false if nothing was left to do. */
  work(): boolean {
    for (const block of this.heard.changed) {
      for (const { blocks } of this.searches.values()) blocks.add(block);
    }
    this.heard.changed.clear();
    for (const search of this.searches.values()) {
      for (const block of search.blocks) {
        search.blocks.delete(block);
        this.searchBlock(search, block);
        return true;
      }
    }
    return false;
  }

  matches({ carry = 0 }: { carry?: number } = {}): Match[] {
    while (this.work());
    const carryFrames = carry && carry * FRAMES_PER_SECOND + DELAY_FRAMES;
    return [...this.searches.values()].flatMap((search) =>
      toMatches((search.segments ??= chooseSegments(search.alignments)), this.heard.frames, carryFrames),
    );
  }

  forget(range: TimeRange): void {
    const pending = this.stream?.pending;
    if (pending && overlaps(pending, range)) this.flush();
    const [start, end] = [range.start * FRAMES_PER_SECOND, range.end * FRAMES_PER_SECOND];
    this.heard.forget(start, end);
    for (const search of this.searches.values()) {
      const cut = search.alignments.filter((alignment) => alignment.start < end && alignment.end >= start);
      search.alignments = search.alignments.filter((alignment) => !cut.includes(alignment));
      search.segments = undefined;
      // What is left of an alignment on either side grows back from its far end.
      for (const alignment of cut) {
        if (alignment.start < start) this.addSeed(search, seedAt(alignment, alignment.start));
        if (alignment.end >= end) this.addSeed(search, seedAt(alignment, alignment.end));
      }
    }
  }

  reset(): void {
    this.stream = undefined;
    this.heard = new HeardPeaks();
    for (const [name, { section }] of this.searches) {
      this.searches.set(name, { section, blocks: new Set(), alignments: [] });
    }
  }

  private searchBlock(search: Search, block: number): void {
    const isNear = (frame: number) => Math.abs(frame - (block + 0.5) * BLOCK_FRAMES) < REACH_FRAMES;
    for (const alignment of search.alignments.filter(({ start, end }) => isNear(start) || isNear(end))) {
      if (search.alignments.includes(alignment)) this.grow(search, alignment);
    }
    const peaks = [...this.heard.inBlock(block - 1), ...this.heard.inBlock(block)];
    for (const seed of search.section.seedsIn(peaks)) this.addSeed(search, seed);
  }

  private addSeed(search: Search, seed: Seed): void {
    const alignment = new Alignment(search.section, seed);
    if (!search.alignments.some((known) => known.covers(alignment))) this.grow(search, alignment);
  }

  private grow(search: Search, alignment: Alignment): void {
    const before = alignment.score;
    alignment.grow(this.heard);
    if (alignment.score === before || alignment.score < MATCH_COST) return;
    search.alignments = [...search.alignments.filter((other) => !alignment.covers(other)), alignment];
    search.segments = undefined;
  }
}

function seedAt(alignment: Alignment, mediaFrame: number): Seed {
  const index = firstWhere(alignment.section.peaks.length - 1, (i) => alignment.mediaFrameOfPeak(i) >= mediaFrame);
  return { speed: alignment.speed, index, mediaFrame: alignment.mediaFrameOfPeak(index) };
}

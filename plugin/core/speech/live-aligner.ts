// Places a subtitle file while the media plays. Each search takes in only the audio around the playhead, so its cost
// does not grow with the film. Lines move only where a search is nearly certain, and the rest follow their neighbours.
import { firstWhere } from '../fingerprint/ranges.ts';
import type { TimeRange } from '../match/types.ts';
import { FRAME_SECONDS, type SpeechActivity } from './activity.ts';
import { USUAL_EDIT_RATE } from './edits.ts';
import { anchoredLine, REACTION, type Search } from './lattice.ts';
import { Likelihood } from './likelihood.ts';
import { linesOf, type Line } from './lines.ts';
import { DEFAULT_SECTION, endOf, isInTime, leftOutBy, matchesOf, unmoved } from './matches.ts';
import { observeSpeech, type Observations } from './observations.ts';
import { piecesOf, refine, type Piece } from './pieces.ts';
import { findBest, SEARCHED_RATES } from './search.ts';
import { SPOKEN_TIMING } from './timing-model.ts';
import type { Alignment, Anchor, TimedCue, Verdict } from './types.ts';
import { judge, MIN_LINES } from './verdict.ts';

/** Seconds of audio before and after the playhead that a search takes in. */
const BEHIND = 240;
const AHEAD = 90;
/** Seconds of offset that are searched on either side of the present one. */
const REACH = 300;
/** Seconds of new audio that are worth another search: before the file is placed, and after. */
const EAGER = 2;
const SETTLED = 4;
/** The evidence, and the share of paths, with which lines move. Lower moves them sooner, and more often wrongly. */
const MIN_EVIDENCE = 5;
const MIN_SUPPORT = 0.9;
/** Seconds that a measured offset must differ by for lines to move. Less would make them twitch. */
const STEADY = 0.1;

/** A line's offset in seconds, once it is settled. */
type Settled = number | undefined;

export class LiveAligner {
  private readonly lines: Line[];
  private readonly section: string;
  private anchors: Anchor[] = [];
  private rate = 1;
  private settled: Settled[];
  /** What the last search took in. */
  private searched?: { playhead: number; heard: TimeRange[] };
  private current: Alignment;

  constructor(
    private readonly cues: readonly TimedCue[],
    private readonly activity: SpeechActivity,
    { section = DEFAULT_SECTION }: { section?: string } = {},
  ) {
    this.lines = linesOf(cues);
    this.section = section;
    this.settled = this.lines.map(() => undefined);
    this.current = this.unplaced(this.lines.length < MIN_LINES ? 'too-few-lines' : 'unsure', 0);
  }

  /**
   * Where to show the lines now. Unlike a whole-file alignment it always has matches: until the verdict is `fits`, they
   * leave the lines at the file's own times. It is the same object until the verdict or a match changes.
   */
  get alignment(): Alignment {
    return this.current;
  }

  /** Searches again if enough new audio was heard around the playhead, and otherwise costs next to nothing. */
  update(playhead: number): Alignment {
    const window = { start: playhead - BEHIND, end: playhead + AHEAD };
    const heard = within(this.activity.heard, window);
    if (this.lines.length < MIN_LINES || !heard.length) return this.current;
    const news = secondsOf(heard) - secondsOf(heard.flatMap((range) => within(this.searched?.heard ?? [], range)));
    if (news < (this.isPlaced ? SETTLED : EAGER)) return this.current;
    this.searched = { playhead, heard };
    this.search(observeSpeech(this.activity, { start: heard[0].start, end: heard[heard.length - 1].end }), playhead);
    return this.current;
  }

  /** "This line is being spoken now": moves the lines there at once, and guides the searches that follow. */
  anchor(anchor: Anchor): Alignment {
    const { lines, rate } = this;
    if (!lines.length) return this.current;
    const line = anchoredLine(lines, anchor);
    const offset = anchor.mediaTime - REACTION.delay - anchor.sectionTime / rate;
    const isBefore = (other: Anchor) =>
      other.mediaTime < anchor.mediaTime - AHEAD && other.sectionTime < anchor.sectionTime;
    this.anchors = [...this.anchors.filter(isBefore), anchor];
    this.settle({ first: line, last: lines.length - 1, offset, support: 1 });
    this.searched = undefined;
    this.publish(this.current.evidence);
    return this.current;
  }

  private get isPlaced(): boolean {
    return this.settled.some((offset) => offset !== undefined);
  }

  private search(observations: Observations, playhead: number): void {
    const start = observations.first * FRAME_SECONDS;
    const end = start + observations.length * FRAME_SECONDS;
    const [atStart, atPlayhead] = [this.sectionTimeAt(start), this.sectionTimeAt(playhead)];
    const first = firstWhere(this.lines.length, (i) => this.lines[i].end > atStart - REACH);
    const lines = this.lines.slice(
      first,
      firstWhere(this.lines.length, (i) => this.lines[i].start > this.sectionTimeAt(end) + REACH),
    );
    if (!lines.length) return;

    const likelihood = new Likelihood(observations, SPOKEN_TIMING);
    const anchors = this.anchors.filter(
      ({ sectionTime }) => sectionTime >= lines[0].start && sectionTime < endOf(lines),
    );
    const searchAt = (rate: number): Search => {
      const [expected, present] = this.isPlaced ? [start - atStart / rate, playhead - atPlayhead / rate] : [0, 0];
      const offsets = { start: Math.min(expected, present) - REACH, end: Math.max(expected, present) + REACH };
      return { lines, likelihood, rate, offsets, expected, anchors, editRate: USUAL_EDIT_RATE, drifts: true };
    };
    const finding = findBest([...new Set([this.rate, ...SEARCHED_RATES])].map(searchAt));
    const { evidence, search, certainty } = finding;
    if (evidence >= MIN_EVIDENCE && certainty >= MIN_SUPPORT) {
      const isHeard = (line: Line, offset: number) =>
        line.start / search.rate + offset >= start && line.start / search.rate + offset < end;
      const places = finding
        .places()
        .map((place, i) => (isHeard(lines[i], place.offset) ? place : { ...place, support: 0 }));
      const { pieces } = refine(search, piecesOf(places, MIN_SUPPORT));
      if (pieces.length && search.rate !== this.rate)
        [this.rate, this.settled] = [search.rate, this.lines.map(() => undefined)];
      for (const piece of pieces) this.settle({ ...piece, first: first + piece.first, last: first + piece.last });
    }
    if (this.isPlaced) return this.publish(evidence);
    const verdict = judge(evidence, lines.length, observations.count(), true);
    if (verdict === 'does-not-fit' && verdict !== this.current.verdict) this.current = this.unplaced(verdict, evidence);
  }

  /** Sets a piece's lines, and unsettles any others that would now be out of order with them. */
  private settle({ first, last, offset }: Piece): void {
    const { lines, settled, rate } = this;
    const near = [settled[last], settled[first], settled.findLast((each, i) => i < first && each !== undefined)];
    const steady =
      near.find((each): each is number => typeof each === 'number' && Math.abs(each - offset) < STEADY) ?? offset;
    const [from, to] = [lines[first].start / rate + steady, lines[last].start / rate + steady];
    settled.forEach((other, i) => {
      const time = typeof other === 'number' ? lines[i].start / rate + other : NaN;
      if (i >= first && i <= last) settled[i] = steady;
      else if (i < first ? time >= from : time <= to) settled[i] = undefined;
    });
  }

  /** The settled lines as pieces. Each other line follows the piece before it, unless the next piece is in its way. */
  private pieces(): Piece[] {
    const { lines, settled, rate } = this;
    const pieces: Piece[] = [];
    settled.forEach((offset, line) => {
      if (typeof offset !== 'number') return;
      const before = pieces.at(-1);
      if (before?.offset === offset) return void (before.last = line);
      const isClear = (other: number, at: number) => lines[other].end / rate + at <= lines[line].start / rate + offset;
      while (before && before.last + 1 < line && isClear(before.last + 1, before.offset)) before.last++;
      pieces.push({ first: before ? line : 0, last: line, offset, support: 1 });
    });
    if (pieces.length) pieces[pieces.length - 1].last = lines.length - 1;
    return pieces;
  }

  private publish(evidence: number): void {
    const { cues, section, current } = this;
    const placed = matchesOf(this.lines, this.pieces(), this.rate, section, endOf(cues));
    const verdict = !this.anchors.length && isInTime(placed) ? 'in-time' : 'fits';
    const matches = verdict === 'fits' ? placed : [unmoved(cues, section)];
    if (verdict === current.verdict && JSON.stringify(matches) === JSON.stringify(current.matches)) return;
    this.current = { verdict, matches, leftOut: leftOutBy(matches, cues), evidence };
  }

  private unplaced(verdict: Verdict, evidence: number): Alignment {
    return { verdict, matches: [unmoved(this.cues, this.section)], leftOut: [], evidence };
  }

  private sectionTimeAt(mediaTime: number): number {
    const { matches } = this.current;
    const match = matches.findLast(({ start }) => start <= mediaTime) ?? matches[0];
    return match ? match.sectionStart + (mediaTime - match.start) * match.rate : mediaTime;
  }
}

const within = (ranges: readonly TimeRange[], window: TimeRange): TimeRange[] =>
  ranges
    .map(({ start, end }) => ({ start: Math.max(start, window.start), end: Math.min(end, window.end) }))
    .filter(({ start, end }) => end > start);

const secondsOf = (ranges: readonly TimeRange[]) => ranges.reduce((sum, { start, end }) => sum + end - start, 0);

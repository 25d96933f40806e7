// Places a subtitle file while the media plays. A search takes in only the audio around the playhead, so its cost does
// not grow with the film, and a wide one is made only while the lines do not fit. Lines move only where a search is
// nearly certain, and the rest follow their neighbours.
import { firstWhere, lengthOf, type TimeRange } from '../time/ranges.ts';
import type { SpeechActivity } from './activity.ts';
import { lineLikelihood } from './column.ts';
import { USUAL_EDIT_RATE } from './edits.ts';
import { anchoredLine, anchoredOffset, type Search } from './lattice.ts';
import { Likelihood, zonesOf } from './likelihood.ts';
import { linesOf, type Line } from './lines.ts';
import { DEFAULT_SECTION, endOf, isInTime, leftOutBy, matchesOf, unmoved } from './matches.ts';
import { frameAt, observeSpeech } from './observations.ts';
import { consensus, piecesOf, refine, supportFor } from './pieces.ts';
import { Placement } from './placement.ts';
import { findBest, SEARCHED_RATES, type Finding } from './search.ts';
import { SPOKEN_TIMING } from './timing-model.ts';
import type { Alignment, Anchor, TimedCue, Verdict } from './types.ts';
import { judge, MIN_LINES } from './verdict.ts';

/** Seconds of audio before and after the playhead that a search takes in. */
const BEHIND = 180;
const AHEAD = 60;
/** Seconds of offset that are searched on either side of the present one: while the lines fit, and while they do not. */
const NARROW = 4;
const WIDE = 150;
/** Far from any settled line, a wide search also allows this share of the distance for adverts, up to a limit. */
const ADVERTS = { share: 0.3, seconds: 600 };
/** Seconds of new audio between two looks at it. */
const LOOK_EVERY = 2;
/** Seconds of new speech that are worth a search: a wide one, and a narrow one. */
const NEWS = { wide: 1, narrow: 10 };
/** A file that stays unplaced waits for this share of new speech, so that a wrong one costs little. */
const BACK_OFF = 0.08;
/** The log-odds against the latest lines that call for a wide search. One unspoken line stays under it. */
const DOUBT = 3;
/** The evidence, and the share of paths, with which lines move. Lower moves them sooner, and more often wrongly. */
const MIN_EVIDENCE = 8;
const MIN_SUPPORT = 0.95;
/** Lines are withheld where under this share of paths have them at their present place. */
const LOST = 0.03;
/** The evidence after which neither the rate nor the file is questioned again, and under which, before that, lines go back. */
const PROVEN = 25;
const DISPROVEN = 3;

/** The probability that the rate must have by then. */
const CERTAIN = 0.999;

export class LiveAligner {
  private readonly lines: Line[];
  private readonly section: string;
  private anchors: Anchor[] = [];
  private placement: Placement;
  private isProven = false;
  private current: Alignment;
  /** The audio that the last look and the last search took in. */
  private looked: TimeRange[] = [];
  private searched: TimeRange[] = [];

  constructor(
    private readonly cues: readonly TimedCue[],
    private readonly activity: SpeechActivity,
    { section = DEFAULT_SECTION }: { section?: string } = {},
  ) {
    this.lines = linesOf(cues);
    this.section = section;
    this.placement = new Placement(this.lines, 1);
    this.current = this.unplaced(this.lines.length < MIN_LINES ? 'too-few-lines' : 'unsure', 0);
  }

  /**
   * Where to show the lines now. Unlike a whole-file alignment it always has matches: until the verdict is `fits`, they
   * leave the lines at the file's own times. It is the same object until the verdict or a match changes.
   */
  get alignment(): Alignment {
    return this.current;
  }

  /** Searches again if enough new speech was heard around the playhead, and otherwise costs next to nothing. */
  update(playhead: number): Alignment {
    const heard = within(this.activity.heard, { start: playhead - BEHIND, end: playhead + AHEAD });
    if (this.lines.length < MIN_LINES || newIn(heard, this.looked, lengthOf) < LOOK_EVERY) return this.current;
    this.looked = heard;

    const window = { start: heard[0].start, end: endOf(heard) };
    const observations = observeSpeech(this.activity, window);
    const speechIn = ({ start, end }: TimeRange) => observations.count(frameAt(start), frameAt(end)).speech;
    const news = newIn(heard, this.searched, speechIn);
    const isPlaced = this.placement.size > 0;
    if (news < Math.max(NEWS.wide, isPlaced ? 0 : BACK_OFF * speechIn(window))) return this.current;

    const likelihood = new Likelihood(observations, SPOKEN_TIMING);
    const isWide = !this.isProven || this.isInDoubt(likelihood, window);
    if (!isWide && news < NEWS.narrow) return this.current;
    this.searched = heard;
    this.search(likelihood, window, isWide);
    return this.current;
  }

  /** "This line is being spoken now": moves the lines there at once, and guides the searches that follow. */
  anchor(anchor: Anchor): Alignment {
    const { lines, placement } = this;
    if (!lines.length) return this.current;
    const line = anchoredLine(lines, anchor);
    const stands = (other: Anchor) =>
      other.mediaTime < anchor.mediaTime - AHEAD && other.sectionTime < anchor.sectionTime;
    this.anchors = [...this.anchors.filter(stands), anchor];
    placement.forgetFrom(this.isProven ? line : 0);
    placement.settle({ first: line, last: line, offset: anchoredOffset(anchor, placement.rate), support: 1 });
    this.looked = this.searched = [];
    this.publish(this.current.evidence);
    return this.current;
  }

  /** Whether some run of the latest lines in the window fits badly, or no line is placed at its end. */
  private isInDoubt(likelihood: Likelihood, window: TimeRange): boolean {
    const { lines, placement } = this;
    const zones = zonesOf(lines, placement.rate);
    let doubt = 0;
    for (const { first, last, offset } of placement.pieces()) {
      for (let line = first; line <= last; line++) {
        if (!isInside(lines[line].start / placement.rate + offset, window)) continue;
        doubt = Math.max(
          0,
          doubt - Math.log(lineLikelihood(lines[line], likelihood.scoresAt(zones[line], frameAt(offset)))),
        );
      }
    }
    const isNewPlace = placement.distanceFrom(this.sectionTimeAt(window.end)) > AHEAD;
    return doubt > DOUBT || isNewPlace || placement.lostFrom < Infinity;
  }

  private search(likelihood: Likelihood, window: TimeRange, isWide: boolean): void {
    const { placement } = this;
    const [from, to] = [window.start, window.end].map((time) => this.sectionTimeAt(time));
    const reach = isWide ? WIDE + Math.min(ADVERTS.seconds, ADVERTS.share * placement.distanceFrom(to)) : NARROW;
    const first = firstWhere(this.lines.length, (i) => this.lines[i].end > from - reach);
    const lines = this.lines.slice(
      first,
      firstWhere(this.lines.length, (i) => this.lines[i].start > to + reach),
    );
    if (!lines.length) return;

    const anchors = this.anchors.filter(({ sectionTime }) =>
      isInside(sectionTime, { start: lines[0].start, end: endOf(lines) }),
    );
    const searchAt = (rate: number): Search => {
      const [early, late] = placement.size ? [window.start - from / rate, window.end - to / rate] : [0, 0];
      const offsets = { start: Math.min(early, late) - reach, end: Math.max(early, late) + reach };
      return { lines, likelihood, rate, offsets, expected: early, anchors, editRate: USUAL_EDIT_RATE, drifts: false };
    };
    const { isProven } = this;
    const finding = findBest([...new Set([placement.rate, ...(isProven ? [] : SEARCHED_RATES)])].map(searchAt));
    const { evidence } = finding;
    if (isProven || anchors.length || evidence >= MIN_EVIDENCE) this.adopt(finding, first, window, isWide);
    else if (evidence < DISPROVEN && !this.anchors.length) this.placement = new Placement(this.lines, 1);

    this.isProven ||= evidence >= PROVEN && finding.certainty > CERTAIN && this.placement.rate === finding.search.rate;
    if (this.placement.size) return this.publish(evidence);
    const isWrong =
      this.current.verdict === 'does-not-fit' ||
      judge(finding, likelihood.observations.count(), 'speech', true) === 'does-not-fit';
    const verdict = isWrong ? 'does-not-fit' : 'unsure';
    if (verdict !== this.current.verdict) this.current = this.unplaced(verdict, evidence);
  }

  /** Settles the lines that a search is sure of. Its lines begin with number `first` of the file. */
  private adopt(finding: Finding, first: number, window: TimeRange, isWide: boolean): void {
    const { search, certainty } = finding;
    const { lines, rate } = search;
    if (rate !== this.placement.rate && certainty < MIN_SUPPORT) return;
    const paths = finding.paths();
    const isHeard = (line: number, offset: number) => isInside(lines[line].start / rate + offset, window);
    const places = paths
      .map(consensus)
      .map((place, line) => (isHeard(line, place.offset) ? place : { ...place, support: 0 }));
    const { pieces } = refine(search, piecesOf(places, MIN_SUPPORT));
    if (pieces.length && rate !== this.placement.rate) this.placement = new Placement(this.lines, rate);
    const { placement } = this;
    if (rate !== placement.rate) return;
    for (const piece of pieces) placement.settle({ ...piece, first: first + piece.first, last: first + piece.last });
    if (!isWide) return;

    placement.lostFrom = Infinity;
    const sure = pieces.at(-1)?.last ?? -1;
    const present = placement.pieces();
    const lost = paths.findIndex((offsets, line) => {
      const piece = present.find((each) => each.first <= first + line && first + line <= each.last);
      return line > sure && piece && isHeard(line, piece.offset) && supportFor(offsets, piece.offset) < LOST;
    });
    if (lost >= 0 && sure >= 0) placement.lose(first + lost, first + lines.length - 1);
  }

  private publish(evidence: number): void {
    const { cues, section, current, placement } = this;
    const placed = matchesOf(this.lines, placement.pieces(), placement.rate, section, endOf(cues));
    const leftOut = leftOutBy(placed, cues);
    const verdict = !this.anchors.length && !leftOut.length && isInTime(placed) ? 'in-time' : 'fits';
    const matches = verdict === 'fits' ? placed : [unmoved(cues, section)];
    if (verdict === current.verdict && JSON.stringify(matches) === JSON.stringify(current.matches)) return;
    this.current = { verdict, matches, leftOut, evidence };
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

const isInside = (time: number, { start, end }: TimeRange) => time >= start && time < end;

const within = (ranges: readonly TimeRange[], window: TimeRange): TimeRange[] =>
  ranges
    .map(({ start, end }) => ({ start: Math.max(start, window.start), end: Math.min(end, window.end) }))
    .filter(({ start, end }) => end > start);

/** The `measure` of what lies in `ranges` and not in `known`. */
function newIn(
  ranges: readonly TimeRange[],
  known: readonly TimeRange[],
  measure: (range: TimeRange) => number,
): number {
  const total = (list: readonly TimeRange[]) => list.reduce((sum, range) => sum + measure(range), 0);
  return total(ranges) - total(ranges.flatMap((range) => within(known, range)));
}

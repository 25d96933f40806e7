// Places a subtitle file while the media plays. A search takes in only the audio around the playhead, so its cost does
// not grow with the film, and a wide one is made only while the lines do not fit. A line is shown where most paths have
// it, and withheld while they disagree.
import { firstWhere, lengthOf, overlapOf, rangeAt, sharedLength, totalLength, type TimeRange } from '../time/ranges.ts';
import type { SpeechActivity } from './activity.ts';
import { Correlator } from './correlator.ts';
import { editRateFor } from './edits.ts';
import { anchoredLine, anchoredOffset } from './lattice.ts';
import { Likelihood, likelihoodsFor } from './likelihood.ts';
import { linesOf, type Line } from './lines.ts';
import { DEFAULT_SECTION, endOf, isInTime, leftOutBy, matchesOf, unmoved } from './matches.ts';
import { observeSpeech, speechHeard, type Observations } from './observations.ts';
import { consensus, gainsAt, piecesOf, refine, sum, supportFor } from './pieces.ts';
import { candidateFor, distinct, MAIN_RATES, proposeRates, type Candidate } from './rates.ts';
import { discounted, isSoughtAt } from './rhythm.ts';
import { findBest, type Finding, type Hypothesis } from './search.ts';
import { SettledLines } from './settled-lines.ts';
import type { TimingStyle } from './timing-model.ts';
import type { Alignment, Anchor, TimedCue, Verdict } from './types.ts';
import { comparableLines, isWrong, MIN_LINES } from './verdict.ts';

/** Seconds of audio before and after the playhead that a search takes in. */
const BEHIND = 180;
const AHEAD = 60;
/** Seconds of offset that are searched on either side of the present one: while the lines fit, and while they do not. */
const NARROW = 4;
const WIDE = 150;
/** Far from any settled line, a wide search also allows this share of the distance for adverts, up to a limit. */
const ADVERTS = { share: 0.3, seconds: 600 };
/** Seconds of new audio between two looks at it, and between two searches while the lines fit. */
const LOOK_EVERY = 2;
const NARROW_EVERY = 20;
/** A file that is not yet proven waits for this share of new audio, so that a wrong one costs little. */
const BACK_OFF = 0.06;
/** Seconds of speech from which other rates than the main ones are sought. */
const ANY_RATE_FROM = 45;
/** The log-odds against the latest lines that call for a wide search. */
const DOUBT = 1.5;
/** The share of paths with which lines move, and under which they are withheld. Lower shows more, and more of it wrongly. */
const MOVES = 0.85;
const STAYS = 0.6;
/** The evidence with which lines first move. It is less than a whole file needs, since they can go back. */
const FIRST_MOVE = 3.5;
/** The evidence after which neither the rate nor the file is questioned again, and under which, before that, lines go back. */
const PROVEN = 25;
const DISPROVEN = 1;
/** The probability that the rate must have by then. */
const CERTAIN = 0.999;

export class LiveAligner {
  readonly #cues: readonly TimedCue[];
  readonly #activity: SpeechActivity;
  readonly #lines: Line[];
  readonly #section: string;
  #anchors: Anchor[] = [];
  #settled: SettledLines;
  /** The style in which the lines were last settled. */
  #style?: TimingStyle;
  #isProven = false;
  #current: Alignment;
  /** The audio that the last look and the last search took in. */
  #looked: TimeRange[] = [];
  #searched: TimeRange[] = [];

  constructor(cues: readonly TimedCue[], activity: SpeechActivity, { section = DEFAULT_SECTION } = {}) {
    this.#cues = cues;
    this.#activity = activity;
    this.#lines = linesOf(cues);
    this.#section = section;
    this.#settled = new SettledLines(this.#lines, 1);
    this.#current = this.#unplaced(this.#lines.length < MIN_LINES ? 'too-few-lines' : 'unsure', 0);
  }

  /**
   * Where to show the lines now. Unlike a whole-file alignment it always has matches: until the verdict is `fits`, they
   * leave the lines at the file's own times. It is the same object until the verdict or a match changes.
   */
  get alignment(): Alignment {
    return this.#current;
  }

  /** Searches again if enough new audio was heard around the playhead, and otherwise costs next to nothing. */
  update(playhead: number): Alignment {
    const heard = within(this.#activity.heard, { start: playhead - BEHIND, end: playhead + AHEAD });
    if (this.#lines.length < MIN_LINES || newIn(heard, this.#looked) < LOOK_EVERY) return this.#current;
    this.#looked = heard;
    const unsearched = newIn(heard, this.#searched);
    if (this.#settled.isEmpty && unsearched < BACK_OFF * totalLength(heard)) return this.#current;

    const window = { start: heard[0].start, end: endOf(heard) };
    const observations = observeSpeech(this.#activity, window);
    const own = this.#style && new Likelihood(observations, this.#style);
    const isInDoubt = !own || this.#isInDoubt(own, window);
    if (!isInDoubt && unsearched < (this.#isProven ? NARROW_EVERY : 3 * LOOK_EVERY)) return this.#current;
    this.#searched = heard;
    const likelihoods = own && this.#isProven ? [own] : likelihoodsFor(observations);
    this.#search(likelihoods, window, isInDoubt);
    return this.#current;
  }

  /** "This line is being spoken now": moves the lines there at once, and guides the searches that follow. */
  anchor(anchor: Anchor): Alignment {
    if (!this.#lines.length) return this.#current;
    const line = anchoredLine(this.#lines, anchor);
    const stands = (other: Anchor) =>
      other.mediaTime < anchor.mediaTime - AHEAD && other.sectionTime < anchor.sectionTime;
    this.#anchors = [...this.#anchors.filter(stands), anchor];
    const settled = this.#settled;
    settled.forget(this.#isProven ? line : 0);
    settled.settle({ first: line, last: line, offset: anchoredOffset(anchor, settled.rate), support: 1 });
    this.#looked = this.#searched = [];
    this.#publish(this.#current.evidence);
    return this.#current;
  }

  /** Whether some run of the latest lines in the window fits badly, or none is settled near its end. */
  #isInDoubt(likelihood: Likelihood, window: TimeRange): boolean {
    const [lines, settled] = [this.#lines, this.#settled];
    const { rate } = settled;
    const offset = settled.offsetAt(window.end);
    const [first, last] = [window.end - AHEAD, window.end].map((time) => this.#lineAt((time - offset) * rate));
    if (settled.isLostAt(last) || settled.distanceFrom((window.end - offset) * rate) > AHEAD) return true;
    const gains = gainsAt({ likelihood, rate }, lines.slice(first, last + 1), offset);
    return gains.reduce((doubt, gain) => Math.max(0, doubt - gain), 0) > DOUBT;
  }

  #lineAt(sectionTime: number): number {
    return firstWhere(this.#lines.length, (i) => this.#lines[i].end > sectionTime);
  }

  #search(likelihoods: Likelihood[], window: TimeRange, isWide: boolean): void {
    const settled = this.#settled;
    const [from, to] = [window.start, window.end].map((time) => (time - settled.offsetAt(time)) * settled.rate);
    const reach = isWide ? WIDE + Math.min(ADVERTS.seconds, ADVERTS.share * settled.distanceFrom(to)) : NARROW;
    const first = this.#lineAt(from - reach);
    const lines = this.#lines.slice(first, this.#lineAt(to + reach) + 1);
    if (!lines.length) return;

    const span = { start: lines[0].start, end: endOf(lines) };
    const anchors = this.#anchors.filter(({ sectionTime }) => rangeAt([span], sectionTime));
    const placeAt = (rate: number) => {
      const [early, late] = settled.isEmpty ? [0, 0] : [window.start - from / rate, window.end - to / rate];
      return { expected: early, offsets: { start: Math.min(early, late) - reach, end: Math.max(early, late) + reach } };
    };
    const { observations } = likelihoods[0];
    const rates = this.#ratesFor(lines, likelihoods, placeAt(1).offsets, lengthOf(window));
    const finding = findBest(
      rates.flatMap(({ rate, prior }) =>
        likelihoods
          .filter(({ style }) => likelihoods.length === 1 || isSoughtAt(style, rate))
          .map((likelihood): Hypothesis => ({
            ...{ lines, likelihood, rate, anchors, ...placeAt(rate) },
            editRate: editRateFor(likelihood.style),
            prior: prior - Math.log(likelihoods.length),
          })),
      ),
    );
    this.#judge(finding, first, window, observations);
  }

  #ratesFor(lines: readonly Line[], likelihoods: Likelihood[], offsets: TimeRange, seconds: number): Candidate[] {
    const { rate } = this.#settled;
    if (this.#isProven) return [{ rate, prior: 0 }];
    const isAmple = speechHeard(likelihoods[0].observations) >= ANY_RATE_FROM;
    const proposed = isAmple ? proposeRates(lines, new Correlator(likelihoods), offsets).slice(0, 1) : [];
    return distinct(
      [rate, ...MAIN_RATES, ...proposed.map((each) => each.rate)].map((each) => candidateFor(each, seconds)),
    );
  }

  #judge(finding: Finding, first: number, window: TimeRange, observations: Observations): void {
    const { evidence, certainty, search } = finding;
    const isHeld = this.#isProven || this.#anchors.length > 0;
    // After a seek, the window no longer holds what was heard before, and so says nothing against it.
    if (!isHeld && evidence < DISPROVEN && this.#settled.liesWithin(window)) {
      this.#settled = new SettledLines(this.#lines, 1);
      this.#style = undefined;
    } else if (isHeld || evidence >= (this.#settled.isEmpty ? FIRST_MOVE : DISPROVEN)) {
      this.#adopt(finding, first, window);
    }

    if (!this.#settled.isEmpty) {
      this.#isProven ||= evidence >= PROVEN && certainty > CERTAIN && this.#settled.rate === search.rate;
      return this.#publish(evidence);
    }
    const heardLines = comparableLines(this.#lineAt(window.end) - this.#lineAt(window.start), observations);
    const verdict =
      this.#current.verdict === 'does-not-fit' || isWrong(evidence, heardLines) ? 'does-not-fit' : 'unsure';
    if (verdict !== this.#current.verdict) this.#current = this.#unplaced(verdict, evidence);
  }

  /** Settles the lines that a search is sure of, and withholds the next if it doubts that. They begin with line `first`. */
  #adopt(finding: Finding, first: number, window: TimeRange): void {
    const { search, certainty } = finding;
    const { lines, rate } = search;
    const isNewRate = rate !== this.#settled.rate;
    if ((isNewRate || this.#settled.isEmpty) && certainty < MOVES) return;
    const paths = finding.paths();
    const isHeard = (line: number, offset: number) => !!rangeAt([window], lines[line].start / rate + offset);
    const places = paths
      .map(consensus)
      .map((place, line) => (isHeard(line, place.offset) ? place : { ...place, support: 0 }));
    const pieces = refine(search, piecesOf(places, MOVES));
    if (!pieces.length && (isNewRate || this.#settled.isEmpty)) return;
    if (this.#settled.isEmpty && discounted(finding.evidence, search, pieces) < FIRST_MOVE) return;
    if (isNewRate) this.#settled = new SettledLines(this.#lines, rate);
    const settled = this.#settled;
    this.#style = search.likelihood.style;

    for (const [n, piece] of pieces.entries()) {
      const next = pieces[n + 1]?.first ?? lines.length;
      settled.settle({ ...piece, first: first + piece.first, last: first + piece.last });
      // The lines that follow it were heard too, as far as the window goes.
      for (let line = piece.last + 1; line < next && isHeard(line, piece.offset); line++) {
        settled.forget(first + line, first + line);
        if (search.likelihood.hears(lines[line]) && supportFor(paths[line], piece.offset) < STAYS)
          settled.withhold(first + line);
      }
    }
  }

  #publish(evidence: number): void {
    const [cues, current, settled] = [this.#cues, this.#current, this.#settled];
    const placed = matchesOf(this.#lines, settled.pieces(), settled.rate, this.#section, cues);
    const leftOut = leftOutBy(placed, cues);
    const staysPut = this.#style && !this.#anchors.length && !leftOut.length && isInTime(placed, this.#style);
    const verdict = staysPut ? 'in-time' : 'fits';
    const matches = staysPut ? [unmoved(cues, this.#section)] : placed;
    if (verdict === current.verdict && JSON.stringify(matches) === JSON.stringify(current.matches)) return;
    this.#current = { verdict, matches, leftOut, evidence };
  }

  #unplaced(verdict: Verdict, evidence: number): Alignment {
    return { verdict, matches: [unmoved(this.#cues, this.#section)], leftOut: [], evidence };
  }
}

const within = (ranges: readonly TimeRange[], window: TimeRange): TimeRange[] =>
  ranges.map((range) => overlapOf(range, window)).filter((range) => lengthOf(range) > 0);

/** The seconds that lie in `ranges` and not in `known`. */
const newIn = (ranges: readonly TimeRange[], known: readonly TimeRange[]): number =>
  totalLength(ranges) - sum(ranges.map((range) => sharedLength(range, known)));

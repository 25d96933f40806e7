// The picture of a sync: how far the lines moved, over the video's time, and under that a lane each for the confidence,
// what the lines were matched to, the lines, and those left out.
import { timingChange } from '../../match/timing-change.ts';
import type { Match } from '../../match/types.ts';
import { placer } from '../../subtitles/in-place/placer.ts';
import { quote } from '../../subtitles/warnings.ts';
import { formatTime } from '../../time/format-time.ts';
import { lengthOf, overlapOf, overlaps, RangeSet, type TimeRange, totalLength } from '../../time/ranges.ts';
import { mediaRangeOf, sectionTimeAt } from '../../time/time-map.ts';
import type { LeftOutLine } from '../types.ts';
import { type Colour, type Content, element, fill, FONT_SIZE, ROOT_CLASS, round, stroke, style } from './svg.ts';
import { shortened, widthOf, wrapped } from './svg.ts';
import { count, describeBreak, describeReport, factsOf, percent, reasonsOf, signed } from './sync-report.ts';
import { type SyncReport, verdictOf } from './sync-report.ts';

/** Pixels. */
const MARGIN = 16;
const ROW = 18;
const CHART_HEIGHT = 150;
const FLAT_CHART_HEIGHT = 100;
const LANE_HEIGHT = 18;
const NAME_SIZE = 15;
/** With under this many pixels to each range, a lane shows how full each such column is. That bounds the file's size. */
const COLUMN = 4;
/** The chart spans at least this many seconds, so that an error too small to see in a video is not drawn as a slope. */
const LEAST_SPAN = 2;
/** A match with less confidence than this is drawn as doubtful. */
const DOUBTFUL = 0.5;
/** Seconds from one tick to the next. */
const STEPS = [0.5, 1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600];

/** Round times from `from` to `to`, about `most` at most. */
function ticks(from: number, to: number, most: number): number[] {
  const least = (to - from) / most;
  const step = STEPS.find((each) => each >= least) ?? 3600 * Math.ceil(least / 3600);
  const first = Math.ceil(from / step);
  return Array.from({ length: Math.floor(to / step) - first + 1 }, (_, i) => (first + i) * step);
}

const moveAt = (match: Match, mediaTime: number) => mediaTime - sectionTimeAt(match, mediaTime);

const text = (words: string, x: number, y: number, colour: Colour = 'muted', more = {}) =>
  element('text', { x, y, ...fill(colour), ...more }, words);

const tooltip = (words: string) => element('title', {}, words);

/** One file's part of the picture, drawn from the top down. */
class Panel {
  readonly content: Content[] = [];
  /** How far down the drawing has come. */
  y = MARGIN;
  readonly #report: SyncReport;
  readonly #video: TimeRange;
  readonly #isGuess: boolean;
  /** The matches, or the guess, as far as the video goes. */
  readonly #drawn: Match[];
  /** The seconds at the bottom and the top of the chart, and those that are marked between. */
  readonly #moves: { low: number; high: number; marks: { move: number; label: string }[] };
  readonly #left: number;
  readonly #right: number;

  constructor(report: SyncReport, width: number) {
    const { matches, guess, duration, heard = [], lines } = report;
    const found = matches.length || !guess ? matches : [guess];
    const last = [...found, ...(heard.length ? heard : lines)].reduce(
      (time, { end }) => (end < Infinity ? Math.max(time, end) : time),
      1,
    );
    this.#report = report;
    this.#video = { start: 0, end: duration && duration < Infinity ? duration : last };
    this.#isGuess = found !== matches;
    this.#drawn = found.flatMap((match) => {
      const { start, end } = overlapOf(match, this.#video);
      return start < end ? { ...match, start, end, sectionStart: sectionTimeAt(match, start) } : [];
    });

    const moves = this.#drawn.flatMap((match) => [moveAt(match, match.start), moveAt(match, match.end)]);
    const [least, most] = moves.length ? [Math.min(...moves), Math.max(...moves)] : [0, 0];
    const room = Math.max(0.3 * (most - least), (LEAST_SPAN - (most - least)) / 2);
    const [low, high] = [least - room, most + room];
    const marked = moves.length ? ticks(low + room / 5, high - room / 5, 4) : [];
    const decimals = marked.some((move) => move % 1) ? 1 : 0;
    this.#moves = { low, high, marks: marked.map((move) => ({ move, label: signed(move, decimals) })) };
    this.#left = MARGIN + Math.ceil(Math.max(0, ...this.#moves.marks.map(({ label }) => widthOf(label) + 6)));
    this.#right = width - MARGIN;

    this.#heading();
    this.#chart();
    this.#lanes();
    this.#timeAxis();
  }

  get #width(): number {
    return this.#right - this.#left;
  }

  #x(time: number): number {
    return round(this.#left + this.#width * Math.max(0, Math.min(1, time / this.#video.end)));
  }

  #heading(): void {
    const [verdict, colour] = verdictOf(this.#report);
    const width = this.#right - MARGIN;
    const badge = widthOf(verdict) + 28;
    const isBeside = widthOf(this.#report.name, NAME_SIZE) + badge + MARGIN < width || width > 4 * badge;
    const name = shortened(this.#report.name, 0.9 * (isBeside ? width - badge : width), NAME_SIZE);
    const [x, y] = isBeside ? [this.#right - badge, this.y] : [MARGIN, this.y + 26];
    this.content.push(
      text(name, MARGIN, this.y + 16, 'ink', { 'font-size': NAME_SIZE, 'font-weight': 650 }),
      element('rect', { x, y, width: badge, height: 22, rx: 11, ...fill(colour) }),
      text(verdict, x + badge / 2, y + 15, 'paper', { 'font-weight': 650, 'text-anchor': 'middle' }),
    );
    this.y = y + 22;
    for (const row of wrapped(factsOf(this.#report), ' · ', width)) {
      this.content.push(text(row, MARGIN, (this.y += ROW), 'ink'));
    }
    this.y += 6;
  }

  /** Adds a labelled strip, and gives its top. */
  #strip(label: readonly string[], height: number): number {
    for (const row of wrapped(label, ' · ', this.#width)) this.content.push(text(row, this.#left, (this.y += ROW)));
    const y = this.y + 5;
    this.content.push(element('rect', { x: this.#left, y, width: this.#width, height, rx: 4, ...fill('well') }));
    this.y = y + height;
    return y;
  }

  #chart(): void {
    if (!this.#drawn.length) return;
    const { low, high, marks } = this.#moves;
    const height = high - low > 1.01 * LEAST_SPAN ? CHART_HEIGHT : FLAT_CHART_HEIGHT;
    const label = this.#isGuess ? ['The best guess', 'not applied'] : ['How far the lines move', '+ is later'];
    const top = this.#strip(label, height);
    const y = (move: number) => round(top + (height * (high - move)) / (high - low));
    const pointAt = (match: Match, time: number) => `${this.#x(time)} ${y(moveAt(match, time))}`;
    const joins = this.#drawn
      .slice(1)
      .map((next, i) => [this.#drawn[i], next].map((match, k) => pointAt(match, k ? match.start : match.end)));
    this.content.push(
      element('path', {
        d: marks.map(({ move }) => `M${this.#left} ${y(move)}H${this.#right}`).join(''),
        ...stroke('grid'),
      }),
      marks.map(({ move, label }) => text(label, this.#left - 6, y(move) + 4, 'muted', { 'text-anchor': 'end' })),
      this.#breaks(top, height),
      element('path', {
        d: joins.map(([from, to]) => `M${from}L${to}`).join(''),
        'stroke-dasharray': '2 3',
        ...stroke('muted'),
      }),
      this.#drawn.map((match) => {
        const { start, end } = match;
        const look = this.#isDoubtful(match) ? { ...stroke('doubt'), 'stroke-dasharray': '5 8' } : stroke('line');
        return element(
          'path',
          {
            d: `M${pointAt(match, start)}L${pointAt(match, end)}`,
            'stroke-width': 3.5,
            'stroke-linecap': 'round',
            ...look,
          },
          tooltip(`${formatTime(start, 0)}–${formatTime(end, 0)}: ${signed(moveAt(match, start))}`),
        );
      }),
    );
  }

  #isDoubtful({ confidence }: Match): boolean {
    return this.#isGuess || confidence < DOUBTFUL;
  }

  /** A band as wide as each break, and a thin one at each cut. Those that have room are named. */
  #breaks(top: number, height: number): Content {
    const taken = [new RangeSet(), new RangeSet()];
    return timingChange(this.#drawn).breaks.map(({ time, seconds }) => {
      const x = this.#x(time);
      const width = Math.max(2, this.#x(time + Math.max(0, seconds)) - x);
      const label = describeBreak(seconds);
      const start = Math.max(this.#left, Math.min(this.#right - widthOf(label), x + (width - widthOf(label)) / 2));
      const room = { start, end: start + widthOf(label) };
      const row = taken.findIndex(({ ranges }) => !ranges.some((other) => overlaps(other, room)));
      taken[row]?.add(room.start, room.end);
      const band = { x, y: top, width, height, opacity: 0.2, ...fill(seconds > 0 ? 'heard' : 'bad') };
      return [
        element('rect', band, tooltip(`${formatTime(time, 0)}: ${label}`)),
        row >= 0 &&
          text(label, (room.start + room.end) / 2, top + (row ? height - 7 : 16), 'ink', {
            'text-anchor': 'middle',
          }),
      ];
    });
  }

  #lanes(): void {
    const { method, matches, guess, heard, lines, leftOut } = this.#report;
    if (matches.length && method !== 'hand') this.#confidence();
    if (heard) this.#lane([method === 'track' ? 'The reference’s lines' : 'Speech'], heard, 'heard');
    if (matches.length) {
      this.#lane(
        ['Lines, as placed'],
        lines.map(placer(matches)).filter((place) => place !== undefined),
        'line',
      );
    } else {
      const shown = guess ? lines.map((line) => mediaRangeOf(guess, line)) : lines;
      const outside = shown.filter((line) => !overlaps(line, this.#video)).length;
      const label = guess ? 'Lines, as guessed' : 'Lines, as the file has them';
      this.#lane(outside ? [label, `${outside} outside the video`] : [label], shown, guess ? 'doubt' : 'muted');
    }
    if (leftOut.length) this.#leftOut();
  }

  #confidence(): void {
    const top = this.#strip(['Confidence'], LANE_HEIGHT);
    for (const match of this.#drawn) {
      const [x, label] = [this.#x(match.start), percent(match.confidence)];
      const width = Math.max(1, this.#x(match.end) - x - 1);
      const height = Math.max(1, LANE_HEIGHT * match.confidence);
      const bar = { x, y: top + LANE_HEIGHT - height, width, height, opacity: 0.3 };
      this.content.push(
        element('rect', { ...bar, ...fill(this.#isDoubtful(match) ? 'doubt' : 'good') }, tooltip(label)),
        width > widthOf(label) && text(label, x + width / 2, top + 13, 'ink', { 'text-anchor': 'middle' }),
      );
    }
  }

  #lane(label: readonly string[], ranges: readonly TimeRange[], colour: Colour): void {
    const top = this.#strip(label, LANE_HEIGHT);
    const bars = ranges
      .filter((range) => overlaps(range, this.#video))
      .map(({ start, end }) => ({ start: this.#x(start), end: this.#x(end) }));
    // A hair comes off each bar, so that lines which touch are still two.
    const barOf = (bar: TimeRange) =>
      `M${bar.start} ${top}h${round(Math.max(0.7, lengthOf(bar) - 0.7))}v${LANE_HEIGHT}H${bar.start}z`;
    const d = bars.length * COLUMN <= this.#width ? bars.map(barOf).join('') : this.#columns(bars, top + LANE_HEIGHT);
    this.content.push(element('path', { d, ...fill(colour) }));
  }

  #columns(bars: readonly TimeRange[], bottom: number): string {
    const covered = new RangeSet();
    for (const { start, end } of bars) if (start < end) covered.add(start, end);
    let d = `M${this.#left} ${bottom}`;
    for (let x = this.#left; x < this.#right; x += COLUMN) {
      const width = Math.min(COLUMN, this.#right - x);
      const empty = totalLength(covered.missing(x, x + width));
      d += `V${bottom - Math.ceil(round(LANE_HEIGHT * (1 - empty / width)))}h${round(width)}`;
    }
    return `${d}V${bottom}z`;
  }

  /** A cross where the video would have had each run of lines. Runs that would overlap are one. */
  #leftOut(): void {
    const { matches, leftOut } = this.#report;
    const [first, ...others] = reasonsOf(leftOut);
    const y = this.#strip([`Left out: ${first}`, ...others], LANE_HEIGHT) + LANE_HEIGHT / 2;
    const runs: { x: number; lines: LeftOutLine[] }[] = [];
    for (const line of leftOut.toSorted((a, b) => a.start - b.start)) {
      const before = matches.findLast(({ sectionStart }) => sectionStart <= line.start);
      const x = Math.max(this.#left + 8, Math.min(this.#right - 8, this.#x(before?.end ?? 0)));
      const run = runs.at(-1);
      if (run && x - run.x < 12) run.lines.push(line);
      else runs.push({ x, lines: [line] });
    }
    runs.forEach(({ x, lines }, i) => {
      const label = `${lines.length}`;
      const room = widthOf(label) + 14;
      const isAfter = (runs[i + 1]?.x ?? this.#right) - x > room;
      const isBefore = i === runs.length - 1 && x - (runs[i - 1]?.x ?? -Infinity) > 3 * room;
      this.content.push(
        element(
          'g',
          {},
          tooltip(`${count(lines.length, 'line')} from ${quote(lines[0].text)}`),
          element('path', { d: `M${round(x - 4)} ${y - 4}l8 8m0-8l-8 8`, 'stroke-width': 2, ...stroke('bad') }),
          (isAfter || isBefore) &&
            text(label, x + (isAfter ? 8 : -8), y + 4, 'bad', { 'text-anchor': isAfter ? 'start' : 'end' }),
        ),
      );
    });
  }

  #timeAxis(): void {
    const { end } = this.#video;
    const times = ticks(0, end, Math.min(end, this.#width / (widthOf(formatTime(end, 0)) + 36)));
    const labels = times.map((time) => {
      const [x, label] = [this.#x(time), formatTime(time, 0)];
      const anchor = time === 0 ? 'start' : x + widthOf(label) / 2 > this.#right + MARGIN ? 'end' : 'middle';
      return text(label, x, this.y + 20, 'muted', { 'text-anchor': anchor });
    });
    const d = times.map((time) => `M${this.#x(time)} ${this.y + 2}v5`).join('');
    this.content.push(element('path', { d, ...stroke('muted') }), labels);
    this.y += 20 + MARGIN;
  }
}

/**
 * An SVG document, `width` pixels wide, with a panel for each report. It needs no other file, follows the viewer's light
 * or dark scheme, and is safe to put into a page as markup.
 */
export function plotSyncs(reports: readonly SyncReport[], width = 960): string {
  let height = 0;
  const panels = reports.map((report, i) => {
    const { content, y } = new Panel(report, width);
    const rule = i > 0 && element('path', { d: `M0 0H${width}`, ...stroke('grid') });
    const panel = element('g', { transform: `translate(0 ${height})` }, rule, content);
    height += y;
    return panel;
  });
  const root = {
    xmlns: 'http://www.w3.org/2000/svg',
    ...{ class: ROOT_CLASS, viewBox: `0 0 ${width} ${height}`, width, height, role: 'img', lang: 'en' },
    'aria-label': `A plot of the sync of ${reports.length === 1 ? reports[0].name : count(reports.length, 'file')}`,
    'font-family': "system-ui, 'Segoe UI', Roboto, 'Noto Sans', sans-serif",
    'font-size': FONT_SIZE,
  };
  const description = element('desc', {}, reports.map(describeReport).join(' '));
  return element('svg', root, description, style(), element('rect', { width, height, ...fill('paper') }), panels)
    .markup;
}

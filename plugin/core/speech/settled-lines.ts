import type { TimeRange } from '../time/ranges.ts';
import type { Line } from './lines.ts';
import type { Piece } from './pieces.ts';

/** Seconds that a measured offset must differ by for lines to move. Less would make them twitch. */
const STEADY = 0.08;

/** What is settled so far about where a file's lines are, at one rate. */
export class SettledLines {
  readonly #lines: readonly Line[];
  /** Each line's offset in seconds once it is settled, or null while it is withheld. */
  readonly #offsets: (number | null | undefined)[];

  constructor(
    lines: readonly Line[],
    readonly rate: number,
  ) {
    this.#lines = lines;
    this.#offsets = lines.map(() => undefined);
  }

  get isEmpty(): boolean {
    return !this.#offsets.some(isSettled);
  }

  liesWithin({ start, end }: TimeRange): boolean {
    return this.#offsets.every((offset, i) => {
      const time = this.#lines[i].start / this.rate + (offset ?? NaN);
      return !(time < start - 1 || time > end + 1);
    });
  }

  /** Whether lines are withheld since the last settled one that is not after this line. */
  isLostAt(line: number): boolean {
    return this.#offsets.findLast((offset, i) => i <= line && offset !== undefined) === null;
  }

  /** Seconds of section time to the nearest settled line, or to the start if there is none. */
  distanceFrom(sectionTime: number): number {
    const distanceTo = (least: number, { start }: Line, i: number) =>
      isSettled(this.#offsets[i]) ? Math.min(least, Math.abs(start - sectionTime)) : least;
    return this.isEmpty ? sectionTime : this.#lines.reduce(distanceTo, Infinity);
  }

  /** The offset of the settled line that is nearest before a media time, or else of the first. */
  offsetAt(mediaTime: number): number {
    const isBefore = (offset: number | null | undefined, i: number) =>
      isSettled(offset) && this.#lines[i].start / this.rate + offset <= mediaTime;
    return this.#offsets.findLast(isBefore) ?? this.#offsets.find(isSettled) ?? 0;
  }

  /** Sets a piece's lines, and unsettles any others that would now be out of order with them. */
  settle({ first, last, offset }: Piece): void {
    const [lines, offsets, { rate }] = [this.#lines, this.#offsets, this];
    const before = offsets.findLast((each, i) => i <= last && isSettled(each));
    const steady =
      [before, offsets[first]].find((each) => isSettled(each) && Math.abs(each - offset) < STEADY) ?? offset;
    const [from, to] = [first, last].map((line) => lines[line].start / rate + steady);
    offsets.forEach((other, i) => {
      const time = lines[i].start / rate + (other ?? NaN);
      if (i >= first && i <= last) offsets[i] = steady;
      else if (i < first ? time >= from : time <= to) offsets[i] = undefined;
    });
  }

  /** Shows none of the lines from this one until the next that is settled. */
  withhold(line: number): void {
    this.#offsets[line] = null;
  }

  /** Unsettles the lines from `first` on, or up to `last`, so that they follow the one before. */
  forget(first: number, last = Infinity): void {
    this.#offsets.fill(undefined, first, last + 1);
  }

  /** The settled lines as pieces. Each other line follows the piece before it, unless the next piece is in its way. */
  pieces(): Piece[] {
    const [lines, offsets, { rate }] = [this.#lines, this.#offsets, this];
    const pieces: Piece[] = [];
    const extend = (piece: Piece, untilTime: number) => {
      const follows = (line: number) =>
        line < lines.length && offsets[line] === undefined && lines[line].end / rate + piece.offset <= untilTime;
      while (follows(piece.last + 1)) piece.last++;
    };
    offsets.forEach((offset, line) => {
      if (!isSettled(offset)) return;
      const before = pieces.at(-1);
      if (before?.offset === offset) {
        before.last = line;
        return;
      }
      if (before) extend(before, lines[line].start / rate + offset);
      pieces.push({ first: before ? line : 0, last: line, offset, support: 1 });
    });
    if (pieces.length) extend(pieces[pieces.length - 1], Infinity);
    return pieces;
  }
}

const isSettled = (offset: number | null | undefined): offset is number => typeof offset === 'number';

import type { Line } from './lines.ts';
import type { Piece } from './pieces.ts';

/** Seconds that a measured offset must differ by for lines to move. Less would make them twitch. */
const STEADY = 0.08;

/** What is settled so far about where a file's lines are, at one rate. */
export class Placement {
  /** The first of the lines that were heard not to be where the last piece would put them, and have no new place yet. */
  lostFrom = Infinity;
  /** Each line's offset in seconds, once it is settled. */
  private readonly offsets: (number | undefined)[];

  constructor(
    private readonly lines: readonly Line[],
    readonly rate: number,
  ) {
    this.offsets = lines.map(() => undefined);
  }

  /** The number of lines that are settled. */
  get size(): number {
    return this.offsets.filter((offset) => offset !== undefined).length;
  }

  /** Seconds of section time to the nearest settled line, or to the start if there is none. */
  distanceFrom(sectionTime: number): number {
    const distances = this.lines.flatMap(({ start }, i) =>
      this.offsets[i] === undefined ? [] : [Math.abs(start - sectionTime)],
    );
    return distances.length ? distances.reduce((a, b) => Math.min(a, b)) : sectionTime;
  }

  /** Sets a piece's lines, and unsettles any others that would now be out of order with them. */
  settle({ first, last, offset }: Piece): void {
    const { lines, offsets, rate } = this;
    const before = offsets.findLast((each, i) => i <= last && each !== undefined);
    const steady =
      [before, offsets[first]].find((each) => each !== undefined && Math.abs(each - offset) < STEADY) ?? offset;
    const [from, to] = [first, last].map((line) => lines[line].start / rate + steady);
    offsets.forEach((other, i) => {
      const time = lines[i].start / rate + (other ?? NaN);
      if (i >= first && i <= last) offsets[i] = steady;
      else if (i < first ? time >= from : time <= to) offsets[i] = undefined;
    });
  }

  /** Unsettles the lines from `first` on. */
  forgetFrom(first: number): void {
    this.offsets.fill(undefined, first);
    this.lostFrom = Infinity;
  }

  /** The settled lines as pieces. Each other line follows the piece before it, unless it is lost or the next piece is in its way. */
  pieces(): Piece[] {
    const { lines, rate, lostFrom } = this;
    const pieces: Piece[] = [];
    const extend = (piece: Piece, untilLine: number, untilTime: number) => {
      const follows = (line: number) =>
        line < untilLine && line !== lostFrom && lines[line].end / rate + piece.offset <= untilTime;
      while (follows(piece.last + 1)) piece.last++;
    };
    this.offsets.forEach((offset, line) => {
      if (offset === undefined) return;
      const before = pieces.at(-1);
      if (before?.offset === offset) {
        before.last = line;
        return;
      }
      if (before) extend(before, line, lines[line].start / rate + offset);
      pieces.push({ first: before ? line : 0, last: line, offset, support: 1 });
    });
    if (pieces.length) extend(pieces[pieces.length - 1], lines.length, Infinity);
    return pieces;
  }

  /** Unsettles lines `first` to `last`, and shows none from `first` on until the next settled one. */
  lose(first: number, last: number): void {
    this.offsets.fill(undefined, first, last + 1);
    this.lostFrom = first;
  }
}

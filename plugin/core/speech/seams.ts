// Doing no harm. An edit must be earned by lines that are heard on both sides of it. Every other line follows a
// neighbour, and lines are left out only where a cut has taken as much time as they need.
import { CUT } from './lattice.ts';
import { AGREEMENT, gainsAt, linesIn, sum, supportFor, type Piece } from './pieces.ts';
import type { Hypothesis } from './search.ts';

/** A piece's lines must gain this much by not following a neighbour, and so many of them must be heard where they are. */
const EARNED = { gain: 3, lines: 2 };
/** Lines that a piece is judged by. */
const SAMPLE = 50;
/** Seconds by which lines may overlap at a seam, or outlast the time that a cut took. Cues are held, and are not exact. */
const SLACK = 0.7;
/** What a second of pause is worth, in lines' support, where nothing else says which pause holds an edit. */
const PAUSE_WORTH = 0.002;

/** What a piece's lines gain by not being at another offset. A long piece is judged by a sample. */
function marginOf(search: Hypothesis, piece: Piece, offset: number): number {
  const every = Math.ceil((piece.last - piece.first + 1) / SAMPLE);
  const lines = linesIn(search.lines, piece).filter((_, i) => i % every === 0);
  const own = gainsAt(search, lines, piece.offset);
  const isHeard = own.filter((gain) => gain > 0).length >= EARNED.lines;
  // Lines that fit badly at the other offset may simply not be heard, so that counts for nothing.
  return isHeard ? every * (sum(own) - Math.max(0, sum(gainsAt(search, lines, offset)))) : -Infinity;
}

/** The pieces whose edits are earned. Neighbours that then agree are joined. */
export function earnedPieces(search: Hypothesis, pieces: readonly Piece[]): Piece[] {
  const margins = new Map<string, number>();
  function marginOver(piece: Piece, { offset }: Piece): number {
    const key = `${piece.first} ${piece.last} ${offset}`;
    if (!margins.has(key)) margins.set(key, marginOf(search, piece, offset));
    return margins.get(key) ?? 0;
  }
  const kept = [...pieces];
  while (kept.length > 1) {
    const worth = kept.map((piece, i) =>
      Math.min(...[kept[i - 1], kept[i + 1]].filter(Boolean).map((other) => marginOver(piece, other))),
    );
    const weakest = worth.indexOf(Math.min(...worth));
    if (worth[weakest] >= EARNED.gain) break;
    kept.splice(weakest, 1);
    const [before, after] = [kept[weakest - 1], kept[weakest]];
    if (!before || !after || Math.abs(before.offset - after.offset) > AGREEMENT) continue;
    const longer = before.last - before.first > after.last - after.first ? before : after;
    kept.splice(weakest - 1, 2, { ...longer, first: before.first, last: after.last });
  }
  return kept;
}

/** Stretches the pieces over all lines, but for those that a cut between two of them leaves no time for. */
export function closeSeams(search: Hypothesis, pieces: readonly Piece[], paths: readonly Int32Array[]): Piece[] {
  const closed = pieces.map((piece) => ({ ...piece }));
  closed[0].first = 0;
  closed[closed.length - 1].last = search.lines.length - 1;
  for (let i = 1; i < closed.length; i++) {
    [closed[i - 1].last, closed[i].first] = seamBetween(search, closed[i - 1], closed[i], paths);
  }
  return closed;
}

/** The last line of one piece and the first of the next, such that most paths agree and the lines keep their order. */
function seamBetween({ lines, rate }: Hypothesis, before: Piece, after: Piece, paths: readonly Int32Array[]) {
  const removed = before.offset - after.offset;
  const runningSum = (supportOf: (offsets: Int32Array) => number) => {
    const sums = [0];
    for (let line = before.first; line <= after.last; line++) sums.push(sums[sums.length - 1] + supportOf(paths[line]));
    return (line: number) => sums[line - before.first];
  };
  const early = runningSum((offsets) => supportFor(offsets, before.offset));
  const late = runningSum((offsets) => supportFor(offsets, after.offset));
  const cut = runningSum((offsets) => offsets.filter((offset) => offset === CUT).length / offsets.length);

  let best = { seam: [before.last, after.first], score: -Infinity };
  for (let last = before.first; last < after.last; last++) {
    for (let first = last + 1; first <= after.last; first++) {
      const isInOrder = (lines[first].start - lines[last].voiceEnd) / rate + SLACK >= removed;
      if (!isInOrder) continue;
      const needed = first > last + 1 ? (lines[first - 1].voiceEnd - lines[last + 1].start) / rate : -Infinity;
      if (needed > removed + SLACK || (first > last + 1 && removed < SLACK)) break;
      const pauses = Math.min(lines[last].pauseAfter, lines[first].pauseBefore);
      const support = early(last + 1) + cut(first) - cut(last + 1) - late(first);
      const score = support + PAUSE_WORTH * Math.min(30, pauses) - PAUSE_WORTH * 30 * (first - last - 1);
      if (score > best.score) best = { seam: [last, first], score };
    }
  }
  return best.seam;
}

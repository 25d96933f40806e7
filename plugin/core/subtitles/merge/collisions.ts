import type { Box, LineBox } from './line-box.ts';

/**
 * No line is compared with more than this many others, which keeps the work linear however many are on screen. A
 * judgement.
 */
const MAX_COMPARED = 256;
/** A taller stack of lines would not fit on the screen. A judgement. */
const MAX_STACKED = 16;

export function overlaps(a: Box, b: Box): boolean {
  return a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
}

const byStart = (lines: readonly LineBox[]) => lines.toSorted((a, b) => a.event.start - b.event.start);

/**
 * Gives each of `lines` with those of `others` that are on screen at some time with it, or within `slack` milliseconds.
 * It does so twice, for dialogue and for signs, so that a sign of a thousand frames cannot crowd the dialogue out.
 */
export function* concurrent(
  lines: readonly LineBox[],
  others: readonly LineBox[],
  slack = 0,
): Generator<[LineBox, LineBox[]]> {
  for (const positioned of [false, true]) {
    yield* sweep(
      lines,
      others.filter(({ path }) => Boolean(path) === positioned),
      slack,
    );
  }
}

function* sweep(lines: readonly LineBox[], others: readonly LineBox[], slack: number): Generator<[LineBox, LineBox[]]> {
  const waiting = byStart(others);
  let next = 0;
  let open: LineBox[] = [];
  for (const line of byStart(lines)) {
    const { start, end } = line.event;
    for (; next < waiting.length && waiting[next].event.start <= start; next++) open.push(waiting[next]);
    open = open.filter((other) => other.event.end + slack > start).slice(-MAX_COMPARED);
    const found = [...open];
    for (let i = next; i < Math.min(waiting.length, next + MAX_COMPARED) && waiting[i].event.start < end + slack; i++) {
      found.push(waiting[i]);
    }
    yield [line, found];
  }
}

/** Renderers push a line that is not positioned out of the way of earlier ones on its layer. This does the same, and sorts by start. */
export function stacked(lines: readonly LineBox[]): LineBox[] {
  let open: LineBox[] = [];
  return byStart(lines).map((line) => {
    if (line.path) return line;
    open = open.filter((other) => other.event.end > line.event.start).slice(-MAX_STACKED);
    const upward = line.alignment <= 3;
    let placed = line;
    for (const other of open.toSorted((a, b) => (upward ? b.top - a.top : a.top - b.top))) {
      if (other.event.layer !== line.event.layer || !overlaps(placed, other)) continue;
      const down = upward ? other.top - placed.bottom : other.bottom - placed.top;
      const margin = placed.margin + (upward ? -down : down);
      placed = { ...placed, margin, top: placed.top + down, bottom: placed.bottom + down };
    }
    open.push(placed);
    return placed;
  });
}

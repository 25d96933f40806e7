import type { TimeRange } from '../../match/types.ts';
import type { Box, Shown } from './line-box.ts';

/** No line is compared with more than this many others, which keeps the work linear however many are on screen. */
const MAX_COMPARED = 256;

export function overlaps(a: Box, b: Box): boolean {
  return a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
}

const byStart = (lines: readonly Shown[]) => lines.toSorted((a, b) => a.event.start - b.event.start);

/** For each of `lines`, those of `others` that are on screen at some time with it, or within `slack` milliseconds. */
export function* concurrent(lines: readonly Shown[], others: readonly Shown[], slack = 0): Generator<[Shown, Shown[]]> {
  const waiting = byStart(others);
  let next = 0;
  let open: Shown[] = [];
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

/** Renderers push a line that is not positioned out of the way of earlier ones on its layer. This does the same. */
export function stacked(lines: readonly Shown[]): Shown[] {
  let open: Shown[] = [];
  return byStart(lines).map((line) => {
    if (line.path) return line;
    open = open.filter((other) => other.event.end > line.event.start).slice(-MAX_COMPARED);
    const upward = line.alignment <= 3;
    let placed = line;
    for (const other of open.toSorted((a, b) => (upward ? b.top - a.top : a.top - b.top))) {
      if (other.event.layer !== line.event.layer || !overlaps(placed, other)) continue;
      const down = upward ? other.top - placed.bottom : other.bottom - placed.top;
      placed = { ...placed, top: placed.top + down, bottom: placed.bottom + down };
    }
    open.push(placed);
    return placed;
  });
}

/** Lines that have to move together, with the time that they span. */
export interface Block extends TimeRange {
  lines: Shown[];
}

/**
 * Groups lines that share a time and a half of the screen: the layers and letters of one line, and a lyric with the
 * translation under it.
 */
export function blocksOf(lines: readonly Shown[], screenHeight: number): Block[] {
  const blocks: Block[] = [];
  const latest = new Map<boolean, Block>();
  for (const line of byStart(lines)) {
    const { start, end } = line.event;
    const upper = line.top + line.bottom < screenHeight;
    let block = latest.get(upper);
    if (!block || start >= block.end) blocks.push((block = { start, end, lines: [] }));
    block.end = Math.max(block.end, end);
    block.lines.push(line);
    latest.set(upper, block);
  }
  return blocks;
}

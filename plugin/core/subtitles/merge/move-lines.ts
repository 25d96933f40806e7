import { transformTag } from '../ass/geometry.ts';
import { formatNumber, playRes, type AssEvent, type Script } from '../ass/model.ts';
import { parseTags } from '../ass/parse-tags.ts';
import { lineLayout } from '../ass/line-layout.ts';
import { StyleTable } from '../ass/styles.ts';
import { editText, prependTags, splitText } from '../ass/tags.ts';
import { concurrent, overlaps, stacked } from './collisions.ts';
import { lineBoxes, type LineBox } from './line-box.ts';

/**
 * The space left between our line and theirs, as a share of the screen's height. It also covers their shadow. A
 * judgement.
 */
const GAP = 0.012;

/**
 * Lines that share a time and a half of the screen, and so move together: the layers and letters of one line, or a
 * lyric with the translation under it.
 */
interface Block {
  /** Milliseconds. */
  start: number;
  end: number;
  upper: boolean;
  lines: LineBox[];
  collides: boolean;
  /** The moves that would put it on a line of theirs: from each key down to its value. Up is negative. */
  barred: Map<number, number>;
}

/** Moves each of our lines that collides to just above theirs, or just below where there is no room above. */
export function moveLines(ours: Script, theirs: readonly LineBox[]): AssEvent[] {
  const { height } = playRes(ours);
  const lines = stacked(lineBoxes(ours));
  const blockOf = groupLines(lines, height);
  for (const [line, others] of concurrent(lines, theirs)) {
    const block = blockOf.get(line);
    if (block) for (const other of others) noteObstacle(block, line, other, GAP * height);
  }

  const colliding = [...new Set(blockOf.values())].filter((block) => block.collides);
  const moves = new Map(colliding.map((block) => [block, clearingMove(block, height)]));
  const placed = new Map<AssEvent, AssEvent>();
  for (const [line, block] of blockOf) placed.set(line.event, moveLine(line, moves.get(block) ?? 0));

  const table = new StyleTable(ours.styles);
  return ours.events.map((event) => {
    const block = placed.has(event) ? undefined : decorated(event, colliding, table, height);
    return block ? { ...event, text: moveTags(event.text, moves.get(block) ?? 0) } : (placed.get(event) ?? event);
  });
}

/** `lines` are in order of their start. */
function groupLines(lines: readonly LineBox[], height: number): Map<LineBox, Block> {
  const blockOf = new Map<LineBox, Block>();
  const latest = new Map<boolean, Block>();
  for (const line of lines) {
    const { start, end } = line.event;
    const upper = line.top + line.bottom < height;
    let block = latest.get(upper);
    if (!block || start >= block.end) block = { start, end, upper, lines: [], collides: false, barred: new Map() };
    block.end = Math.max(block.end, end);
    block.lines.push(line);
    latest.set(upper, block);
    blockOf.set(line, block);
  }
  return blockOf;
}

function noteObstacle(block: Block, line: LineBox, other: LineBox, gap: number): void {
  if (line.left >= other.right || other.left >= line.right) return;
  block.collides ||= overlaps(line, other);
  const [above, below] = [Math.floor(other.top - gap - line.bottom), Math.ceil(other.bottom + gap - line.top)];
  block.barred.set(above, Math.max(below, block.barred.get(above) ?? below));
}

/** How far down a block has to move to clear every line of theirs while it is shown; 0 if it fits nowhere. */
function clearingMove({ lines, barred }: Block, height: number): number {
  let [up, down] = [0, 0];
  for (const [above, below] of [...barred].sort((a, b) => b[1] - a[1])) if (above < up && up < below) up = above;
  for (const [above, below] of [...barred].sort((a, b) => a[0] - b[0])) if (above < down && down < below) down = below;

  // Letters that an effect has thrown off the screen do not count.
  const onScreen = lines.filter(({ top, bottom }) => top + bottom > 0 && top + bottom < 2 * height);
  if (onScreen.every(({ top }) => top + up >= 0)) return up;
  return onScreen.every(({ bottom }) => bottom + down <= height) ? down : 0;
}

function moveLine({ event, alignment, path, margin, x, top, bottom }: LineBox, down: number): AssEvent {
  if (!down) return event;
  const text = moveTags(event.text, down);
  if (path) return { ...event, text };
  // A margin of 0 would mean the style's.
  if (alignment <= 3) return { ...event, text, marginV: String(Math.max(1, Math.round(margin - down))) };
  if (alignment >= 7) return { ...event, text, marginV: String(Math.max(1, Math.round(margin + down))) };
  // Lines in the middle of the screen have no vertical margin.
  return { ...event, text: prependTags(text, `\\pos(${formatNumber(x)},${formatNumber((top + bottom) / 2 + down)})`) };
}

function moveTags(text: string, down: number): string {
  return editText(text, (piece) => (piece.kind === 'tag' ? transformTag(piece, { x: 1, y: 1, down }) : undefined));
}

/** The block that a drawing decorates, and has to go with. One placed at the very top is a backdrop, and stays. */
function decorated(event: AssEvent, blocks: readonly Block[], table: StyleTable, height: number): Block | undefined {
  const y = event.comment ? 0 : lineLayout(parseTags(splitText(event.text)), table.of(event)).path?.[0].y;
  if (!y) return undefined;
  return blocks.find(({ upper, start, end }) => upper === y < height / 2 && start <= event.start && event.start < end);
}

import { transformTag } from '../ass/geometry.ts';
import { formatNumber, playRes, type AssEvent, type Script } from '../ass/model.ts';
import { placement } from '../ass/placement.ts';
import { StyleTable } from '../ass/styles.ts';
import { editText, prependTags, splitText } from '../ass/tags.ts';
import { blocksOf, concurrent, overlaps, stacked, type Block } from './collisions.ts';
import { shownLines, type Shown } from './line-box.ts';

/** The space left between our line and theirs, as a share of the screen's height. It also covers their shadow. */
const GAP = 0.012;

/** Moves each of our lines that collides to just above theirs, or just below where there is no room above. */
export function moveLines(ours: Script, theirs: readonly Shown[]): AssEvent[] {
  const { height } = playRes(ours);
  const own = shownLines(ours);
  const lines = stacked(own);
  const neighbours = new Map(concurrent(lines, theirs));
  const unstacked = new Map(own.map((line) => [line.event, line]));
  const moved = new Map<AssEvent, AssEvent>();
  const moves: Move[] = [];

  for (const block of blocksOf(lines, height)) {
    const down = clearingMove(block, neighbours, height);
    if (!down) continue;
    moves.push({ ...block, down, upper: block.lines[0].top + block.lines[0].bottom < height });
    for (const line of block.lines) moved.set(line.event, moveLine(line, unstacked.get(line.event) ?? line, down));
  }
  const table = new StyleTable(ours.styles);
  return ours.events.map(
    (event) => moved.get(event) ?? (unstacked.has(event) ? event : follow(event, moves, table, height)),
  );
}

interface Move extends Block {
  down: number;
  upper: boolean;
}

/** How far down a block has to move to clear every line of theirs while it is shown: 0 if it is clear already. */
function clearingMove({ lines }: Block, neighbours: Map<Shown, Shown[]>, height: number): number {
  const pairs = lines.flatMap((line) => (neighbours.get(line) ?? []).map((other) => [line, other]));
  if (!pairs.some(([line, other]) => overlaps(line, other))) return 0;

  // Each pair that shares columns rules out the moves between these two.
  const gap = GAP * height;
  const barred = pairs
    .filter(([line, other]) => line.left < other.right && other.left < line.right)
    .map(([line, other]) => ({ above: other.top - gap - line.bottom, below: other.bottom + gap - line.top }));
  let [up, down] = [0, 0];
  for (const { above, below } of barred.sort((a, b) => b.below - a.below)) if (above < up && up < below) up = above;
  for (const { above, below } of barred.sort((a, b) => a.above - b.above))
    if (above < down && down < below) down = below;

  // Letters that an effect has thrown off the screen do not count.
  const onScreen = lines.filter(({ top, bottom }) => top + bottom > 0 && top + bottom < 2 * height);
  if (onScreen.every(({ top }) => top + up >= 0)) return Math.floor(up);
  return onScreen.every(({ bottom }) => bottom + down <= height) ? Math.ceil(down) : 0;
}

/** `line` is where it is after stacking, and `alone` where its margins put it. */
function moveLine(line: Shown, alone: Shown, down: number): AssEvent {
  const { event, alignment, path, margin, x, top, bottom } = line;
  const text = moveTags(event.text, down);
  if (path) return { ...event, text };

  const total = down + top - alone.top;
  const marginV = Math.round(alignment <= 3 ? margin - total : margin + total);
  // A margin of 0 means the style's, and lines in the middle of the screen have no margin at all.
  if (alignment <= 3 || alignment >= 7) return { ...event, text, marginV: String(Math.max(1, marginV)) };
  return { ...event, text: prependTags(text, `\\pos(${formatNumber(x)},${formatNumber((top + bottom) / 2 + down)})`) };
}

function moveTags(text: string, down: number): string {
  return editText(text, (piece) => (piece.kind === 'tag' ? transformTag(piece, { x: 1, y: 1, down }) : undefined));
}

/** A drawing goes with the text that it decorates. One that is placed at the very top is a backdrop, and stays. */
function follow(event: AssEvent, moves: readonly Move[], table: StyleTable, height: number): AssEvent {
  const path = event.comment ? undefined : placement(splitText(event.text), table.of(event)).path;
  if (!path || !path[0].y) return event;
  const upper = path[0].y < height / 2;
  const move = moves.find((one) => one.upper === upper && one.start <= event.start && event.start < one.end);
  return move ? { ...event, text: moveTags(event.text, move.down) } : event;
}

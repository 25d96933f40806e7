import { keypadAlignment, toNumber, type Style } from './model.ts';
import type { TaggedRun } from './parse-tags.ts';

export interface Point {
  x: number;
  y: number;
}

export interface LineLayout {
  /** As on a numeric keypad. */
  alignment: number;
  /** Where a `\pos` or `\move` starts and ends. Without one, the margins place the line. */
  path?: [Point, Point];
}

const pointAt = (values: readonly number[], at: number): Point => ({ x: values[at], y: values[at + 1] });

/** Where an event goes. Of several tags that say so, the first wins. */
export function lineLayout(runs: readonly TaggedRun[], style: Style): LineLayout {
  let alignment: number | undefined;
  let path: LineLayout['path'];
  for (const { an, a, pos, move } of runs.flatMap(({ tags }) => tags)) {
    alignment ??= an ?? (a && keypadAlignment(a));
    if (pos?.length === 2) path ??= [pointAt(pos, 0), pointAt(pos, 0)];
    if (move?.length === 4 || move?.length === 6) path ??= [pointAt(move, 0), pointAt(move, 2)];
  }
  const valid = [alignment ?? 0, toNumber(style.Alignment)].find((value) => value >= 1 && value <= 9);
  return { alignment: Math.trunc(valid ?? 2), path };
}

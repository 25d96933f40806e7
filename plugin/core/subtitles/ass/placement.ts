import { keypadAlignment, toNumber, type Style } from './model.ts';
import type { Piece } from './tags.ts';

export interface Point {
  x: number;
  y: number;
}

export interface Placement {
  /** As on a numeric keypad. */
  alignment: number;
  /** Where a `\pos` or `\move` starts and ends. Without one, the margins place the line. */
  path?: [Point, Point];
}

/** Where an event goes. Of several tags that say so, the first wins. */
export function placement(pieces: readonly Piece[], style: Style): Placement {
  let alignment: number | undefined;
  let path: Placement['path'];
  for (const piece of pieces) {
    if (piece.kind !== 'tag') continue;
    const { name, args } = piece;
    const point = (at: number) => ({ x: toNumber(args[at]), y: toNumber(args[at + 1]) });
    if (name === 'an') alignment ??= toNumber(args[0]);
    else if (name === 'a') alignment ??= toNumber(args[0]) && keypadAlignment(toNumber(args[0]));
    else if (name === 'pos' && args.length === 2) path ??= [point(0), point(0)];
    else if (name === 'move' && (args.length === 4 || args.length === 6)) path ??= [point(0), point(2)];
  }
  const valid = [alignment ?? 0, toNumber(style.Alignment)].find((value) => value >= 1 && value <= 9);
  return { alignment: Math.trunc(valid ?? 2), path };
}

import { formatNumber, toNumber } from './model.ts';
import { spellTag, type Tag } from './tags.ts';

/** A change of coordinates: scale first, then move down by `down`. */
export interface Transform {
  x: number;
  y: number;
  down: number;
}

/** How many of each tag's arguments are coordinates. */
const COORDINATES: Record<string, number> = { pos: 2, org: 2, move: 4 };

/** Restates a tag that names a place on the screen; undefined for any other tag. */
export function transformTag(tag: Tag, transform: Transform): string | undefined {
  const { name, args } = tag;
  const mapped = (arg: string, index: number) => coordinate(toNumber(arg), index, transform);

  if (name in COORDINATES) {
    return spellTag(
      tag,
      args.map((arg, index) => (index < COORDINATES[name] ? formatNumber(mapped(arg, index)) : arg)),
    );
  }
  if (name !== 'clip' && name !== 'iclip') return undefined;
  // Renderers read a rectangle as whole numbers.
  if (args.length === 4)
    return spellTag(
      tag,
      args.map((arg, index) => Math.round(mapped(arg, index))),
    );
  if (args.length === 1) return spellTag(tag, [transformDrawing(args[0], transform)]);
  if (args.length !== 2) return undefined;
  const units = 2 ** (Math.min(32, toNumber(args[0])) - 1);
  return spellTag(tag, [args[0], transformDrawing(args[1], { ...transform, down: transform.down * units })]);
}

/** Every number in a drawing is an x or a y, in turn after each command. */
export function transformDrawing(drawing: string, transform: Transform): string {
  let index = 0;
  return drawing.replace(/([mnlbspc])|[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?/g, (token, command?: string) => {
    if (!command) return formatNumber(coordinate(toNumber(token), index++, transform));
    index = 0;
    return command;
  });
}

function coordinate(value: number, index: number, { x, y, down }: Transform): number {
  return index % 2 ? value * y + down : value * x;
}

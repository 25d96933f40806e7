// What an event's override tags say, as ass-compiler parses them. Everything that interprets tags starts here.
//
// ass-compiler reads well-formed tags only. It drops a bare `\b`, opens a block at an escaped `\{`, ends a drawing at
// the next block and reads `\i1x` as NaN. So it is given the tags that libass would find, spelt canonically.
import { parse, type ParsedASS } from 'ass-compiler';
import { toNumber } from './model.ts';
import type { Piece, Run, Tag } from './tags.ts';

/** One tag, such as `{ pos: [1, 2] }`. ass-compiler does not export the type. */
export type ParsedTag = ParsedASS['events']['dialogue'][number]['Text']['parsed'][number]['tags'][number];

/** Tags, and the text or drawing that follows them. Those at the end of an event have none. */
export interface TaggedRun {
  tags: ParsedTag[];
  run?: Run;
}

/** ass-compiler exports no parser for less than a script. */
const ONE_EVENT = '[Events]\nFormat: Text\nDialogue: ';

/** The tags for font, emphasis, fill colour, reset, placement and karaoke, in order. */
export function parseTags(pieces: readonly Piece[]): TaggedRun[] {
  const blocks = [''];
  const runs: Run[] = [];
  for (const piece of pieces) {
    if (piece.kind === 'tag') blocks[runs.length] += canonical(piece);
    else blocks[runs.push(piece)] = '';
  }
  const parsed = blocks.some(Boolean)
    ? parse(`${ONE_EVENT}{${blocks.join('}{')}}`).events.dialogue[0].Text.parsed
    : undefined;
  return blocks.map((_, index) => ({ tags: parsed?.[index].tags ?? [], run: runs[index] }));
}

/** Empty for a tag that nothing here reads. */
function canonical({ name, args, animated }: Tag): string {
  const [arg = ''] = args;
  switch (name) {
    case 'b':
    case 'i':
    case 'u':
      // A value out of range means what no value does: back to the style's.
      return `\\${name}${arg ? toNumber(arg) : -1}`;
    case 'a':
    case 'an':
      return `\\${name}${toNumber(arg)}`;
    case 'k':
    case 'K':
    case 'kf':
    case 'ko':
      return arg && `\\${name}${toNumber(arg)}`;
    case 'pos':
    case 'move':
      return `\\${name}(${args.map(toNumber).join()})`;
    case 'c':
    case '1c':
      // Of these tags, a `\t` animates only the colour. The others act at once inside it.
      return animated ? '' : `\\c${/^[&H]*([\da-f]{1,8})/i.exec(arg)?.[1] ?? ''}`;
    case 'fn':
    case 'r':
      // Each of these characters would hide the tags that follow from ass-compiler.
      return `\\${name}${arg.replace(/[(\r\n\u2028\u2029]/g, '\ufffd')}`;
    default:
      return '';
  }
}

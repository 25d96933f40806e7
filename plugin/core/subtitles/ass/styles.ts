import { DEFAULT_STYLE, toNumber, type AssEvent, type Script, type Style } from './model.ts';
import { splitText, type Piece, type Run, type Tag } from './tags.ts';

/** In the `style` merge mode, a colliding line of style NAME takes the style NAME plus this. */
export const OVERLAP_SUFFIX = '-overlap';

/** A style's name as renderers compare it. */
export function styleKey(name: string): string {
  const bare = name.replace(/^\*+/, '');
  return bare.toLowerCase() === 'default' ? 'Default' : bare;
}

/** Finds styles as a renderer does: the last of a name wins, and an unknown name gets the default. */
export class StyleTable {
  readonly #byName: Map<string, Style>;

  constructor(styles: readonly Style[]) {
    this.#byName = new Map(styles.map((style) => [styleKey(style.Name), style]));
  }

  find(name: string): Style | undefined {
    return this.#byName.get(styleKey(name));
  }

  of(event: AssEvent): Style {
    return this.find(event.style) ?? this.find('Default') ?? DEFAULT_STYLE;
  }

  /** The style in force after a `\r` tag in `event`. */
  afterReset(tag: Tag, event: AssEvent): Style {
    return (tag.args.length ? this.find(tag.args[0]) : undefined) ?? this.of(event);
  }
}

/** The styles that the script's events use, through `\r` and as overlap styles too, in the script's order. */
export function usedStyles(script: Script): Style[] {
  const table = new StyleTable(script.styles);
  const used = new Set<Style | undefined>();
  for (const event of script.events) {
    used.add(table.of(event)).add(table.find(table.of(event).Name + OVERLAP_SUFFIX));
    if (!/\\\s*r/.test(event.text)) continue;
    for (const piece of splitText(event.text)) {
      if (piece.kind === 'tag' && piece.name === 'r') used.add(table.afterReset(piece, event));
    }
  }
  return script.styles.filter((style) => used.has(style));
}

/** How a run of text is set, as far as choosing a font and writing plain formats need. */
export interface TextLook {
  family: string;
  /** 400 is regular and 700 is bold. */
  weight: number;
  italic: boolean;
  underline: boolean;
  /** `#rrggbb`, where a tag set it. */
  color?: string;
}

/** Each run of text in an event, with the look that its style and the tags before it give it. */
export function* styledRuns(
  event: AssEvent,
  table: StyleTable,
  pieces: readonly Piece[] = splitText(event.text),
): Generator<Run & { look: TextLook }> {
  let base = lookOf(table.of(event));
  let look = base;
  for (const piece of pieces) {
    if (piece.kind === 'text') yield { ...piece, look };
    if (piece.kind !== 'tag') continue;
    if (piece.name === 'r') look = base = lookOf(table.afterReset(piece, event));
    else look = applyTag(piece, look, base);
  }
}

function lookOf(style: Style): TextLook {
  return {
    family: style.Fontname,
    weight: toNumber(style.Bold) ? 700 : 400,
    italic: toNumber(style.Italic) !== 0,
    underline: toNumber(style.Underline) !== 0,
  };
}

/** A tag with no argument, or with one out of range, goes back to the style's value. */
function applyTag({ name, args: [arg], animated }: Tag, look: TextLook, base: TextLook): TextLook {
  const value = arg === undefined ? -1 : toNumber(arg);
  const flag = value === 0 || value === 1 ? value === 1 : undefined;
  switch (name) {
    case 'fn':
      return { ...look, family: arg && arg !== '0' ? arg : base.family };
    case 'b':
      return { ...look, weight: value >= 100 ? value : flag === undefined ? base.weight : flag ? 700 : 400 };
    case 'i':
      return { ...look, italic: flag ?? base.italic };
    case 'u':
      return { ...look, underline: flag ?? base.underline };
    case 'c':
    case '1c':
      return animated ? look : { ...look, color: cssColor(arg) };
    default:
      return look;
  }
}

function cssColor(arg = ''): string | undefined {
  const bgr = /^[&H]*([\da-f]{1,8})/i.exec(arg)?.[1].toLowerCase().padStart(6, '0').slice(-6);
  return bgr && `#${bgr.slice(4)}${bgr.slice(2, 4)}${bgr.slice(0, 2)}`;
}

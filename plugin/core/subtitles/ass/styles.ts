import { DEFAULT_STYLE, toNumber, type AssEvent, type Script, type Style } from './model.ts';
import { parseTags, type ParsedTag, type TaggedRun } from './parse-tags.ts';
import { splitText, type Run } from './tags.ts';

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

  /** The style in force after a `\r` tag in `event`, which may name one. */
  afterReset(name: string | undefined, event: AssEvent): Style {
    return (name ? this.find(name) : undefined) ?? this.of(event);
  }
}

/** The styles that the script's events use, through `\r` and as overlap styles too, in the script's order. */
export function usedStyles(script: Script): Style[] {
  const table = new StyleTable(script.styles);
  const used = new Set<Style | undefined>();
  for (const event of script.events) {
    used.add(table.of(event)).add(table.find(table.of(event).Name + OVERLAP_SUFFIX));
    if (!/\\\s*r/.test(event.text)) continue;
    for (const { r } of parseTags(splitText(event.text)).flatMap(({ tags }) => tags)) {
      if (r) used.add(table.afterReset(r, event));
    }
  }
  return script.styles.filter((style) => used.has(style));
}

/** How a run of text is set, as far as choosing a font and writing plain formats need. */
export interface TextFormat {
  family: string;
  /** 400 is regular and 700 is bold. */
  weight: number;
  italic: boolean;
  underline: boolean;
  /** `#rrggbb`, where a tag set it. */
  color?: string;
}

/** Each run of text in an event, with the format that its style and the tags before it give it. */
export function* styledRuns(
  event: AssEvent,
  table: StyleTable,
  runs: readonly TaggedRun[] = parseTags(splitText(event.text)),
): Generator<Run & { format: TextFormat }> {
  let base = formatOf(table.of(event));
  let format = base;
  for (const { tags, run } of runs) {
    for (const tag of tags) {
      if (tag.r === undefined) format = applyTag(tag, format, base);
      else format = base = formatOf(table.afterReset(tag.r, event));
    }
    if (run?.kind === 'text') yield { ...run, format };
  }
}

function formatOf(style: Style): TextFormat {
  return {
    family: style.Fontname,
    weight: toNumber(style.Bold) ? 700 : 400,
    italic: toNumber(style.Italic) !== 0,
    underline: toNumber(style.Underline) !== 0,
  };
}

/** A tag with no argument, or with one out of range, goes back to the style's value. */
function applyTag({ fn, b, i, u, c1 }: ParsedTag, format: TextFormat, base: TextFormat): TextFormat {
  if (fn !== undefined) return { ...format, family: fn && fn !== '0' ? fn : base.family };
  if (b !== undefined) return { ...format, weight: b >= 100 ? b : ([400, 700][b] ?? base.weight) };
  if (i !== undefined) return { ...format, italic: [false, true][i] ?? base.italic };
  if (u !== undefined) return { ...format, underline: [false, true][u] ?? base.underline };
  if (c1 !== undefined) return { ...format, color: c1 ? cssColor(c1) : undefined };
  return format;
}

const cssColor = (bgr: string) => `#${bgr.slice(4)}${bgr.slice(2, 4)}${bgr.slice(0, 2)}`.toLowerCase();

import { unescapeText } from '../ass/escape.ts';
import type { Script } from '../ass/model.ts';
import { OVERLAP_SUFFIX, styledRuns, StyleTable } from '../ass/styles.ts';

/** A font as a script asks for it, and the characters that it draws with it. */
export interface FontUse {
  family: string;
  weight: number;
  italic: boolean;
  codePoints: Set<number>;
}

export function fontUsage(scripts: readonly Script[]): FontUse[] {
  const uses = new Map<string, FontUse>();
  for (const script of scripts) {
    const table = new StyleTable(script.styles);
    for (const event of script.events) {
      if (event.comment || event.end <= event.start) continue;
      // A merge may give the line its overlap style, which can have another font.
      const overlap = table.find(table.of(event).Name + OVERLAP_SUFFIX);
      const variants = overlap ? [event, { ...event, style: overlap.Name }] : [event];

      for (const { text, look } of variants.flatMap((variant) => [...styledRuns(variant, table)])) {
        // `@` asks for the same font, set vertically.
        const family = look.family.replace(/^@/, '');
        const key = `${look.weight} ${look.italic} ${family.toLowerCase()}`;
        const use = uses.get(key) ?? { family, weight: look.weight, italic: look.italic, codePoints: new Set() };
        for (const character of unescapeText(text).replaceAll('\n', ''))
          use.codePoints.add(character.codePointAt(0) ?? 0);
        if (use.codePoints.size) uses.set(key, use);
      }
    }
  }
  return [...uses.values()];
}

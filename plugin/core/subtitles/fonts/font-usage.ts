import { unescapeText } from '../ass/escape.ts';
import type { Script } from '../ass/model.ts';
import { OVERLAP_SUFFIX, styledRuns, StyleTable } from '../ass/styles.ts';

/** A font as a script asks for it, and the characters that it draws with it. */
export interface FontUse {
  family: string;
  weight: number;
  italic: boolean;
  codePoints: Set<number>;
  /** What the shaper may draw in their place: it joins letters with their accents, or parts them. */
  equivalents: Set<number>;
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

      for (const { text, format } of variants.flatMap((variant) => [...styledRuns(variant, table)])) {
        // `@` asks for the same font, set vertically.
        const family = format.family.replace(/^@/, '');
        const key = `${format.weight} ${format.italic} ${family.toLowerCase()}`;
        const use = uses.get(key) ?? { ...format, family, codePoints: new Set(), equivalents: new Set() };
        const drawn = unescapeText(text).replaceAll('\n', '');
        for (const codePoint of codePointsOf(drawn)) use.codePoints.add(codePoint);
        for (const codePoint of codePointsOf(equivalentsOf(drawn))) use.equivalents.add(codePoint);
        if (use.codePoints.size) uses.set(key, use);
      }
    }
  }
  return [...uses.values()];
}

export function codePointsOf(text: string): number[] {
  return Array.from(text, (character) => character.codePointAt(0) ?? 0);
}

/** Accents are joined one at a time, so each step on the way needs its glyph too. */
function equivalentsOf(text: string): string {
  const clusters = text.normalize('NFD').match(/\P{M}\p{M}{1,4}/gu) ?? [];
  const steps = (cluster: string) => [2, 3, 4, 5].map((length) => cluster.slice(0, length).normalize('NFC')).join('');
  return [...new Set(clusters)].map((cluster) => cluster + steps(cluster)).join('') + text.normalize('NFC');
}

/** Whether anyone would miss the character. */
export function isVisible(codePoint: number): boolean {
  return !/[\p{Cc}\p{Default_Ignorable_Code_Point} \u00a0]/u.test(String.fromCodePoint(codePoint));
}

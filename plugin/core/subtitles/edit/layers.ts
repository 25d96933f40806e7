// A glow or a shadow is often the same line again on another layer. To someone mending a word, those are one line.
import type { ScriptLine } from './lines.ts';
import { visibleText } from './visible-text.ts';

const slotOf = ({ start, end, style }: ScriptLine) => `${start} ${end} ${style}`;
const layerOf = ({ source }: ScriptLine) => source.fields?.get('layer')?.value.trim();

const knownWords = new WeakMap<ScriptLine['source'], string>();

/** A line's visible text. It is worked out once, since an effect has thousands of lines of long tags. */
export function wordsOf({ source, text }: ScriptLine): string {
  const words = knownWords.get(source) ?? visibleText(text);
  knownWords.set(source, words);
  return words;
}

/** Whether a line is a shape with no words. */
export const isDrawing = (line: ScriptLine) => !wordsOf(line).trim() && /\\p[1-9]/.test(line.text);

function groupBy(lines: readonly ScriptLine[], keyOf: (line: ScriptLine) => string): ScriptLine[][] {
  const groups = new Map<string, ScriptLine[]>();
  for (const line of lines) {
    const key = keyOf(line);
    if (!groups.get(key)?.push(line)) groups.set(key, [line]);
  }
  return [...groups.values()];
}

/**
 * The lines with words, grouped where they have the same times, style and words, each on a layer of its own. Twins on
 * one layer are different things, such as two letters of a word that is set letter by letter.
 */
export function groupLayers(lines: readonly ScriptLine[]): ScriptLine[][] {
  const worded = lines.filter((line) => !isDrawing(line));
  return groupBy(worded, slotOf)
    .flatMap((slot) => (slot.length > 1 ? groupBy(slot, wordsOf) : [slot]))
    .flatMap((group) => (new Set(group.map(layerOf)).size === group.length ? [group] : group.map((line) => [line])));
}

/** `line`, and its copies on other layers among `lines`, in file order. */
export function layersOf(line: ScriptLine, lines: readonly ScriptLine[]): ScriptLine[] {
  const slot = lines.filter(({ start, end }) => start === line.start && end === line.end);
  return groupLayers(slot).find((group) => group.some(({ source }) => source.number === line.source.number)) ?? [line];
}

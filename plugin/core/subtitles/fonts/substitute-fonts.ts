import type { Script } from '../ass/model.ts';
import { styledRuns, StyleTable, type TextFormat } from '../ass/styles.ts';
import { applyEdits, type TextEdit } from '../text-lines.ts';
import type { Warn } from '../types.ts';
import { quote } from '../warnings.ts';
import { defaultFontHas } from './default-font.ts';
import { rankFaces, type Face } from './font-file.ts';
import { codePointsOf, isVisible } from './font-usage.ts';

/**
 * Sets text that would be unreadable in a supplied font that can draw it. A desktop player falls back on the system's
 * fonts, but a browser's renderer uses a font only where the script names it, and SRT names none.
 * Returns the same script where there is nothing to do.
 */
export function substituteFonts(script: Script, faces: readonly Face[], warn: Warn): Script {
  const table = new StyleTable(script.styles);
  const nameable = faces.filter(({ has, families: [name] }) => has && name && !/[\\{}()\p{Cc}]/u.test(name));
  const reports = new Set<string>();

  const events = script.events.map((event) => {
    if (event.comment || event.end <= event.start) return event;
    const edits: TextEdit[] = [];
    for (const { text, format, start, end } of styledRuns(event, table)) {
      const family = substituteFor(text, format, faces, nameable);
      if (!family) continue;
      // The whole run changes, because a change of font inside a syllable would upset its karaoke.
      const back = end < event.text.length ? `{\\fn${format.family}}` : '';
      edits.push({ start, end, text: `{\\fn${format.family.startsWith('@') ? '@' : ''}${family}}${text}${back}` });
      reports.add(`text that the font ${quote(format.family)} cannot draw was set in ${quote(family)}`);
    }
    return { ...event, text: applyEdits(event.text, edits) };
  });
  for (const report of reports) warn(report);
  return reports.size ? { ...script, events } : script;
}

function substituteFor(
  text: string,
  format: TextFormat,
  faces: readonly Face[],
  nameable: readonly Face[],
): string | undefined {
  const needed = codePointsOf(text).filter((codePoint) => !defaultFontHas(codePoint) && isVisible(codePoint));
  if (!needed.length) return undefined;
  const lacked = (some: readonly Face[]) => needed.filter((one) => !some.some(({ has }) => has?.(one) ?? true)).length;

  let best: Face | undefined;
  let fewest = lacked(rankFaces(faces, format));
  for (const face of nameable) {
    const count = fewest && lacked([face]);
    if (count < fewest) [best, fewest] = [face, count];
  }
  return best?.families[0];
}

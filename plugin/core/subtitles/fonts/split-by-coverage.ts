import { unescapeText } from '../ass/escape.ts';
import type { AssEvent } from '../ass/model.ts';
import { parseScript } from '../ass/parse.ts';
import { styledRuns, StyleTable } from '../ass/styles.ts';
import { formatScript } from '../ass/write.ts';
import type { FontFile } from '../types.ts';
import { readCandidates } from './choose-fonts.ts';
import { defaultFontHas } from './default-font.ts';
import { fontsOf } from './embedded-fonts.ts';
import { rankFaces, type Face } from './font-file.ts';
import { codePointsOf, isVisible } from './font-usage.ts';
import { substituteFonts } from './substitute-fonts.ts';

const MOTION_TAGS = /\\(?:pos|move|org|i?clip|fade?|t)\([^)}]*\)/g;

/** A script as two, by whether libass has a glyph for every character of a line. */
export interface CoverageSplit {
  covered: string;
  /** Absent where every line is covered. */
  uncovered?: string;
}

/**
 * Sets text in whichever of `fonts` and the script's own can draw it, and parts the lines that none can from the rest.
 * `missing` is the characters at fault.
 * A font whose character map cannot be read may hold anything, so with one of those every line counts as covered.
 */
export function splitByCoverage(text: string, fonts: readonly FontFile[]): CoverageSplit & { missing?: string[] } {
  const beyondDefault = new Set([...new Set(text)].filter((character) => lacks([], character)));
  if (beyondDefault.size === 0) return { covered: text };
  const parsed = parseScript(text);
  let unreadable = false;
  const faces = readCandidates([...fonts, ...fontsOf(parsed)], () => (unreadable = true));
  if (unreadable) return { covered: text };

  const table = new StyleTable(parsed.styles);
  const known = new Map<string, string[]>();
  const missingIn = (event: AssEvent) => {
    if (event.comment || ![...event.text].some((character) => beyondDefault.has(character))) return [];
    // Karaoke repeats a few syllables thousands of times, in different places.
    const key = `${event.style},${event.text.replace(MOTION_TAGS, '')}`;
    const missing =
      known.get(key) ??
      [...styledRuns(event, table)].flatMap(({ text, format }) => {
        const named = rankFaces(faces, format);
        return [...unescapeText(text).normalize('NFC')].filter((character) => lacks(named, character));
      });
    known.set(key, missing);
    return missing;
  };
  const hasGap = (event: AssEvent) => missingIn(event).length > 0;
  const lacking = parsed.events.filter(hasGap);
  if (lacking.length === 0) return { covered: text };

  // The text is shown either way, so a change of font needs no warning.
  const { events: reset } = substituteFonts({ ...parsed, events: lacking }, faces, () => {});
  const substitutes = new Map(lacking.map((event, index) => [event, reset[index]]));
  const script = { ...parsed, events: parsed.events.map((event) => substitutes.get(event) ?? event) };
  const gaps = new Set(reset.filter(hasGap));
  if (gaps.size === 0) return { covered: formatScript(script) };

  // A karaoke template spreads one line over many events, which must stay together.
  const isTemplated = ({ effect }: AssEvent) => effect === 'fx' || effect === 'karaoke';
  const templates = new Set([...gaps].filter(isTemplated).map(({ style }) => style));
  const isUncovered = (event: AssEvent) => gaps.has(event) || (isTemplated(event) && templates.has(event.style));
  return {
    covered: formatScript({ ...script, events: script.events.filter((event) => !isUncovered(event)) }),
    uncovered: formatScript({ ...script, events: script.events.filter(isUncovered), others: [] }),
    missing: [...new Set([...gaps].flatMap(missingIn))],
  };
}

/** The shaper makes up a missing space, and builds an accented letter from its parts. */
function lacks(faces: readonly Face[], character: string): boolean {
  const drawable = (code: number) =>
    defaultFontHas(code) || !isVisible(code) || faces.some(({ has }) => has?.(code) ?? true);
  const spellings = [character, character.normalize('NFD')];
  return !/\p{Zs}/u.test(character) && !spellings.some((spelling) => codePointsOf(spelling).every(drawable));
}

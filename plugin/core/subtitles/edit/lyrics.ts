// Pasted lyrics and their translation, as lines of a script.
import { escapeText } from '../ass/escape.ts';
import { parseScript } from '../ass/parse.ts';
import { formatScript } from '../ass/write.ts';
import { scriptFromCues } from '../script-from-cues.ts';
import { HIDDEN_MARK, TYPED_MARK } from './karaoke.ts';
import { addLines, readLines, removeLines, type LineChange, type ScriptLine } from './lines.ts';
import { LYRICS_STYLE, stylesOf, TRANSLATION_STYLE, withTranslationStyle, type Preset } from './presets.ts';

/** In a translation, this stands for a line that has none. */
export const UNTRANSLATED = '-';
/** A short fade and a soft edge. */
const LINE_TAGS = '{\\fad(100,100)\\blur0.6}';

/** The lines of pasted text that are not blank. */
export const pastedLines = (text: string) => text.split(/[\r\n\u2028\u2029]/).flatMap((line) => line.trim() || []);

/** A script with the styles of lyrics and no lines. */
export const emptyLyrics = (preset: Preset) =>
  formatScript({ ...parseScript(scriptFromCues([])), styles: stylesOf(preset) });

/** A pasted line of lyrics as the text of an event. */
export const lyricText = (words: string) => LINE_TAGS + words.split(TYPED_MARK).map(escapeText).join(HIDDEN_MARK);

/** The sung lines of a script, in order of time. */
export const lyricLines = (script: string) =>
  readLines(script)
    .filter(({ style }) => style === LYRICS_STYLE)
    .sort((a, b) => a.start - b.start);

/** Adds a translated line for each of `lines`, at its times. */
export function addTranslation(
  script: string,
  lines: readonly Pick<ScriptLine, 'start' | 'end'>[],
  translation: readonly string[],
): string {
  const added = lines.slice(0, translation.length).flatMap(({ start, end }, i) => {
    const text = LINE_TAGS + escapeText(translation[i]);
    return translation[i] === UNTRANSLATED ? [] : { start, end, style: TRANSLATION_STYLE, text };
  });
  return added.length ? addLines(withTranslationStyle(script), added) : script;
}

/** Replaces the translation of lyrics that are already timed. */
export function withTranslation(script: string, translation: readonly string[]): string {
  const earlier = readLines(script).filter(({ style }) => style === TRANSLATION_STYLE);
  return addTranslation(removeLines(script, earlier), lyricLines(script), translation);
}

/** `changes`, and the same change of times for the translation that is shown with each sung line. */
export function withTranslationsMoved(
  lines: readonly ScriptLine[],
  changes: readonly [ScriptLine, LineChange][],
): [ScriptLine, LineChange][] {
  const moved = lines.flatMap((line): [ScriptLine, LineChange][] => {
    if (line.style !== TRANSLATION_STYLE) return [];
    const isSungWith = ({ style, start, end }: ScriptLine) =>
      style === LYRICS_STYLE && start === line.start && end === line.end;
    const change = changes.find(([sung]) => isSungWith(sung))?.[1];
    return change ? [[line, { start: change.start, end: change.end }]] : [];
  });
  return [...changes, ...moved];
}

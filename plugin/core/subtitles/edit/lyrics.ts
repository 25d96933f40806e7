// Lyrics and their translation, as rows. A row that is timed is lines of the script, and is kept nowhere else.
import { lengthOf, overlapOf, type TimeRange } from '../../time/ranges.ts';
import { escapeText } from '../ass/escape.ts';
import { parseScript } from '../ass/parse.ts';
import { formatScript } from '../ass/write.ts';
import { scriptFromCues } from '../script-from-cues.ts';
import { HIDDEN_MARK, TYPED_MARK } from './karaoke.ts';
import { groupLayers } from './layers.ts';
import { addLines, changeLines, readLines, type LineContent, type LineEdit, type ScriptLine } from './lines.ts';
import { LYRICS_STYLE, stylesOf, TRANSLATION_STYLE, withTranslationStyle, type Preset } from './presets.ts';
import { visibleText, withVisibleText } from './visible-text.ts';

/** A short fade and a soft edge. */
const LINE_TAGS = '{\\fad(100,100)\\blur0.6}';

/** A row that has no times yet. Its texts are those of events, with their tags. */
export interface UntimedRow {
  /** None in the last rows, while the translation is longer than the lyrics. */
  text?: string;
  /** Empty if the row was said to have none. */
  translation?: string;
  /** Among timed rows, it comes before those that start after this time. Default: after them all. */
  near?: number;
}

/** The one document that is edited, as a list of lines or as rows of lyrics. */
export interface LyricsDocument {
  script: string;
  untimed: readonly UntimedRow[];
}

export interface Row extends Omit<UntimedRow, 'near'> {
  time?: TimeRange;
  /** The lines that it was read from: its layers, and its translation. */
  sung?: readonly ScriptLine[];
  translated?: readonly ScriptLine[];
}

/** A script with the styles of lyrics and no lines. */
export const emptyLyrics = (preset: Preset) =>
  formatScript({ ...parseScript(scriptFromCues([])), styles: stylesOf(preset) });

/** A typed row of lyrics as the text of an event. */
export const lyricText = (words: string) => LINE_TAGS + words.split(TYPED_MARK).map(escapeText).join(HIDDEN_MARK);
export const translationText = (words: string) => LINE_TAGS + escapeText(words);

const inStyle = (lines: readonly ScriptLine[], name: string) =>
  lines.filter(({ style }) => style === name).sort((a, b) => a.start - b.start);

/** A translated line goes with the sung line of its times, or else the first that shares half of the shorter one. */
function timedRows(lines: readonly ScriptLine[]) {
  const rows = groupLayers(inStyle(lines, LYRICS_STYLE)).map((sung) => ({ sung, translated: [] as ScriptLine[] }));
  for (const line of inStyle(lines, TRANSLATION_STYLE)) {
    const shares = (sung: TimeRange) => 2 * lengthOf(overlapOf(sung, line)) >= Math.min(lengthOf(sung), lengthOf(line));
    const twins = rows.filter(({ sung: [{ start, end }] }) => start === line.start && end === line.end);
    const row = twins.find(({ translated }) => !translated.length) ?? twins[0];
    (row ?? rows.find(({ sung }) => shares(sung[0])))?.translated.push(line);
  }
  return rows;
}

/** The lines among `lines` that translate `line`. None unless it is a line of lyrics. */
export function translationsOf(line: ScriptLine, lines: readonly ScriptLine[]): ScriptLine[] {
  if (line.style !== LYRICS_STYLE) return [];
  const isIts = ({ source }: ScriptLine) => source.number === line.source.number;
  return timedRows(lines).find(({ sung }) => sung.some(isIts))?.translated ?? [];
}

/** Where a translated line goes when its sung line goes from `from` to `to`. */
function carried(line: TimeRange, from: TimeRange, to: TimeRange): TimeRange {
  const scale = lengthOf(from) > 0 ? lengthOf(to) / lengthOf(from) : 1;
  const at = (time: number) => {
    if (time <= from.start) return to.start - Math.min(to.start, from.start - time);
    return time >= from.end ? to.end + (time - from.end) : to.start + (time - from.start) * scale;
  };
  return { start: at(line.start), end: at(line.end) };
}

/** `edits`, and the same change of times for the translation of each sung line. */
export function withTranslationsMoved(lines: readonly ScriptLine[], edits: readonly LineEdit[]): LineEdit[] {
  const changes = new Map(edits.map(([{ source }, change]) => [source.number, change]));
  const moved = timedRows(lines).flatMap(({ sung: [sung], translated }) => {
    const change = changes.get(sung.source.number);
    const to = { start: change?.start ?? sung.start, end: change?.end ?? sung.end };
    return change ? translated.map((line): LineEdit => [line, carried(line, sung, to)]) : [];
  });
  return [...edits, ...moved];
}

const joined = (lines: readonly ScriptLine[]) => lines.map(({ text }) => text).join(' ');

/** Every row, timed or not, in the order in which they are sung. */
export function rowsOf({ script, untimed }: LyricsDocument): Row[] {
  const timed = timedRows(readLines(script)).map(({ sung, translated }) => {
    const [{ start, end, text }] = sung;
    return { at: start, row: { text, translation: joined(translated), time: { start, end }, sung, translated } };
  });
  const waiting = untimed.map(({ near = Number.MAX_VALUE, ...row }) => ({ at: near, row }));
  return [...timed, ...waiting].sort((a, b) => a.at - b.at).map(({ row }) => row);
}

/** The document whose rows are `rows`. Those that come from `rowsOf(document)` keep their lines, with their tags. */
export function withRows(document: LyricsDocument, rows: readonly Row[]): LyricsDocument {
  const edits: LineEdit[] = [];
  const added: Record<'sung' | 'translated', LineContent[]> = { sung: [], translated: [] };
  for (const { time, text = '', translation, sung = [], translated = [] } of rows) {
    if (!time) continue;
    if (!sung.length) added.sung.push({ ...time, style: LYRICS_STYLE, text });
    for (const [i, layer] of sung.entries()) {
      edits.push([layer, { ...time, text: i ? withVisibleText(layer.text, visibleText(text)) : text }]);
    }
    if (!translation) continue;
    if (!translated.length) added.translated.push({ ...time, style: TRANSLATION_STYLE, text: translation });
    else if (translation !== joined(translated)) edits.push([translated[0], { ...time, text: translation }]);
    else edits.push(...translated.map((line): LineEdit => [line, carried(line, sung[0], time)]));
  }
  const kept = new Set(edits.map(([{ source }]) => source.number));
  const removed = rowsOf(document)
    .flatMap(({ sung = [], translated = [] }) => [...sung, ...translated])
    .filter(({ source }) => !kept.has(source.number));
  const changed = changeLines(document.script, edits, removed);
  const styled = added.translated.length ? withTranslationStyle(changed) : changed;
  return { script: addLines(styled, [...added.sung, ...added.translated]), untimed: untimedOf(rows) };
}

function untimedOf(rows: readonly Row[]): UntimedRow[] {
  return rows.flatMap(({ time, text, translation }, i) => {
    if (time) return [];
    const [before, after] = [rows.slice(0, i).findLast((row) => row.time), rows.slice(i).find((row) => row.time)];
    // Halfway, so that it keeps its place when a neighbour is nudged.
    const near = after?.time && (before?.time ? (before.time.start + after.time.start) / 2 : -1);
    return {
      ...(text !== undefined && { text }),
      ...(translation !== undefined && { translation }),
      ...(near !== undefined && { near }),
    };
  });
}

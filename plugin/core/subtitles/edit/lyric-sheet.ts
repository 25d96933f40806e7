// Rows of lyrics as two boxes of plain text, the words and their translation, and what typing in either does to them.
import { bestPairs, type Pair } from './diff.ts';
import { HIDDEN_MARK, TYPED_MARK } from './karaoke.ts';
import { lyricText, rowsOf, translationText, withRows, type LyricsDocument, type Row } from './lyrics.ts';
import { visibleText, withVisibleText } from './visible-text.ts';

export type Sheet = Record<'words' | 'translation', string>;

/** Stands for a row that says nothing, such as a line with no translation. */
export const BLANK_ROW = '-';
/** Stands for a break within a row. */
const BREAK = '↵';
/** The share of letter pairs from which two rows are one, corrected. A judgement: half of a row has 2/3. */
const ALIKE = 0.4;
/** Rows times rows, beyond which they are compared only for being equal. A judgement: a key must not lag. */
const MAX_COMPARED = 40_000;

/** The rows of pasted text that are not blank. */
export const pastedLines = (text: string) => text.split(/[\r\n\u2028\u2029]/).flatMap((line) => line.trim() || []);

const marked = (text: string) => text.replaceAll(HIDDEN_MARK, TYPED_MARK);
const shown = (text = '') => visibleText(marked(text)).trim().replaceAll('\n', BREAK) || BLANK_ROW;
const retyped = (text: string, typed: string) => withVisibleText(marked(text), typed.replaceAll(BREAK, '\n'));

export function sheetOf(rows: readonly Row[]): Sheet {
  const last = rows.some(({ translation }) => translation) ? rows.findLastIndex(isPaired) : -1;
  return {
    words: rows.flatMap(({ text }) => (text === undefined ? [] : shown(text))).join('\n'),
    translation: rows
      .slice(0, last + 1)
      .map(({ translation }) => shown(translation))
      .join('\n'),
  };
}

/** Whether a row has a translation, or is known to have none. */
const isPaired = ({ translation }: Row) => translation !== undefined;

/** The document with this translation, row for row. */
export function withTranslation(document: LyricsDocument, text: string): LyricsDocument {
  const [rows, typed] = [rowsOf(document), pastedLines(text)];
  const translationAt = (i: number) => {
    const before = rows.at(i)?.translation;
    if (i >= typed.length) return undefined;
    if (before && shown(before) === typed[i]) return before;
    if (typed[i] === BLANK_ROW) return '';
    return before ? retyped(before, typed[i]) : translationText(typed[i]);
  };
  const length = Math.max(typed.length, rows.filter((row) => row.text !== undefined).length);
  return withRows(
    document,
    Array.from({ length }, (_, i) => ({ ...rows[i], translation: translationAt(i) })),
  );
}

/**
 * The document with these words. A row that is corrected keeps its times, its tags and its translation, one that is
 * deleted takes its translation with it, and a new one is untimed. While the untimed rows at the end have more or
 * fewer translations than words, those are still being lined up, and stay paired from the top.
 */
export function withWords(document: LyricsDocument, text: string): LyricsDocument {
  const [all, typed] = [rowsOf(document), pastedLines(text)];
  const before = all.filter((row) => row.text !== undefined);
  const said = before.map((row) => shown(row.text));
  const pairs = pairRows(said, typed);

  const rows = typed.map((words): Row => {
    // A chorus that is copied, or a row that is moved, has its translation still.
    return { text: lyricText(words), translation: before[said.indexOf(words)]?.translation ?? '' };
  });
  for (const [i, j] of pairs) {
    const { text = '' } = before[i];
    const corrected = said[i] === typed[j] ? text : retyped(text, typed[j]).replaceAll(TYPED_MARK, HIDDEN_MARK);
    rows[j] = { ...before[i], text: corrected };
    for (const other of [i - 1, i + 1]) {
      const isGone = before[other] && !pairs.some(([kept]) => kept === other);
      const both = other < i ? [said[other], said[i]] : [said[i], said[other]];
      if (isGone && lettersOf(both.join('')) === lettersOf(typed[j])) rows[j] = join(rows[j], before[other], other < i);
    }
  }

  const tail = all.slice(all.findLastIndex(({ time }) => time) + 1);
  const isLevel = tail.every((row) => row.text !== undefined && isPaired(row));
  if (!isLevel || !all.some(({ translation }) => translation)) {
    const from = rows.findLastIndex(({ time }) => time) + 1;
    const translations = tail.slice(0, tail.findLastIndex(isPaired) + 1).map(({ translation }) => translation);
    for (let i = from; i < Math.max(typed.length, from + translations.length); i++) {
      rows[i] = { ...rows[i], translation: translations[i - from] };
    }
  }
  return withRows(document, rows);
}

/** `row`, whose words now hold those of its neighbour too, with that one's time and translation. */
function join(row: Row, neighbour: Row, isEarlier: boolean): Row {
  const [first, second] = isEarlier ? [neighbour, row] : [row, neighbour];
  const translations = new Set([first, second].flatMap(({ translation }) => translation || []));
  const time = first.time && second.time ? { start: first.time.start, end: second.time.end } : row.time;
  return { ...row, time, translation: [...translations].join(' ') };
}

const lettersOf = (words: string) => words.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');

function letterPairs(words: string): Set<string> {
  const letters = [' ', ...lettersOf(words), ' '];
  return new Set(letters.slice(1).map((letter, i) => letters[i] + letter));
}

/** Dice's coefficient, or 0 if it is under `ALIKE`. */
function likeness(a: Set<string>, b: Set<string>): number {
  let shared = 0;
  for (const pair of a) if (b.has(pair)) shared++;
  const share = (2 * shared) / (a.size + b.size);
  return share < ALIKE ? 0 : share;
}

/** Which row became which: those that are alike, and then any that stand in each other's place. */
function pairRows(before: readonly string[], after: readonly string[]): Pair[] {
  const [a, b] = [before.map(letterPairs), after.map(letterPairs)];
  const isSmall = a.length * b.length <= MAX_COMPARED;
  const score = (i: number, j: number) => (before[i] === after[j] ? 1.1 : isSmall ? likeness(a[i], b[j]) : 0);
  return bestPairs(a.length, b.length, (i, j) => 1 + Math.round(100 * score(i, j)));
}

/**
 * The document of a script and of the sheet that it was tapped from, which has been kept apart while either was edited.
 * The script is right about the rows that it has, and the sheet gives the others.
 */
export function withUntappedRows(script: string, sheet: Sheet): LyricsDocument {
  const document = { script, untimed: [] };
  const timed = rowsOf(document);
  const pasted = rowsOf(withTranslation(withWords({ script: '', untimed: [] }, sheet.words), sheet.translation));
  const [said, typed] = [timed, pasted].map((rows) => rows.map(({ text }) => shown(text)));
  const pairs = pairRows(said, typed);
  const lastTapped = pairs.findLast(([i, j]) => likeness(letterPairs(said[i]), letterPairs(typed[j])))?.[1] ?? -1;

  const isUntranslated = !timed.some(({ translation }) => translation);
  const rows = timed.flatMap((row, i) => {
    const place = pairs.findIndex(([each]) => each === i);
    if (place < 0 || pairs[place][1] > lastTapped) return row;
    const j = pairs[place][1];
    // Where there is a gap for it, a row that the script lacks was deleted. Elsewhere it was typed in afterwards.
    const hasGap = timed[i - 1]?.time?.end !== row.time?.start;
    const inserted = hasGap ? [] : pasted.slice((pairs[place - 1]?.[1] ?? -1) + 1, j);
    return [...inserted, isUntranslated ? { ...row, translation: pasted[j].translation } : row];
  });
  return withRows(document, [...rows, ...pasted.slice(lastTapped + 1)]);
}

// Edits to the lines of an ASS script. Each replaces the characters that it must, and copies all the others.
import type { TimeRange } from '../../time/ranges.ts';
import { assLines, type AssLine, type Field } from '../ass/lines.ts';
import { EVENT_FIELDS } from '../ass/model.ts';
import { timeEdit } from '../formats/ass.ts';
import { applyEdits, lineRemoval, type TextEdit } from '../text-lines.ts';
import { ASS_TIME, formatTimestamp, parseTimestamp } from '../timestamp.ts';

export interface LineContent extends TimeRange {
  style: string;
  /** With its override tags. */
  text: string;
}

/** A `Dialogue` line. It can be used to edit only the script that it was read from. */
export interface ScriptLine extends LineContent {
  source: AssLine;
  /** Characters by which it has moved in the script since `source` was read. */
  moved: number;
}

export type LineChange = Partial<Omit<LineContent, 'style'>>;
export type LineEdit = readonly [ScriptLine, LineChange];

/** The lines that a renderer can read, in file order. */
export function readLines(script: string): ScriptLine[] {
  const lines: ScriptLine[] = [];
  for (const source of assLines(script)) {
    if (source.kind !== 'dialogue') continue;
    const [from, to, style, text] = ['start', 'end', 'style', 'text'].map((name) => source.fields?.get(name)?.value);
    const [start, end] = [from, to].map((time) => parseTimestamp(time ?? ''));
    if (text === undefined || start === undefined || end === undefined) continue;
    lines.push({ start: start / 1000, end: end / 1000, style: style?.trim() ?? 'Default', text, source, moved: 0 });
  }
  return lines;
}

/** A raw line break would end the event. */
const onOneLine = (text: string) => text.replace(/\r\n?|\n/g, '\\N');

const endOf = ({ offset, text }: AssLine) => offset + text.length;
const lineEnding = (script: string) => /\r\n?|\n/.exec(script)?.[0] ?? '\n';
const inOrder = (edits: TextEdit[]) => edits.sort((a, b) => a.start - b.start);

/** A line's `source`, where it now is in the script. */
function placeOf({ source, moved }: ScriptLine): AssLine {
  if (!moved) return source;
  const fields = [...(source.fields ?? [])].map(([name, { value, offset }]): [string, Field] => [
    name,
    { value, offset: offset + moved },
  ]);
  return { ...source, offset: source.offset + moved, fields: new Map(fields) };
}

function editsFor(line: ScriptLine, { start = line.start, end = line.end, text = line.text }: LineChange): TextEdit[] {
  const source = placeOf(line);
  // `readLines` has seen that these three are there.
  const field = (name: 'start' | 'end' | 'text') => source.fields?.get(name) as Field;
  const edits: TextEdit[] = [];
  if (start !== line.start) edits.push(timeEdit(field('start'), start * 1000));
  if (end !== line.end) edits.push(timeEdit(field('end'), end * 1000));
  if (text !== line.text) edits.push({ start: field('text').offset, end: endOf(source), text: onOneLine(text) });
  return inOrder(edits);
}

export function changeLines(script: string, edits: readonly LineEdit[], removed: readonly ScriptLine[] = []): string {
  const removals = removed.map((line) => lineRemoval(script, placeOf(line)));
  return applyEdits(script, inOrder([...edits.flatMap(([line, change]) => editsFor(line, change)), ...removals]));
}

export const removeLines = (script: string, lines: readonly ScriptLine[]) => changeLines(script, [], lines);

/**
 * Gives some of a script's `lines` another text, by line number. The lines that come back are those of the new script,
 * which is not read again: that takes too long for each key in a script of thousands.
 */
export function retypeLines(script: string, lines: readonly ScriptLine[], texts: ReadonlyMap<number, string>) {
  const edits: LineEdit[] = [];
  let grown = 0;
  const retyped = lines.map((line): ScriptLine => {
    const { source } = line;
    const moved = line.moved + grown;
    const typed = texts.get(source.number);
    if (typed === undefined) return grown ? { ...line, moved } : line;
    const text = onOneLine(typed);
    edits.push([line, { text }]);
    grown += text.length - line.text.length;
    // The text is the last field.
    const head = source.text.slice(0, source.text.length - line.text.length);
    const fields = new Map(source.fields).set('text', { value: text, offset: source.offset + head.length });
    return { ...line, text, moved, source: { ...source, text: head + text, fields } };
  });
  return { script: changeLines(script, edits), lines: retyped };
}

/** Puts two lines in the place of one. Both have its layer, style, actor, margins and effect. */
export function splitLine(script: string, line: ScriptLine, first: LineChange, second: LineChange): string {
  const { offset, text } = placeOf(line);
  const inCopy = editsFor(line, second).map((edit) => ({
    ...edit,
    start: edit.start - offset,
    end: edit.end - offset,
  }));
  const end = offset + text.length;
  const copy = { start: end, end, text: lineEnding(script) + applyEdits(text, inCopy) };
  return applyEdits(script, [...editsFor(line, first), copy]);
}

/** Adds lines after the last event, with their fields in the script's own order. */
export function addLines(script: string, added: readonly LineContent[]): string {
  if (!added.length) return script;
  let last: AssLine | undefined;
  let format = EVENT_FIELDS;
  for (const line of assLines(script)) {
    if (line.part !== 'events') continue;
    last = line;
    if (line.kind === 'heading') format = EVENT_FIELDS;
    if (line.kind === 'format') format = line.text.slice(line.text.indexOf(':') + 1).split(',');
  }
  const heading = last ? [] : ['[Events]', `Format: ${format.join(', ')}`];
  const lines = [...heading, ...added.map((line) => spell(line, format))];
  const at = last ? endOf(last) : script.length;
  const ending = lineEnding(script);
  return applyEdits(script, [{ start: at, end: at, text: ending + lines.join(ending) }]);
}

function spell({ start, end, style, text }: LineContent, format: readonly string[]): string {
  const values = new Map([
    ['start', formatTimestamp(start * 1000, ASS_TIME)],
    ['end', formatTimestamp(end * 1000, ASS_TIME)],
    ['style', style],
    ['text', onOneLine(text)],
    ['marked', 'Marked=0'],
  ]);
  const names = format.map((name) => name.trim().toLowerCase());
  return `Dialogue: ${names.map((name) => values.get(name) ?? (/^(layer|margin)/.test(name) ? '0' : '')).join()}`;
}

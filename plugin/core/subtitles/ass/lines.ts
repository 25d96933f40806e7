import { textLines, type TextLine } from '../text-lines.ts';
import { EVENT_FIELDS, STYLE_FIELDS } from './model.ts';

export type Part = 'info' | 'styles' | 'events' | 'other';

/** One comma-separated value, with its place in the whole text so that it can be edited there. */
export interface Field {
  value: string;
  offset: number;
}

/** A line of an ASS or SSA file that is not blank. */
export interface AssLine extends TextLine {
  part: Part;
  kind: 'heading' | 'format' | 'style' | 'dialogue' | 'comment' | 'text';
  /** Whether it follows the conventions of SSA. */
  legacy: boolean;
  /** A style's or event's values by lower-case field name. A short line lacks the last ones. */
  fields?: Map<string, Field>;
}

const PARTS = new Map<string, Part>([
  ['script info', 'info'],
  ['v4 styles', 'styles'],
  ['v4+ styles', 'styles'],
  ['v4 styles+', 'styles'],
  ['v4++ styles', 'styles'],
  ['events', 'events'],
]);
const fieldNames = (list: string) => list.split(',', 64).map((name) => name.trim().toLowerCase());
const ASS_STYLE = fieldNames(STYLE_FIELDS.join());
const SSA_STYLE = fieldNames(
  'Name,Fontname,Fontsize,PrimaryColour,SecondaryColour,TertiaryColour,BackColour,Bold,Italic,BorderStyle,Outline,' +
    'Shadow,Alignment,MarginL,MarginR,MarginV,AlphaLevel,Encoding',
);
const EVENT = fieldNames(EVENT_FIELDS.join());
const ENTRY = /^\s*(format|style|dialogue|comment)[ \t]*:[ \t]*/i;

/** Says what each line is, without changing any. */
export function* assLines(text: string): Generator<AssLine> {
  // A fragment with no heading at all is read as events.
  let part: Part = 'events';
  let inAttachments = false;
  let legacy = false;
  let format: string[] | undefined;

  for (const line of textLines(text)) {
    const trimmed = line.text.trim();
    if (!trimmed) continue;

    const heading = /^\[([^\]]*)\]$/.exec(trimmed)?.[1];
    const name = heading?.trim().toLowerCase() ?? '';
    const isAttachments = name === 'fonts' || name === 'graphics';
    // Encoded attachments can look like a heading, but they never hold a space or a lower-case letter.
    if (heading && (!inAttachments || isAttachments || PARTS.has(name) || /[a-z ]/.test(heading))) {
      part = PARTS.get(name) ?? 'other';
      if (part === 'styles') legacy = name === 'v4 styles';
      inAttachments = isAttachments;
      format = undefined;
      yield { ...line, part, legacy, kind: 'heading' };
      continue;
    }

    const entry = part === 'styles' || part === 'events' ? ENTRY.exec(line.text) : null;
    const kind = (entry?.[1].toLowerCase() ?? 'text') as AssLine['kind'];
    const from = entry?.[0].length ?? 0;
    let fields: AssLine['fields'];
    if (kind === 'format') format = fieldNames(line.text.slice(from));
    else if (kind === 'style') fields = splitFields(line, from, format ?? (legacy ? SSA_STYLE : ASS_STYLE));
    else if (kind !== 'text') fields = splitFields(line, from, (part === 'events' && format) || EVENT);
    yield { text: line.text, number: line.number, offset: line.offset, part, legacy, kind, fields };
  }
}

function splitFields({ text, offset }: TextLine, from: number, names: readonly string[]): Map<string, Field> {
  const fields = new Map<string, Field>();
  for (const name of names) {
    let comma = name === 'text' ? -1 : text.indexOf(',', from);
    if ((name === 'start' || name === 'end') && hasCommaFraction(text, from, comma)) {
      comma = text.indexOf(',', comma + 1);
    }
    fields.set(name, { value: text.slice(from, comma < 0 ? undefined : comma), offset: offset + from });
    if (comma < 0) break;
    from = comma + 1;
  }
  return fields;
}

/** Whether the time at `from` is written as in SRT, `0:00:01,50`, so that its comma does not end the field. */
function hasCommaFraction(text: string, from: number, comma: number): boolean {
  return comma > 0 && text[comma - 3] === ':' && /^\s*\d+:\d+:\d+,\d{1,4},/.test(text.slice(from, comma + 6));
}

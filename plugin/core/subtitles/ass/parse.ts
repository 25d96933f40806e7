import { checkLimit, MAX_CUES } from '../limits.ts';
import { parseTimestamp } from '../timestamp.ts';
import type { Warn } from '../types.ts';
import { quote } from '../warnings.ts';
import { assLines, type AssLine } from './lines.ts';
import { DEFAULT_STYLE, keypadAlignment, STYLE_FIELDS, toNumber } from './model.ts';
import type { AssEvent, Script, Style } from './model.ts';

/** Reads ASS or SSA. An event that cannot be read is skipped with a warning. */
export function parseScript(text: string, warn: Warn = () => {}): Script {
  const info: string[] = [];
  const styles: Style[] = [];
  const events: AssEvent[] = [];
  const others: { heading: string; lines: string[] }[] = [];
  let notes: string[] = [];

  for (const line of assLines(text)) {
    if (line.kind === 'heading') {
      if (line.part === 'other') others.push({ heading: line.text.trim(), lines: [] });
    } else if (line.part === 'info') {
      info.push(line.text);
    } else if (line.part === 'other') {
      others[others.length - 1].lines.push(line.text);
    } else if (line.kind === 'style') {
      styles.push(readStyle(line));
    } else if (line.kind === 'text') {
      if (/^\s*(;|!:|(picture|sound|movie|command):)/i.test(line.text)) notes.push(line.text);
      else warn(`skipped a line that is not a style or a cue: ${quote(line.text)}`, line.number);
    } else if (line.kind !== 'format') {
      const event = readEvent(line, warn);
      if (!event) continue;
      events.push(notes.length ? { ...event, notes } : event);
      if (notes.length) notes = [];
    }
    checkLimit(events.length + styles.length, MAX_CUES, 'cues and styles');
  }
  return { info, styles, events, others };
}

function readEvent({ fields, kind, number }: AssLine, warn: Warn): AssEvent | undefined {
  const field = (name: string, fallback = '') => fields?.get(name)?.value.trim() ?? fallback;
  const text = fields?.get('text')?.value;
  const start = parseTimestamp(field('start'));
  const end = parseTimestamp(field('end'));
  const comment = kind === 'comment';

  if (text === undefined || start === undefined || end === undefined) {
    const fault =
      text === undefined ? 'too few fields' : `the time ${quote(field(start === undefined ? 'start' : 'end'))}`;
    if (!comment) warn(`skipped a cue with ${fault}`, number);
    return undefined;
  }
  // It stays in the script, where it does no harm and its author can mend it.
  if (end < start && !comment) warn('this cue ends before it starts, so it will not be shown', number);
  return {
    comment,
    layer: Math.trunc(toNumber(field('layer'))),
    start,
    end,
    style: field('style', 'Default'),
    actor: field('name', field('actor')),
    marginL: field('marginl', '0'),
    marginR: field('marginr', '0'),
    marginV: field('marginv', '0'),
    effect: field('effect'),
    text,
  };
}

function readStyle({ fields, legacy }: AssLine): Style {
  const style = { ...DEFAULT_STYLE, Outline: '0', Shadow: '0' };
  for (const name of STYLE_FIELDS) style[name] = fields?.get(name.toLowerCase())?.value.trim() ?? style[name];
  if (!legacy) return style;

  // SSA has one colour for outline and shadow, one opacity for the rest, and a shadow that is always half clear.
  const alpha = styleInteger(fields?.get('alphalevel')?.value ?? '0') & 255;
  const colour = (value: string, withAlpha: number) =>
    `&H${(withAlpha * 2 ** 24 + (styleInteger(value) & 0xffffff)).toString(16).toUpperCase().padStart(8, '0')}`;
  return {
    ...style,
    PrimaryColour: colour(style.PrimaryColour, alpha),
    SecondaryColour: colour(style.SecondaryColour, alpha),
    OutlineColour: colour(style.BackColour, alpha),
    BackColour: colour(style.BackColour, 0x80),
    Alignment: String(keypadAlignment(toNumber(style.Alignment))),
  };
}

function styleInteger(text: string): number {
  return /^\s*&H/i.test(text) ? parseInt(text.trim().slice(2), 16) : parseInt(text, 10);
}

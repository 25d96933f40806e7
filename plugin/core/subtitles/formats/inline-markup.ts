import { keypadAlignment } from '../ass/model.ts';
import type { CueSpan } from '../types.ts';
import { namedColor, parseColor } from './colors.ts';

/** The only overrides that plain formats are known to carry. Any other braces and backslashes are text. */
const OVERRIDES = String.raw`\{((?:\\(?:an[1-9]|a(?:1[01]|[1235679])|[ibu][01])){1,8})\}`;
/** SRT has no escapes, so only the tags that players know are tags: `<Bob>` and `a < b` are text. */
const SRT_MARKUP = new RegExp(String.raw`${OVERRIDES}|<(/?)([ibus](?= ?>)|font\b)([^<>]{0,256})>`, 'gi');
const VTT_MARKUP = new RegExp(
  String.raw`${OVERRIDES}|<(/?)([ibucv]|ruby|rt|lang|font|[\d:.]{5,16})(?=[.\s>])([^<>]{0,256})>`,
  'gi',
);
const EMPHASES = { i: 'italic', b: 'bold', u: 'underline' } as const;
const ENTITIES = new Map(
  Object.entries({ amp: '&', lt: '<', gt: '>', quot: '"', apos: "'", nbsp: '\u00a0', lrm: '\u200e', rlm: '\u200f' }),
);

/** Reads the markup in the text of an SRT or WebVTT cue. */
export function readMarkup(markup: string, dialect: 'srt' | 'vtt'): { spans: CueSpan[]; alignment?: number } {
  const spans: CueSpan[] = [];
  const look: Omit<CueSpan, 'text'> = {};
  const colors: (string | undefined)[] = [];
  let alignment: number | undefined;
  let inReading = false;
  let copied = 0;

  const addText = (text: string) => {
    if (!text || inReading) return;
    // A word joiner is how the SRT writer keeps text from being read as markup.
    const plain = dialect === 'vtt' ? decodeEntities(text) : text.replace(/([<{])\u2060/g, '$1');
    spans.push({ ...look, color: colors.at(-1), text: plain });
  };
  const emphasise = (letter: string, on: boolean) => {
    if (letter in EMPHASES) look[EMPHASES[letter as keyof typeof EMPHASES]] = on;
  };

  for (const match of markup.matchAll(dialect === 'srt' ? SRT_MARKUP : VTT_MARKUP)) {
    const [whole, overrides = '', closing, tag = '', attributes] = match;
    addText(markup.slice(copied, match.index));
    copied = match.index + whole.length;

    for (const [, name, value] of overrides.toLowerCase().matchAll(/\\([a-z]+)(\d+)/g)) {
      if (name === 'an' || name === 'a') alignment ??= name === 'an' ? +value : keypadAlignment(+value);
      else emphasise(name, value === '1');
    }
    const name = tag.toLowerCase();
    if (name === 'font' || name === 'c') {
      if (closing) colors.pop();
      else colors.push(tagColor(name, attributes) ?? colors.at(-1));
    } else if (name === 'rt' || name === 'ruby') inReading = name === 'rt' && !closing;
    else emphasise(name, !closing);
  }
  addText(markup.slice(copied));
  return { spans, alignment };
}

function tagColor(name: string, attributes: string): string | undefined {
  if (name === 'c') return attributes.split('.').map(namedColor).findLast(Boolean);
  const value = /\bcolor\s*=\s*(?:"([^"]*)|'([^']*)|(\S+))/i.exec(attributes);
  return value ? parseColor(value[1] ?? value[2] ?? value[3]) : undefined;
}

function decodeEntities(text: string): string {
  return text.replace(/&(?:#(\d{1,7}|x[\da-f]{1,6})|([a-z]{2,4}));/gi, (whole, number?: string, name = '') => {
    if (!number) return ENTITIES.get(name) ?? whole;
    const code = Number(`0${number}`);
    return code > 0 && code <= 0x10ffff ? String.fromCodePoint(code) : whole;
  });
}

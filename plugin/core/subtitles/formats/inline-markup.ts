import { keypadAlignment } from '../ass/model.ts';
import { splitText, type Tag } from '../ass/tags.ts';
import type { CueSpan } from '../types.ts';
import { namedColor, parseColor } from './colors.ts';

/** A block of ASS override tags, which players obey or hide in SRT. Any other braces are text. */
const OVERRIDES = String.raw`\{(\*?\\[^{}\n]{1,1024})\}`;
/** The only overrides that WebVTT is known to carry. */
const VTT_OVERRIDES = String.raw`\{((?:\\(?:an[1-9]|a(?:1[01]|[1235679])|[ibu][01])){1,8})\}`;
const MARKUP = {
  // SRT has no escapes, so only the tags that players know are tags: `<Bob>` and `a < b` are text.
  srt: new RegExp(String.raw`${OVERRIDES}|<(/?)([ibus](?= ?>)|br(?= ?/?>)|font\b)([^<>]{0,256})>`, 'gi'),
  vtt: new RegExp(
    String.raw`${VTT_OVERRIDES}|<(/?)([ibucv]|ruby|rt|lang|font|[\d:.]{5,16})(?=[.\s>])([^<>]{0,256})>`,
    'gi',
  ),
  html: new RegExp(String.raw`${OVERRIDES}|<(/?)([a-z][a-z\d]{0,15})(?=[\s/>])([^<>]{0,256})>`, 'gi'),
};
/** ASS's line break and hard space, or a Windows path such as `C:\New`, in which they are neither. */
const ESCAPE_OR_PATH = /\\[Nh]|\b[A-Z]:\\(?!N[^a-z]|h[^a-z])\S+/g;
const EMPHASES = new Map<string, 'italic' | 'bold' | 'underline'>([
  ['i', 'italic'],
  ['b', 'bold'],
  ['u', 'underline'],
]);
/** Invisible. After the first character of what looks like markup, it keeps that from being read as such. */
const WORD_JOINER = '\u2060';

type Dialect = keyof typeof MARKUP;

export interface Markup {
  spans: CueSpan[];
  alignment?: number;
  /** The names of the override tags that a plain cue cannot keep. */
  dropped: Set<string>;
}

/** The entities of XML and WebVTT, and what subtitles use of HTML's. */
const ENTITIES = new Map(
  Object.entries({
    ...{ amp: '&', lt: '<', gt: '>', quot: '"', apos: "'", nbsp: '\u00a0', lrm: '\u200e', rlm: '\u200f' },
    ...{ hellip: '…', ndash: '–', mdash: '—', lsquo: '‘', rsquo: '’', ldquo: '“', rdquo: '”', bdquo: '„' },
    ...{ laquo: '«', raquo: '»', iexcl: '¡', iquest: '¿', middot: '·', bull: '•', deg: '°', ordf: 'ª', ordm: 'º' },
    ...{ szlig: 'ß', aelig: 'æ', AElig: 'Æ', oelig: 'œ', OElig: 'Œ', oslash: 'ø', Oslash: 'Ø', eth: 'ð', ETH: 'Ð' },
    ...{ thorn: 'þ', THORN: 'Þ', copy: '©', reg: '®', trade: '™', euro: '€', pound: '£', yen: '¥', cent: '¢' },
    ...{ times: '×', hearts: '♥', sung: '♪', larr: '←', rarr: '→', ensp: '\u2002', emsp: '\u2003' },
  }),
);
/** HTML names an accented letter by the letter and its accent, as in `&eacute;`. */
const ACCENTS = new Map(
  Object.entries({
    ...{ grave: '\u0300', acute: '\u0301', circ: '\u0302', tilde: '\u0303' },
    ...{ uml: '\u0308', ring: '\u030a', caron: '\u030c', cedil: '\u0327' },
  }),
);

/** An entity that is not known stays as it is written. */
function decodeEntities(text: string): string {
  return text.replace(/&(?:#(\d{1,7}|x[\da-f]{1,6})|([a-z]{2,6}));/gi, (whole, number?: string, name: string = '') => {
    const accent = ACCENTS.get(name.slice(1));
    if (!number) return ENTITIES.get(name) ?? (accent ? (name[0] + accent).normalize() : whole);
    const code = Number(`0${number}`);
    return code > 0 && code <= 0x10ffff ? String.fromCodePoint(code) : whole;
  });
}

/** Spells text so that SRT's reader takes none of it for markup. */
export function escapeSrt(text: string): string {
  return text
    .replace(/<(?=\/?(?:[ibus] ?>|br ?\/?>|font\b))|\{(?=\*?\\)/gi, `$&${WORD_JOINER}`)
    .replace(ESCAPE_OR_PATH, (found) => (found.length > 2 ? found : `\\${WORD_JOINER}${found[1]}`));
}

const UNESCAPE: Record<Dialect, (text: string) => string> = {
  srt: (text) =>
    text
      .replace(ESCAPE_OR_PATH, (found) => (found === '\\N' ? '\n' : found === '\\h' ? '\u00a0' : found))
      .replace(/([<{\\])\u2060/g, '$1'),
  vtt: decodeEntities,
  html: (text) => decodeEntities(text.replace(/&nbsp;?/gi, '\u00a0')),
};

/** Reads the markup in the text of a cue. */
export function readMarkup(markup: string, dialect: Dialect): Markup {
  const read: Markup = { spans: [], dropped: new Set() };
  let look: Omit<CueSpan, 'text'> = {};
  const colors: (string | undefined)[] = [];
  let [inReading, inDrawing] = [false, false];
  let copied = 0;

  const addText = (text: string) => {
    if (!text || inReading || inDrawing) return;
    read.spans.push({ ...look, color: look.color ?? colors.at(-1), text: UNESCAPE[dialect](text) });
  };
  const override = ({ name, args: [value = ''], animated }: Tag) => {
    const emphasis = EMPHASES.get(name);
    if (animated) return;
    if (emphasis) look[emphasis] = value === '1' || +value >= 600;
    else if (name === 'an' && /^[1-9]$/.test(value)) read.alignment ??= +value;
    else if (name === 'a' && /^(?:1[01]|[1235679])$/.test(value)) read.alignment ??= keypadAlignment(+value);
    else if (name === 'c' || name === '1c') look.color = assColor(value);
    else if (name === 'r') look = {};
    else read.dropped.add(name);
    if (name === 'p') inDrawing = +value >= 1;
  };

  for (const match of markup.matchAll(MARKUP[dialect])) {
    const [whole, overrides, closing, tag = '', attributes] = match;
    addText(markup.slice(copied, match.index));
    copied = match.index + whole.length;

    const name = tag.toLowerCase();
    const emphasis = EMPHASES.get(name);
    if (overrides) {
      for (const piece of splitText(
        dialect === 'vtt' || /^\{\\\w{1,2}\d\}$/.test(whole) ? whole.toLowerCase() : whole,
      )) {
        if (piece.kind === 'tag') override(piece);
      }
    } else if (name === 'font' || name === 'c') {
      if (closing) colors.pop();
      else colors.push(tagColor(name, attributes) ?? colors.at(-1));
    } else if (name === 'rt' || name === 'rp' || name === 'ruby') inReading = name !== 'ruby' && !closing;
    else if (name === 'br') addText('\n');
    else if (emphasis) look[emphasis] = !closing;
  }
  addText(markup.slice(copied));
  return read;
}

/** From `&HBBGGRR&`. */
function assColor(value: string): string | undefined {
  const bgr = /^&?H?([\da-f]{1,8})&?$/i.exec(value)?.[1].padStart(8, '0').toLowerCase();
  return bgr && `#${bgr.slice(6)}${bgr.slice(4, 6)}${bgr.slice(2, 4)}`;
}

function tagColor(name: string, attributes: string): string | undefined {
  if (name === 'c') return attributes.split('.').map(namedColor).findLast(Boolean);
  const value = /\bcolor\s*=\s*(?:"([^"]*)|'([^']*)|(\S+))/i.exec(attributes);
  return value ? parseColor(value[1] ?? value[2] ?? value[3]) : undefined;
}

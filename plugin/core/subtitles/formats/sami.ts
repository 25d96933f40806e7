// SAMI is loose HTML. A `<SYNC Start=ms>` replaces the text of each language that has a `<P Class=…>` in it.
import { spansText } from '../cue-spans.ts';
import { canonicalLanguage } from '../../util/language-tags.ts';
import { checkLimit, MAX_CUES } from '../limits.ts';
import type { CueInput, Warn } from '../types.ts';
import { quote } from '../warnings.ts';
import { readMarkup } from './inline-markup.ts';
import { checkPlainLimits, closeCues, type CueTrack, type Format } from './reader.ts';

const SYNC = /<sync\b([^<>]{0,256})>/gi;
const PARAGRAPH = /<p\b([^<>]{0,256})>/i;
/** Real files have two or three. Each can become a track of a section. */
const MAX_LANGUAGES = 64;
/** Files often have a country's code where the language's belongs. */
const LANGUAGE_OF_COUNTRY: Record<string, string | undefined> = { kr: 'ko', jp: 'ja', cn: 'zh' };

const attribute = (attributes: string, name: string) =>
  new RegExp(String.raw`\b${name}\s*=\s*["']?\s*([^\s"']+)`, 'i').exec(attributes)?.[1];

export const sami: Format = {
  name: 'sami',
  extensions: ['smi', 'sami'],
  detect: (text) => /^\s*</.test(text) && /<sync\s{1,16}start\s{0,16}=/i.test(text),
  read(text, warn) {
    checkPlainLimits(text);
    const head = text.slice(0, text.search(SYNC));
    const languages = declaredClasses(head);
    const tracks = [...readClasses(text, [...languages.keys()], warn)].map(([name, cues]): CueTrack => {
      const shown = closeCues(cues).filter((cue) => cue.text.trim());
      return { name, language: languageOf(name, languages.get(name)), cues: shown };
    });
    return { tracks: tracks.filter(({ cues }) => cues.length) };
  },
};

/** The classes of the style sheet, in upper case, each with its `lang`. */
function declaredClasses(head: string): Map<string, string | undefined> {
  const rules = [...head.matchAll(/\.([\w-]{1,64})\s{0,16}\{([^{}]{0,512})\}/g)].slice(0, MAX_LANGUAGES);
  return new Map(rules.map(([, name, body]) => [name.toUpperCase(), /\blang\s*:\s*["']?([\w-]+)/i.exec(body)?.[1]]));
}

/** By its `lang`, or else by a name such as `KRCC` or `ENUSCC`. */
function languageOf(name: string, declared?: string): string | undefined {
  const tag = (declared ?? /^([A-Z]{2})(?:[A-Z]{2})?CC$/.exec(name)?.[1] ?? '').toLowerCase();
  return canonicalLanguage(tag.replace(/^[a-z]{2}\b/, (code) => LANGUAGE_OF_COUNTRY[code] ?? code));
}

/** The cues of each class, blank ones too, in the order in which the classes are declared. */
function readClasses(text: string, declared: readonly string[], warn: Warn): Map<string, CueInput[]> {
  const classes = new Map<string, CueInput[]>(declared.map((name) => [name, []]));
  const body = withoutComments(text);
  const syncs = [...body.matchAll(SYNC)];
  let current = [declared[0] ?? ''];
  let [line, counted] = [1, 0];
  let count = 0;

  for (const [i, { 0: tag, 1: attributes, index }] of syncs.entries()) {
    for (; counted < index; counted++) if (body[counted] === '\n') line++;
    const [start, end] = ['start', 'end'].map((name) => parseFloat(attribute(attributes, name) ?? '') / 1000);
    if (!Number.isFinite(start)) {
      warn(`skipped a cue whose time cannot be read: ${quote(tag)}`, line);
      continue;
    }
    const markups = paragraphsOf(body.slice(index + tag.length, syncs[i + 1]?.index), current);
    current = [...markups.keys()];
    checkLimit((count += markups.size), MAX_CUES, 'cues');
    for (const [name, markup] of markups) {
      const { spans, alignment } = readMarkup(markup.replace(/[ \t\n]+/g, ' '), 'html');
      const cues = classes.get(name) ?? [];
      cues.push({ start, end: end > start ? end : Infinity, text: spansText(spans), spans, alignment });
      checkLimit(classes.set(name, cues).size, MAX_LANGUAGES, 'languages');
    }
  }
  return classes;
}

/** The markup of each class in one SYNC. Text with no class goes on in the last one; a blank with none clears them. */
function paragraphsOf(content: string, current: readonly string[]): Map<string, string> {
  const parts = ['', ...content.split(PARAGRAPH)];
  const markups = new Map<string, string>();
  let name = current[0];
  for (let i = 0; i < parts.length; i += 2) {
    const own = attribute(parts[i], 'class')?.toUpperCase();
    name = own ?? name;
    if (own || parts[i + 1].replace(/<[^<>]*>|&nbsp;?/gi, '').trim()) {
      markups.set(name, `${markups.get(name) ?? ''}<br>${parts[i + 1]}`);
    }
  }
  return markups.size ? markups : new Map(current.map((other) => [other, '']));
}

/** Keeps the line breaks, for the numbers in warnings. A comment that the head leaves open ends with the head. */
function withoutComments(text: string): string {
  const bodyStart = Math.max(0, text.search(/<body\b|<sync\b/i));
  const [head, body] = [text.slice(0, bodyStart), text.slice(bodyStart)];
  const closed = body.lastIndexOf('-->') + 3;
  const blank = (part: string) => part.replace(/[^\n]+/g, '');
  return blank(head) + body.slice(0, closed).replace(/<!--[^]*?(?:-->|$)/g, blank) + body.slice(closed);
}

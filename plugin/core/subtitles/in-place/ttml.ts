// A TTML time counts from the start of the element around it, or from the end of the one before. Paragraphs that move
// apart cannot share such a clock, so each gets times of its own, and a timed container is opened to the whole media.
// Where the times are absolute, as in Apple's lyrics, each just moves, and a container fits its paragraphs.
import type { TimeRange } from '../../time/ranges.ts';
import { timeReader, timeWriter } from '../formats/ttml-time.ts';
import { TtmlReader } from '../formats/ttml.ts';
import { childElements, descendants, parseXml, type XmlElement } from '../formats/xml.ts';
import { rangeOf } from '../karaoke.ts';
import { applyEdits, type TextEdit } from '../text-lines.ts';
import type { Place, Placer } from './placer.ts';

const ATTRIBUTE = /(\s(?:[\w.-]+:)?([\w.-]+)\s*=\s*)(?:"[^"]*"|'[^']*')/g;
const TIMES = ['begin', 'end', 'dur'] as const;
type Times = Partial<Record<(typeof TIMES)[number], number>>;

export function retimeTtml(text: string, place: Placer): string {
  // Only the markup matters here, and in this form the parser mends nothing, so its offsets are those of the text.
  const markup = text.replace(/[^\t\n\r -~\ufeff]|&/g, 'x');
  const root = parseXml(markup, () => {});
  return root ? applyEdits(text, new TtmlRetimer(text, root, place).edits) : text;
}

class TtmlRetimer {
  readonly edits: TextEdit[] = [];
  readonly #text: string;
  readonly #read: (expression: string) => number;
  readonly #write: (seconds: number, like?: string) => string;

  constructor(text: string, root: XmlElement, place: Placer) {
    this.#text = text;
    this.#read = timeReader(root);
    this.#write = timeWriter(root);
    const { paragraphs, isAbsolute } = new TtmlReader(root, () => {});
    if (isAbsolute) this.#retimeAbsolute(root, paragraphs, place);
    else this.#retimeRelative(root, paragraphs, place);
    this.edits.sort((a, b) => a.start - b.start);
  }

  #retimeAbsolute(root: XmlElement, paragraphs: TtmlReader['paragraphs'], place: Placer): void {
    const places = new Map(paragraphs.map(({ element, shown }) => [element, place(shown)]));
    // The head may have a timed translation of a line, under that line's key.
    const keyed = new Map([...places].map(([{ attributes }, placed]) => [attributes.get('key'), placed]));
    for (const element of descendants(childElements(root, 'head')[0])) {
      const key = element.attributes.get('for');
      if (element.name === 'text' && key && keyed.has(key)) places.set(element, keyed.get(key));
    }

    const visit = (element: XmlElement): Place[] => {
      const placed = places.get(element);
      if (placed) this.#moveAbsolute(element, placed);
      else if (places.has(element)) this.#remove(element);
      if (places.has(element)) return placed ? [placed] : [];
      const inside = childElements(element).flatMap(visit);
      const { start, end } = inside.length ? rangeOf(inside) : { start: 0, end: 0 };
      // A `body` has the length of the song, which stays unless the lines outgrow it.
      const holdsAll = !element.attributes.has('begin') && this.#read(element.attributes.get('dur') ?? '') >= end;
      const dur = holdsAll ? undefined : end - (element.attributes.has('begin') ? start : 0);
      if (element.name === 'body' || element.name === 'div') this.#setTimes(element, { begin: start, end, dur });
      return inside;
    };
    visit(root);
  }

  #moveAbsolute(line: XmlElement, { at }: Place): void {
    for (const element of [line, ...descendants(line)]) {
      const [begin, end, dur] = TIMES.map((name) => this.#read(element.attributes.get(name) ?? '0'));
      if (Number.isNaN(begin + end + dur)) continue;
      this.#setTimes(element, { begin: at(begin), end: at(end), dur: at(begin + dur) - at(begin) });
    }
  }

  #retimeRelative(root: XmlElement, paragraphs: TtmlReader['paragraphs'], place: Placer): void {
    const containers = new Set<XmlElement>();
    let latest = 0;
    for (const { element, start, shown } of paragraphs) {
      const placed = place(shown);
      if (placed) this.#retimeParagraph(element, start, shown, placed);
      else this.#remove(element);
      latest = Math.max(latest, placed?.end ?? 0);
    }
    const collect = (parent: XmlElement) => {
      for (const child of childElements(parent)) {
        if (child.name === 'body' || child.name === 'div') collect(child);
      }
      containers.add(parent);
    };
    collect(root);
    for (const container of containers) {
      this.#setTimes(container, { begin: 0, end: Math.ceil(latest), dur: Math.ceil(latest) }, [], true);
    }
  }

  #retimeParagraph(element: XmlElement, start: number, shown: TimeRange, placed: Place): void {
    const has = (name: string) => element.attributes.has(name);
    const isTimedBySpans = !TIMES.some(has) && start === 0 && shown.start > 0;
    if (isTimedBySpans) return this.#retimeChildren(element, 0, 0, placed);
    const times = { begin: placed.start, end: placed.end, dur: placed.end - placed.start };
    this.#setTimes(element, times, has('dur') ? ['begin'] : ['begin', 'end']);
    this.#retimeChildren(element, start, placed.start, placed);
  }

  /** Spans and animations, inside a parent that started at `from` and now starts at `to`. */
  #retimeChildren(parent: XmlElement, from: number, to: number, placed: Place): void {
    for (const child of childElements(parent)) {
      const [begin, end, dur] = TIMES.map((name) => this.#read(child.attributes.get(name) ?? '0'));
      if (Number.isNaN(begin + end + dur)) continue;
      const start = child.attributes.has('begin') ? placed.at(from + begin) : to;
      this.#setTimes(child, {
        begin: start - to,
        end: placed.at(from + end) - to,
        dur: placed.at(from + begin + dur) - start,
      });
      this.#retimeChildren(child, from + begin, start, placed);
    }
  }

  /** Rewrites the times that an element has, and adds those of `needed` that it lacks. */
  #setTimes(element: XmlElement, times: Times, needed: readonly (keyof Times)[] = [], isContainer = false): void {
    const { attributes, tagEnd } = element;
    const start = this.#text.lastIndexOf('<', tagEnd - 1);
    const like = TIMES.map((name) => attributes.get(name)).find(Boolean);
    const valueOf = (name: string) => {
      if (name === 'timeContainer' && isContainer) return 'par';
      const seconds = Object.hasOwn(times, name) ? times[name as keyof Times] : undefined;
      return seconds === undefined ? undefined : this.#write(seconds, attributes.get(name) ?? like);
    };
    const added = needed.filter((name) => !attributes.has(name)).map((name) => ` ${name}="${valueOf(name)}"`);
    const text = this.#text
      .slice(start, tagEnd)
      .replace(ATTRIBUTE, (whole, head: string, name: string) => {
        const [value, quote] = [valueOf(name), whole[head.length]];
        return value === undefined ? whole : head + quote + value + quote;
      })
      .replace(/^<[^\s/>]+/, (name) => name + added.join(''));
    this.edits.push({ start, end: tagEnd, text });
  }

  /** Takes the white space before the element too, so that no empty line is left. */
  #remove({ tagEnd, end }: XmlElement): void {
    let start = this.#text.lastIndexOf('<', tagEnd - 1);
    while (/[ \t\r\n]/.test(this.#text.charAt(start - 1))) start--;
    this.edits.push({ start, end, text: '' });
  }
}

import { SaxesParser } from 'saxes';
import { DoukiError } from '../../util/errors.ts';
import { checkLimit, MAX_CUES, MAX_PLAIN_LENGTH } from '../limits.ts';
import type { Warn } from '../types.ts';

/** Real documents are under ten deep. The limit keeps the recursion over the tree safe. A judgement. */
const MAX_DEPTH = 64;
/** After this many faults the text is not XML, and each further one would only cost time. A judgement. */
const MAX_FAULTS = 1000;

/** Names have no namespace prefix: TTML has had several namespaces, and files mix them up. */
export interface XmlElement {
  name: string;
  attributes: Map<string, string>;
  children: (XmlElement | string)[];
  line: number;
  /** The offsets just after its start tag and after its end. They hold for a text with no bare ampersand. */
  tagEnd: number;
  end: number;
}

const localName = (name: string) => name.slice(name.indexOf(':') + 1);

/** Reads as much as it can, with a warning for each fault. Entities that a DOCTYPE declares are never expanded. */
export function parseXml(text: string, warn: Warn): XmlElement | undefined {
  checkLimit(text.length, MAX_PLAIN_LENGTH, 'characters');
  const parser = new SaxesParser();
  parser.ENTITIES.nbsp = '\u00a0';
  const top: XmlElement = { name: '', attributes: new Map(), children: [], line: 1, tagEnd: 0, end: 0 };
  const open = [top];
  // The declaration must come first, yet files often have an empty line above it.
  const body = text.trimStart();
  const linesAbove = text.slice(0, text.length - body.length).replace(/[^\n]+/g, '').length;
  let line = 1;
  let elements = 0;
  let faults = 0;

  const offset = () => text.length - body.length + parser.position;
  const addText = (run: string) => open[open.length - 1].children.push(run);
  parser.on('text', addText);
  parser.on('cdata', addText);
  parser.on('opentagstart', () => (line = parser.line + linesAbove - (parser.column ? 0 : 1)));
  parser.on('opentag', (tag) => {
    const attributes = new Map(Object.entries(tag.attributes).map(([name, value]) => [localName(name), String(value)]));
    const name = localName(tag.name).toLowerCase();
    const element = { name, attributes, children: [], line, tagEnd: offset(), end: text.length };
    open[open.length - 1].children.push(element);
    checkLimit(open.push(element), MAX_DEPTH, 'levels of XML elements');
    checkLimit(++elements, MAX_CUES, 'XML elements');
  });
  parser.on('closetag', () => {
    const closed = open.length > 1 && open.pop();
    if (closed) closed.end = offset();
  });
  parser.on('error', ({ message }) => {
    if (++faults > MAX_FAULTS) throw new DoukiError('invalid-subtitles', `the XML has more than ${MAX_FAULTS} faults`);
    warn(`malformed XML: ${message.replace(/^[\d:]+ /, '').slice(0, 80)}`, parser.line + linesAbove);
  });
  // A bare ampersand would swallow the text up to the next semicolon.
  const mended = body.includes('<![CDATA[') ? body : body.replace(/&(?!#?\w{1,32};)/g, '&amp;');
  parser.write(mended).close();
  return childElements(top)[0];
}

export function childElements(parent: XmlElement | undefined, name?: string): XmlElement[] {
  return (parent?.children ?? []).filter(
    (child): child is XmlElement => typeof child !== 'string' && (!name || child.name === name),
  );
}

/** Every element under `parent`, in the order of the document. */
export function descendants(parent: XmlElement | undefined, found: XmlElement[] = []): XmlElement[] {
  for (const child of childElements(parent)) {
    found.push(child);
    descendants(child, found);
  }
  return found;
}

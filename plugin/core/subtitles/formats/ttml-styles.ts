import type { CueSpan } from '../types.ts';
import { parseColor } from './colors.ts';
import { childElements, type XmlElement } from './xml.ts';

const PROPERTIES = [
  ...['fontStyle', 'fontWeight', 'textDecoration', 'color', 'ruby', 'space'],
  ...['textAlign', 'displayAlign', 'origin', 'extent'],
] as const;

/** The styling attributes that plain cues can keep. */
export type TtmlStyle = Partial<Record<(typeof PROPERTIES)[number], string>>;

/** Styles refer to other styles. Longer chains than this are cut off, and so are loops. A judgement. */
const MAX_CHAIN = 16;

/** The styles and regions that a document's head defines. */
export class TtmlStyles {
  readonly #byId = new Map<string, XmlElement>();
  readonly #resolved = new Map<XmlElement, TtmlStyle>();
  readonly #screenHeight: number;

  constructor(root: XmlElement) {
    const definitions = childElements(root, 'head')
      .flatMap((head) => childElements(head))
      .flatMap((group) => childElements(group));
    for (const element of definitions) this.#byId.set(`${element.name} ${element.attributes.get('id')}`, element);
    this.#screenHeight = parseFloat(root.attributes.get('extent')?.trim().split(/\s+/)[1] ?? '');
  }

  /** What an element sets, by reference and by its own attributes. */
  of(element: XmlElement | undefined, depth = 0): TtmlStyle {
    if (!element || depth > MAX_CHAIN) return {};
    const known = this.#resolved.get(element);
    if (known) return known;

    const style: TtmlStyle = {};
    if (depth) this.#resolved.set(element, style);
    const referenced = element.attributes.get('style')?.split(/\s+/) ?? [];
    for (const base of [...referenced.map((id) => this.#byId.get(`style ${id}`)), ...childElements(element, 'style')]) {
      Object.assign(style, this.of(base, depth + 1));
    }
    for (const name of PROPERTIES) {
      const value = element.attributes.get(name);
      if (value !== undefined) style[name] = value.trim();
    }
    return style;
  }

  ofRegion(id: string | undefined): TtmlStyle {
    return this.of(this.#byId.get(`region ${id}`), 1);
  }

  /** The nearest keypad position. Where the document does not say, subtitles belong at the bottom centre. */
  alignment({ textAlign, displayAlign, origin, extent }: TtmlStyle): number {
    const column =
      textAlign === 'left' || textAlign === 'start' ? 1 : textAlign === 'right' || textAlign === 'end' ? 3 : 2;
    if (!origin && !displayAlign) return column;
    const top = this.#share(origin) ?? 0;
    const within = displayAlign === 'after' ? 1 : displayAlign === 'center' ? 0.5 : 0;
    const height = top + within * ((origin ? this.#share(extent) : undefined) ?? 1 - top);
    return column + (height < 1 / 3 ? 6 : height < 2 / 3 ? 3 : 0);
  }

  /** The second of two lengths, as a share of the screen's height. NaN where its unit cannot be converted. */
  #share(pair: string | undefined): number | undefined {
    const length = pair?.split(/\s+/)[1];
    if (length === undefined) return undefined;
    return parseFloat(length) / (/(%|rh)$/.test(length) ? 100 : length.endsWith('px') ? this.#screenHeight : NaN);
  }
}

export function spanOf(text: string, style: TtmlStyle): CueSpan {
  const color = parseColor(style.color ?? '');
  return {
    text,
    italic: style.fontStyle === 'italic' || style.fontStyle === 'oblique',
    bold: style.fontWeight === 'bold',
    underline: /\bunderline\b/.test(style.textDecoration ?? ''),
    color: color === '#ffffff' ? undefined : color,
  };
}

// What the plot is made of: SVG elements in which a string can only be text, and their colours.
import { textWidth } from '../../subtitles/text-width.ts';

export interface Markup {
  markup: string;
}

/** A string is text. */
export type Content = Markup | string | false | undefined | Content[];

/** The characters that XML does not allow even when escaped, and line breaks. */
const UNWRITABLE = /[\p{Cc}\p{Cs}\ufffe\uffff]/gu;

const escape = (text: string) => text.replace(UNWRITABLE, ' ').replace(/[&<>"]/g, (sign) => `&#${sign.charCodeAt(0)};`);

function markupOf(content: Content): string {
  if (Array.isArray(content)) return content.map(markupOf).join('');
  return typeof content === 'string' ? escape(content) : content ? content.markup : '';
}

/** To a tenth of a pixel. */
export const round = (value: number): number => Math.round(value * 10) / 10;

export function element(name: string, attributes: Record<string, string | number>, ...content: Content[]): Markup {
  const written = Object.entries(attributes)
    .map(([key, value]) => ` ${key}="${typeof value === 'number' ? round(value) : escape(value)}"`)
    .join('');
  return { markup: content.length ? `<${name}${written}>${markupOf(content)}</${name}>` : `<${name}${written}/>` };
}

/** The size in pixels of all text but the headings. */
export const FONT_SIZE = 12;
/** The widest of the usual system fonts, against the estimate. */
const WIDE_FONT = 1.2;

export const widthOf = (text: string, size = FONT_SIZE): number => textWidth(text) * size * WIDE_FONT;

/** A name that is too wide loses its middle, as releases differ at both ends. */
export function shortened(name: string, width: number, size: number): string {
  const letters = [...name];
  let short = name;
  for (let kept = Math.min(letters.length >> 1, Math.floor(width / 2)); kept && widthOf(short, size) > width; kept--) {
    short = `${letters.slice(0, kept).join('')}…${letters.slice(-kept).join('')}`;
  }
  return short;
}

/** Joins `parts` into as few rows as will fit. */
export function wrapped(parts: readonly string[], separator: string, width: number): string[] {
  const rows: string[] = [];
  for (const part of parts) {
    const longer = rows.length > 0 && rows.at(-1) + separator + part;
    if (longer && widthOf(longer) <= width) rows[rows.length - 1] = longer;
    else rows.push(part);
  }
  return rows;
}

/** Light and dark, after the studio's. Text has a contrast of 4.5 or more on `paper` and `well`, and marks of 3. */
const COLOURS = {
  paper: ['#fff', '#1a1930'],
  well: ['#faf7f2', '#100f1e'],
  grid: ['#e4ddd1', '#37345a'],
  ink: ['#1e1b2e', '#f1eefb'],
  muted: ['#5d5870', '#aca7c8'],
  heard: ['#7a88c2', '#6f79c4'],
  line: ['#d9661a', '#ffab66'],
  good: ['#17693f', '#6fdba1'],
  doubt: ['#855a00', '#f2cf66'],
  bad: ['#b3202f', '#ff8f98'],
};

export type Colour = keyof typeof COLOURS;

export const fill = (colour: Colour) => ({ class: `f-${colour}` });
export const stroke = (colour: Colour) => ({ class: `s-${colour}`, fill: 'none' });

export const ROOT_CLASS = 'douki-plot';

const rules = (scheme: number) =>
  Object.entries(COLOURS)
    .map(
      ([name, colour]) =>
        `.${ROOT_CLASS} .f-${name}{fill:${colour[scheme]}}.${ROOT_CLASS} .s-${name}{stroke:${colour[scheme]}}`,
    )
    .join('');

/** It reaches nothing outside the plot, which may lie in a page. Not every viewer of SVG has CSS variables. */
export const style = (): Markup => element('style', {}, `${rules(0)}@media (prefers-color-scheme:dark){${rules(1)}}`);

/** The fields of an ASS style, in the order that they are written, with what a renderer assumes for a missing style. */
export const DEFAULT_STYLE = {
  Name: 'Default',
  Fontname: 'Arial',
  Fontsize: '18',
  PrimaryColour: '&H00FFFFFF',
  SecondaryColour: '&H00FFFF00',
  OutlineColour: '&H00000000',
  BackColour: '&H80000000',
  Bold: '0',
  Italic: '0',
  Underline: '0',
  StrikeOut: '0',
  ScaleX: '100',
  ScaleY: '100',
  Spacing: '0',
  Angle: '0',
  BorderStyle: '1',
  Outline: '2',
  Shadow: '3',
  Alignment: '2',
  MarginL: '20',
  MarginR: '20',
  MarginV: '20',
  Encoding: '1',
};

/** Values keep their original spelling, so a style that is not edited is written as it was read. */
export type Style = Readonly<typeof DEFAULT_STYLE>;

export const STYLE_FIELDS = Object.keys(DEFAULT_STYLE) as (keyof Style)[];
export const EVENT_FIELDS = 'Layer,Start,End,Style,Name,MarginL,MarginR,MarginV,Effect,Text'.split(',');

/** A `Dialogue` or `Comment` line. */
export interface AssEvent {
  readonly comment: boolean;
  readonly layer: number;
  /** Milliseconds. */
  readonly start: number;
  /** Milliseconds. */
  readonly end: number;
  readonly style: string;
  readonly actor: string;
  readonly marginL: string;
  readonly marginR: string;
  readonly marginV: string;
  readonly effect: string;
  /** The original text, override tags included. It is only ever edited in place. */
  readonly text: string;
  /** The lines above it that are not events, such as `;` comments. */
  readonly notes?: readonly string[];
}

export const BLANK_EVENT: AssEvent = {
  comment: false,
  layer: 0,
  start: 0,
  end: 0,
  style: 'Default',
  actor: '',
  marginL: '0',
  marginR: '0',
  marginV: '0',
  effect: '',
  text: '',
};

/** A `[Heading]` that is carried along without being understood, such as `[Fonts]`. */
export interface OtherPart {
  readonly heading: string;
  readonly lines: readonly string[];
}

export interface Script {
  /** The lines of `[Script Info]`, comments included. */
  readonly info: readonly string[];
  readonly styles: readonly Style[];
  /** In file order, which decides what is drawn on top within a layer. */
  readonly events: readonly AssEvent[];
  readonly others: readonly OtherPart[];
}

/** The number that a field or argument starts with, or 0: renderers ignore whatever follows it. */
export function toNumber(text: string | undefined): number {
  const value = parseFloat(text ?? '');
  return Number.isFinite(value) ? value : 0;
}

/** A number as ASS spells it: no exponent, and no more decimals than can be seen. */
export function formatNumber(value: number): string {
  return String(Number(value.toFixed(3)));
}

/** The key of a `[Script Info]` line, in lower case. */
export function infoKey(line: string): string {
  return line
    .slice(0, Math.max(0, line.indexOf(':')))
    .trim()
    .toLowerCase();
}

export function infoValue(script: Script, key: string): string | undefined {
  const line = script.info.findLast((candidate) => infoKey(candidate) === key.toLowerCase());
  return line?.slice(line.indexOf(':') + 1).trim();
}

/** The size of the script's coordinate space, completed as renderers do where the script leaves it out. */
export function playRes(script: Script): { width: number; height: number } {
  const [width, height] = ['PlayResX', 'PlayResY'].map((key) => Math.trunc(toNumber(infoValue(script, key))));
  if (width > 0 && height > 0) return { width, height };
  if (width > 0) return { width, height: width === 1280 ? 1024 : Math.max(1, Math.floor((width * 3) / 4)) };
  if (height > 0) return { width: height === 1024 ? 1280 : Math.floor((height * 4) / 3), height };
  return { width: 384, height: 288 };
}

/** Converts SSA's alignment (1–3 bottom, 5–7 top, 9–11 middle) to the keypad's. */
export function keypadAlignment(legacy: number): number {
  return (legacy & 3 || 1) + (legacy & 4 ? 6 : legacy & 8 ? 3 : 0);
}

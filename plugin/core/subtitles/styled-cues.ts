// Plain cues with as much of their look as HTML can draw: font, size, colours, place, fades and karaoke.
import { unescapeText } from './ass/escape.ts';
import { infoValue, playRes, toNumber, type AssEvent, type Script, type Style } from './ass/model.ts';
import { parseTags } from './ass/parse-tags.ts';
import { parseScript } from './ass/parse.ts';
import { lineLayout, type Point } from './ass/line-layout.ts';
import { styledRuns, StyleTable, type TextFormat } from './ass/styles.ts';
import { splitText, type Tag } from './ass/tags.ts';
import { spokenLines } from './plain-cues.ts';
import type { Line } from './plain/join-fragments.ts';
import type { PlainCue } from './types.ts';

/** How a run is painted. Colours are `#rrggbb`, and lengths are shares of the picture's height. */
interface Paint {
  /** From the font's ascender to its descender, as ASS measures it. */
  size: number;
  color: string;
  /** The colour of a syllable until it is sung. */
  unsungColor: string;
  outlineColor: string;
  outline: number;
  /** Whether its fill can be seen. A layer that is only a glow or a shadow has none. */
  filled: boolean;
}

export interface StyledRun extends Omit<TextFormat, 'color'>, Paint {
  text: string;
  /** The seconds between which it is swept from `unsungColor` to `color`. They are equal for a plain `\k`. */
  sung?: [number, number];
}

export interface StyledCue extends PlainCue {
  runs: StyledRun[];
  /** The point that it hangs from, in shares of the picture's width and height. */
  anchor: Point;
  /** Which point of the text that is: 0 is its left or top, and 1 its right or bottom. */
  origin: Point;
  /** Whether the anchor is a place in the picture. Otherwise it comes from margins, which hold from any edge. */
  positioned: boolean;
  /** The share of the width that it may fill before it wraps. */
  room: number;
  /** Seconds of fading in and out. */
  fade: [number, number];
}

/** The cues of `plainCues`, each with the look of its most legible layer. */
export function styledCues(text: string): StyledCue[] {
  const script = parseScript(text);
  const table = new StyleTable(script.styles);
  return spokenLines(script).map((line) => {
    const layers = line.events.map((event) => ({ event, ...readLook(event, script, table) }));
    const merit = ({ runs }: { runs: StyledRun[] }) =>
      2 * Number(runs.some((run) => run.filled)) + Number(runs.some((run) => run.sung));
    const [{ event, runs, fade }] = layers.sort((a, b) => merit(b) - merit(a) || b.event.layer - a.event.layer);
    const { text, spans, alignment } = line;
    return {
      start: line.start / 1000,
      end: line.end / 1000,
      text,
      spans,
      alignment,
      runs: line.parts > 1 ? [{ ...runs[0], text, sung: undefined }] : runs,
      fade,
      ...readPlace(line, event, script, table.of(event)),
    };
  });
}

function readPlace({ at, parts }: Line, event: AssEvent, script: Script, style: Style) {
  const { width, height } = playRes(script);
  const { alignment } = lineLayout(parseTags(splitText(event.text)), style);
  const origin = { x: parts > 1 ? 0.5 : ((alignment - 1) % 3) / 2, y: 1 - Math.floor((alignment - 1) / 3) / 2 };
  if (at) return { origin, anchor: { x: at.x / width, y: at.y / height }, positioned: true, room: 1 };

  const left = (toNumber(event.marginL) || toNumber(style.MarginL)) / width;
  const room = 1 - left - (toNumber(event.marginR) || toNumber(style.MarginR)) / width;
  const margin = (toNumber(event.marginV) || toNumber(style.MarginV)) / height;
  const anchor = { x: left + origin.x * room, y: margin + origin.y * (1 - 2 * margin) };
  return { origin, anchor, positioned: false, room };
}

function readLook(event: AssEvent, script: Script, table: StyleTable): Pick<StyledCue, 'runs' | 'fade'> {
  const { height } = playRes(script);
  const softBreak = infoValue(script, 'WrapStyle') === '2' ? '\n' : ' ';
  const pieces = splitText(event.text);
  const formats = new Map([...styledRuns(event, table, parseTags(pieces))].map((run) => [run.start, run.format]));
  const runs: StyledRun[] = [];
  let base = paintOf(table.of(event), height);
  let paint = base;
  let fade: StyledCue['fade'] | undefined;
  let sung: StyledRun['sung'];
  let nextSyllable = event.start / 1000;

  for (const piece of pieces) {
    if (piece.kind !== 'tag') {
      const format = formats.get(piece.start);
      if (format) runs.push({ ...format, ...paint, text: unescapeText(piece.text, softBreak), sung });
      // What follows a sweep without a karaoke tag of its own changes colour as the sweep ends.
      sung &&= [sung[1], sung[1]];
    } else if (/^(k[fo]?|K)$/.test(piece.name)) {
      const start = nextSyllable;
      nextSyllable += toNumber(piece.args[0]) / 100;
      sung = [start, piece.name === 'kf' || piece.name === 'K' ? nextSyllable : start];
    } else if (piece.name === 'kt') nextSyllable = event.start / 1000 + toNumber(piece.args[0]) / 100;
    else if (piece.name === 'r') paint = base = paintOf(table.afterReset(piece.args[0], event), height);
    else if (piece.name === 'fad') fade ??= [toNumber(piece.args[0]) / 1000, toNumber(piece.args[1]) / 1000];
    else if (!piece.animated) paint = { ...paint, ...changeOf(piece, base, height) };
  }
  return { runs, fade: fade ?? [0, 0] };
}

function paintOf(style: Style, height: number): Paint {
  return {
    size: (toNumber(style.Fontsize) * (toNumber(style.ScaleY) / 100 || 1)) / height,
    color: cssColor(styleColor(style.PrimaryColour)),
    unsungColor: cssColor(styleColor(style.SecondaryColour)),
    outlineColor: cssColor(styleColor(style.OutlineColour)),
    outline: toNumber(style.Outline) / height,
    filled: styleColor(style.PrimaryColour) >>> 24 < 255,
  };
}

/** A tag with no argument goes back to the style's value. */
function changeOf({ name, args: [arg] }: Tag, base: Paint, height: number): Partial<Paint> {
  const color = arg && cssColor(hexOf(arg));
  switch (name) {
    case 'c':
    case '1c':
      return { color: color ?? base.color };
    case '2c':
      return { unsungColor: color ?? base.unsungColor };
    case '3c':
      return { outlineColor: color ?? base.outlineColor };
    case 'alpha':
    case '1a':
      return { filled: arg ? hexOf(arg) < 255 : base.filled };
    case 'bord':
      return { outline: arg ? toNumber(arg) / height : base.outline };
    case 'fs':
      // A signed size is a step from the present one, which is not followed.
      return { size: (/^\d/.test(arg ?? '') && toNumber(arg) / height) || base.size };
    default:
      return {};
  }
}

const hexOf = (text: string) => parseInt(text.replace(/^[&H]+/i, ''), 16) || 0;

/** `0xTTBBGGRR`. SSA spells it in decimal. */
const styleColor = (text: string) => (/^&?H/i.test(text) ? hexOf(text) : toNumber(text));

const cssColor = (bgr: number) =>
  `#${[0, 8, 16].map((shift) => ((bgr >>> shift) & 255).toString(16).padStart(2, '0')).join('')}`;

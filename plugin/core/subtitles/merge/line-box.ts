// Where on the screen a line is, estimated without its font. ass-compiler works out which size applies to which
// text; it is given only tags that it is known to read soundly, because it throws on some others.
import { compile, type Dialogue } from 'ass-compiler';
import { unescapeText } from '../ass/escape.ts';
import { BLANK_EVENT, formatNumber, infoValue, playRes, toNumber } from '../ass/model.ts';
import type { AssEvent, Script, Style } from '../ass/model.ts';
import { parseTags } from '../ass/parse-tags.ts';
import { lineLayout, type LineLayout } from '../ass/line-layout.ts';
import { StyleTable } from '../ass/styles.ts';
import { splitText, type Piece } from '../ass/tags.ts';
import { formatScript } from '../ass/write.ts';
import { textWidth } from '../text-width.ts';

export interface Box {
  left: number;
  right: number;
  top: number;
  bottom: number;
}

/** An event that shows text, and where. */
export interface LineBox extends Box, LineLayout {
  event: AssEvent;
  /** The vertical margin in force. */
  margin: number;
  /** Where the margins put its anchor from side to side. */
  x: number;
}

/**
 * Measuring more of a line than this many pieces, or characters of a piece, would not change whether it collides. A
 * judgement.
 */
const MAX_MEASURED = 400;
const SIZE_TAGS = new Set(['fs', 'fscx', 'fscy', 'fsp', 'bord']);

/** The events that show text. Drawings are left out: they are backdrops and effects, with no one place. */
export function lineBoxes(script: Script): LineBox[] {
  const table = new StyleTable(script.styles);
  const screen = playRes(script);
  const wraps = infoValue(script, 'WrapStyle') !== '2';
  const sizes = new Map<string, { width: number; height: number }>();

  return script.events.flatMap((event) => {
    const pieces = event.comment || event.end <= event.start ? [] : splitText(event.text);
    if (!pieces.some((piece) => piece.kind === 'text' && piece.text.trim())) return [];
    const style = table.of(event);
    const marginL = toNumber(event.marginL) || toNumber(style.MarginL);
    const marginR = toNumber(event.marginR) || toNumber(style.MarginR);
    const margin = toNumber(event.marginV) || toNumber(style.MarginV);
    const room = Math.max(1, screen.width - marginL - marginR);

    // Karaoke repeats a few syllables thousands of times.
    const text = sizeTags(style) + measurable(pieces, event, table);
    const key = `${room} ${text}`;
    const { width, height } = sizes.get(key) ?? measure(text, wraps ? room : Infinity);
    sizes.set(key, { width, height });

    const { alignment, path } = lineLayout(parseTags(pieces), style);
    const across = ((alignment - 1) % 3) / 2;
    const down = 1 - Math.floor((alignment - 1) / 3) / 2;
    const x = marginL + across * room;
    const anchor = path ? restingPoint(path, screen) : { x, y: margin + down * (screen.height - 2 * margin) };
    const [left, top] = [anchor.x - across * width, anchor.y - down * height];
    return { event, alignment, path, margin, x, left, top, right: left + width, bottom: top + height };
  });
}

/** A moving line is judged by the end of its path that is nearer the middle: the other may be off the screen. */
function restingPoint([from, to]: NonNullable<LineLayout['path']>, screen: { width: number; height: number }) {
  const [a, b] = [from, to].map(({ x, y }) => Math.hypot(x - screen.width / 2, y - screen.height / 2));
  return a < b ? from : to;
}

function sizeTags({ Fontsize, ScaleX, ScaleY, Spacing, Outline }: Style): string {
  const [fs, fscx, fscy, fsp, bord] = [Fontsize, ScaleX, ScaleY, Spacing, Outline].map((value) =>
    formatNumber(toNumber(value)),
  );
  return `{\\fs${fs}\\fscx${fscx}\\fscy${fscy}\\fsp${fsp}\\bord${bord}}`;
}

function measurable(pieces: readonly Piece[], event: AssEvent, table: StyleTable): string {
  const spell = (piece: Piece) => {
    if (piece.kind === 'text') return piece.text.slice(0, MAX_MEASURED).replace(/\\?[{}]/g, '(');
    if (piece.kind !== 'tag' || piece.animated) return '';
    if (piece.name === 'r') return sizeTags(table.afterReset(piece.args[0], event));
    // A scale of 0 is where an animation starts, not how the line is seen.
    const sound = SIZE_TAGS.has(piece.name) && /^\d{1,5}(\.\d+)?$/.test(piece.args[0] ?? '');
    return sound && (+piece.args[0] || !piece.name.startsWith('fsc')) ? `{\\${piece.name}${piece.args[0]}}` : '';
  };
  return pieces.slice(0, MAX_MEASURED).map(spell).join('');
}

function measure(text: string, room: number): { width: number; height: number } {
  const script = formatScript({ info: [], styles: [], others: [], events: [{ ...BLANK_EVENT, end: 1000, text }] });
  const dialogue: Dialogue | undefined = compile(script, {}).dialogues[0];
  const rows = [{ width: 0, height: 0 }];
  let border = 0;
  let look = { fs: 0, fscx: 100, fscy: 100, fsp: 0, ybord: 0 };

  for (const fragment of dialogue?.slices.flatMap((slice) => slice.fragments) ?? []) {
    look = { ...look, ...fragment.tag };
    for (const [index, run] of unescapeText(fragment.text).split('\n').entries()) {
      if (index) rows.push({ width: 0, height: 0 });
      const row = rows[rows.length - 1];
      row.width += ((textWidth(run) * look.fs + run.length * look.fsp) * look.fscx) / 100;
      if (run || index) row.height = Math.max(row.height, (look.fs * look.fscy) / 100);
      if (run) border = Math.max(border, look.ybord);
    }
  }
  return {
    width: rows.reduce((widest, row) => Math.max(widest, Math.min(row.width, room)), 0),
    height: rows.reduce((sum, row) => sum + row.height * Math.max(1, Math.ceil(row.width / room)), border),
  };
}

// A karaoke template makes one event for each letter or syllable, in reading order, once for each stage of its effect.
// Events from the same template that go left to right along one row are therefore one pass over one line.
import type { AssEvent } from '../ass/model.ts';
import type { Point } from '../ass/line-layout.ts';
import { textWidth } from '../text-width.ts';
import type { PlainCue } from '../types.ts';
import { lengthOf, overlapOf } from '../../time/ranges.ts';

/** The text of one event. Times are in milliseconds. */
export interface Fragment extends PlainCue {
  event: AssEvent;
  path?: [Point, Point];
  /** Which part of the text its position is: 0 the left edge, 0.5 the centre, 1 the right edge. */
  anchor: number;
  /** Font size. */
  size: number;
  /** The same for events that one template made. */
  template: string;
}

/** A fragment, or several joined. Times are in milliseconds. */
export interface Line extends PlainCue {
  positioned: boolean;
  /** How many fragments it was joined from. The fewer, the fewer spaces had to be guessed. */
  parts: number;
  /** The layers that each show all of it or, if it was joined, the event of its first fragment. */
  events: AssEvent[];
  /** Where a positioned line is anchored. A joined line has its centre there. */
  at?: Point;
}

type Placed = Fragment & Point;

/**
 * A space is about 0.28 of the font size. A gap this much wider than the letters need is taken for one. A judgement, at
 * about half a space: higher runs words together, lower splits them.
 */
const SPACE_GAP = 0.15;

export function joinFragments(fragments: readonly Fragment[]): Line[] {
  const lines: Line[] = [];
  const templates = new Map<string, Fragment[]>();
  for (const fragment of fragments) {
    if (!fragment.path) lines.push({ ...fragment, positioned: false, parts: 1, events: [fragment.event] });
    else if (!templates.get(fragment.template)?.push(fragment)) templates.set(fragment.template, [fragment]);
  }
  for (const made of templates.values()) {
    // Letters fly in to their place, or out from it. The end at which they are in order gives fewer passes.
    const [leaving, arriving] = [0, 1].map((end) =>
      passes(made.map((one) => ({ ...one, ...one.path?.[end] }) as Placed)),
    );
    for (const pass of arriving.length < leaving.length ? arriving : leaving) lines.push(joinPass(pass));
  }
  return lines;
}

function passes(fragments: readonly Placed[]): Placed[][] {
  const all: Placed[][] = [];
  for (const fragment of fragments) {
    const pass = all.at(-1) ?? [];
    const last = pass.at(-1);
    if (!last || !together(last, fragment)) all.push([fragment]);
    else if (fragment.text === last.text && Math.abs(fragment.x - last.x) < last.size / 8) {
      last.start = Math.min(last.start, fragment.start);
      last.end = Math.max(last.end, fragment.end);
    } else if (follows(last, fragment)) pass.push(fragment);
    else all.push([fragment]);
  }
  return all;
}

/** Whether both are on one row at one time. An event of no length counts at the other's edge too. */
function together(a: Placed, b: Placed): boolean {
  const overlap = lengthOf(overlapOf(a, b));
  const instant = a.start === a.end || b.start === b.end;
  return (overlap > 0 || (instant && overlap === 0)) && Math.abs(a.y - b.y) < a.size / 2;
}

function follows(a: Placed, b: Placed): boolean {
  const distance = (b.x - a.x) / a.size;
  const needed = neededDistance(a, b);
  return distance > needed / 4 && distance < needed * 2 + 2 && !(a.text + b.text).includes('\n');
}

function joinPass(pass: readonly Placed[]): Line {
  const [first] = pass;
  const at = { x: (first.x + pass[pass.length - 1].x) / 2, y: first.y };
  const placed = { positioned: true, parts: pass.length, events: [first.event], at };
  if (pass.length === 1) return { ...first, ...placed };

  // The font is unknown, so its scale is read from the line: most neighbours have no space between them.
  const steps = pass
    .slice(1)
    .map((next, i) => ({ distance: next.x - pass[i].x, needed: neededDistance(pass[i], next) }));
  const scales = steps.map(({ distance, needed }) => distance / needed).sort((a, b) => a - b);
  const scale = scales[Math.floor(scales.length / 3)];
  const byWord = pass.filter(({ text }) => /^[\p{Script=Latin}'’]{5}/u.test(text)).length > pass.length / 4;

  let { text, start, end } = first;
  for (const [i, { distance, needed }] of steps.entries()) {
    const next = pass[i + 1];
    text += (byWord || distance / scale - needed > SPACE_GAP ? ' ' : '') + next.text;
    start = Math.min(start, next.start);
    end = Math.max(end, next.end);
  }
  return { start, end, text, spans: [{ text }], alignment: first.alignment, ...placed };
}

/** How far apart two fragments are if they touch, in font sizes. */
function neededDistance(a: Placed, b: Placed): number {
  return textWidth(a.text) * (1 - a.anchor) + textWidth(b.text) * b.anchor;
}

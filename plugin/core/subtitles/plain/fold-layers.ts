import type { Line } from './join-fragments.ts';

/**
 * The stages of an effect may leave this many milliseconds between them and still be one showing of a line. A
 * judgement: higher joins a line that is really repeated, lower shows one line twice.
 */
const STAGE_GAP = 500;
/** Only this many of the latest lines are compared with the next, which keeps the work linear. A judgement. */
const MAX_OPEN = 64;
/** A line remembers this many of its layers. A judgement: a sign that is set frame by frame has thousands. */
const MAX_LAYERS = 16;

interface Open {
  line: Line;
  letters: string;
}

/**
 * Folds the layers, stages and highlighted syllables of each line into that line, and sorts by time. Lines that are
 * not positioned are dialogue, which can repeat itself: those fold only while they are on screen together.
 */
export function foldLayers(lines: readonly Line[]): Line[] {
  const folded = new Set<Open>();
  let open: Open[] = [];

  for (const line of lines.toSorted(
    (a, b) => a.start - b.start || +a.positioned - +b.positioned || b.parts - a.parts,
  )) {
    const next = { line: { ...line }, letters: line.text.replace(/\s/g, '') };
    open = open.filter((other) => other.line.end + STAGE_GAP >= line.start).slice(-MAX_OPEN);
    const near = open.filter((other) => isNear(other.line, line));
    const host = near.find((other) => other.letters === next.letters) ?? near.findLast((other) => isPart(next, other));
    if (host) {
      absorb(host, next);
      continue;
    }
    for (const part of near.filter((other) => isPart(other, next))) {
      absorb(next, part);
      folded.delete(part);
    }
    folded.add(next);
    open = [...open.filter((other) => folded.has(other)), next];
  }
  return Array.from(folded, ({ line }) => line).sort((a, b) => a.start - b.start);
}

function isNear(earlier: Line, later: Line): boolean {
  if (earlier.alignment > 6 !== later.alignment > 6) return false;
  return (earlier.positioned && later.positioned) || later.start < earlier.end;
}

function isPart(part: Open, whole: Open): boolean {
  if (part.line.parts === 1) return part.line.positioned && whole.letters.includes(part.letters);
  // A template may pass over some syllables only, such as the long ones.
  let at = 0;
  return [...part.letters].every((letter) => (at = whole.letters.indexOf(letter, at) + 1) > 0);
}

function absorb({ line, letters }: Open, other: Open): void {
  const same = letters === other.letters;
  if (same && other.line.parts < line.parts) {
    const { text, spans, parts, events, at } = other.line;
    Object.assign(line, { text, spans, parts, events, at });
  } else if (same && other.line.parts === 1 && line.events.length < MAX_LAYERS) {
    line.events = [...line.events, ...other.line.events];
  }
  if (same || line.positioned) line.end = Math.max(line.end, other.line.end);
}

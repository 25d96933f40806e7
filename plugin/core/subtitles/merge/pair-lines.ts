import type { AssEvent, Script } from '../ass/model.ts';
import { retimeTags } from '../ass/retime-tags.ts';
import { editText } from '../ass/tags.ts';
import { concurrent } from './collisions.ts';
import { lineBoxes, type LineBox } from './line-box.ts';

/** Tags that hold for a whole event. In a joined line they are the first language's to set. */
const WHOLE_LINE_TAGS = new Set(['an', 'a', 'q', 'fad', 'fade']);

/**
 * Finds for each line of `first` the line of `second` that starts and ends nearest to it, within `tolerance`
 * milliseconds at both ends. Positioned lines are typesetting, and are never paired.
 */
export function findPairs(first: Script, second: Script, tolerance: number): Map<AssEvent, AssEvent> {
  const [ones, others] = [first, second].map((script) => lineBoxes(script).filter((line) => !line.path));
  const candidates: { one: AssEvent; other: AssEvent; distance: number }[] = [];
  for (const [line, near] of concurrent(ones, others, tolerance)) {
    const scored = near.map((other) => ({
      one: line.event,
      other: other.event,
      distance: distance(line, other, tolerance),
    }));
    // A line's few best partners are enough to settle any real tie.
    candidates.push(
      ...scored
        .filter((pair) => pair.distance < Infinity)
        .sort((a, b) => a.distance - b.distance)
        .slice(0, 4),
    );
  }

  const pairs = new Map<AssEvent, AssEvent>();
  const taken = new Set<AssEvent>();
  for (const { one, other } of candidates.sort((a, b) => a.distance - b.distance)) {
    if (pairs.has(one) || taken.has(other)) continue;
    pairs.set(one, other);
    taken.add(other);
  }
  return pairs;
}

function distance(a: LineBox, b: LineBox, tolerance: number): number {
  const [start, end] = [a.event.start - b.event.start, a.event.end - b.event.end].map(Math.abs);
  if (start > tolerance || end > tolerance) return Infinity;
  // Of two lines with the same times, the one at the same place is the translation.
  return start + end + (a.alignment === b.alignment ? 0 : tolerance + 1);
}

/** One event at the first's times, with the second's text under it in its own style. */
export function joinPair(first: AssEvent, second: AssEvent): AssEvent {
  const skipped = first.start - second.start;
  const inPhase = retimeTags(second.text, {
    duration: second.end - second.start,
    skipped,
    clipped: skipped !== 0,
    rate: 1,
  });
  const text = editText(inPhase, (piece) => {
    if (piece.kind !== 'tag') return undefined;
    if (piece.name === 'r' && !piece.args.length) return `\\r${second.style}`;
    return WHOLE_LINE_TAGS.has(piece.name) ? '' : undefined;
  }).replace(/\{\)*\}/g, '');
  // Karaoke would otherwise go on counting from the end of the first language's last syllable.
  const restart = /\\(k[fo]?|K)\d/.test(first.text) ? '\\kt0\\k1' : '';
  return { ...first, text: `${first.text}\\N{\\r${second.style}${restart}}${text}` };
}

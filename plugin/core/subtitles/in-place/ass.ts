import { assLines, type Field } from '../ass/lines.ts';
import { retimeEffect, retimeTags } from '../ass/retime-tags.ts';
import { timeEdit } from '../formats/ass.ts';
import { applyEdits, lineRemoval, type TextEdit } from '../text-lines.ts';
import { parseSignedTimestamp } from '../timestamp.ts';
import type { Placer } from './placer.ts';

const fieldEdit = ({ value, offset }: Field, text: string): TextEdit => ({
  start: offset,
  end: offset + value.length,
  text,
});

/** Retimes the events of ASS or SSA, with the times in their tags and effects. */
export function retimeAss(script: string, place: Placer): string {
  const edits: TextEdit[] = [];
  for (const line of assLines(script)) {
    const [from, to, effect, text] = ['start', 'end', 'effect', 'text'].map((name) => line.fields?.get(name));
    const [start, end] = [from, to].map((field) => field && parseSignedTimestamp(field.value));
    if (!from || !to || !text || start === undefined || end === undefined) continue;
    // Of the comments, only a karaoke template's source is a line. The rest are notes and code, and are never lost.
    const isNote = line.kind === 'comment' && effect?.value.trim() !== 'karaoke';
    if (isNote && !end) continue;

    const placed = place({ start: start / 1000, end: end / 1000, lineNumber: line.number });
    if (!placed) {
      if (!isNote) edits.push(lineRemoval(script, line));
      continue;
    }
    edits.push(timeEdit(from, placed.start * 1000), timeEdit(to, placed.end * 1000));
    if (isNote) continue;
    const { rate, clipped, skipped } = placed;
    const change = { duration: end - start, skipped: skipped * 1000, clipped, rate };
    edits.push(fieldEdit(text, retimeTags(text.value, change)));
    if (effect && rate !== 1) edits.push(fieldEdit(effect, retimeEffect(effect.value, rate)));
  }
  return applyEdits(
    script,
    edits.sort((a, b) => a.start - b.start),
  );
}

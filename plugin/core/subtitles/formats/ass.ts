import { assLines, type Field } from '../ass/lines.ts';
import { parseScript } from '../ass/parse.ts';
import { formatScript } from '../ass/write.ts';
import { applyEdits, type TextEdit } from '../text-lines.ts';
import { ASS_TIME, belowZeroWarning, formatTimestamp, parseSignedTimestamp } from '../timestamp.ts';
import { shiftMilliseconds, timestampStyle } from '../timestamp.ts';
import type { SubtitleFormat, Warn } from '../types.ts';

/** How renderers need an event to start. They misread other times: `.5` as five hundredths, say. */
const STRICT_EVENT = /^(?:Dialogue|Comment): *-?\d+(?:,\d+:\d\d:\d\d\.\d\d){2},/;
const STRICT_HEADING = /^\[(?:Script Info|V4\+ Styles|Events)\]$/;

export const ass: SubtitleFormat = {
  name: 'ass',
  extensions: ['ass'],
  detect: (text) =>
    /^[ \t]*(?:\[(?:script info|events)\]|\[v4\+? styles\]|dialogue:[^,\n]{0,16},[ \t]*\d+:\d)/im.test(text),
  read,
  write: ({ script }) => script,
  shift: shiftScript,
};

/** SSA is read as ASS with other defaults, and written only by a shift. */
export const ssa: SubtitleFormat = {
  name: 'ssa',
  extensions: ['ssa'],
  detect: (text) => /^[ \t]*\[v4 styles\]/im.test(text),
  read,
  shift: shiftScript,
};

/** A sound script comes back as it is. Any other is written out again, so that renderers read it as we did. */
function read(text: string, warn: Warn): string {
  let sound = true;
  const script = parseScript(text, (message, line) => {
    sound = false;
    warn(message, line);
  });
  return sound && isStrict(text) ? text : formatScript(script);
}

function isStrict(text: string): boolean {
  let headings = 0;
  let formats = 0;
  for (const { kind, part, text: line } of assLines(text)) {
    if (kind === 'heading' && part !== 'other') {
      if (!STRICT_HEADING.test(line)) return false;
      headings++;
    }
    if (kind === 'format' && line.startsWith('Format:')) formats++;
    if (kind === 'style' && !line.startsWith('Style:')) return false;
    if ((kind === 'dialogue' || kind === 'comment') && !STRICT_EVENT.test(line)) return false;
  }
  return headings === 3 && formats === 2 && text.startsWith('[Script Info]');
}

/** Moves the times of every event, comments too, in place. */
export function shiftScript(text: string, seconds: number, warn: Warn): string {
  const by = shiftMilliseconds(seconds, ASS_TIME);
  if (!by) return text;
  const edits: TextEdit[] = [];
  for (const { kind, fields, number } of assLines(text)) {
    const pair = [fields?.get('start'), fields?.get('end')].flatMap((field) => {
      const time = field && parseSignedTimestamp(field.value);
      return field && time !== undefined ? { ...field, time: time + by } : [];
    });
    if (pair.length < 2) continue;

    const warning = kind === 'dialogue' && belowZeroWarning(pair[0].time, pair[1].time);
    if (warning) warn(warning, number);
    for (const field of pair.sort((a, b) => a.offset - b.offset)) edits.push(timeEdit(field, field.time));
  }
  return applyEdits(text, edits);
}

/** Puts another time in a field, spelled as the old one was. */
export function timeEdit({ value, offset }: Field, milliseconds: number): TextEdit {
  const start = offset + value.length - value.trimStart().length;
  const text = formatTimestamp(milliseconds, timestampStyle(value.replaceAll('-', ''), ASS_TIME));
  return { start, end: start + value.trim().length, text };
}

import { emphasise } from '../cue-markup.ts';
import { BOTTOM_CENTRE, spansText } from '../cue-spans.ts';
import { formatTimestamp, SRT_TIME } from '../timestamp.ts';
import type { CueInput, CueSpan, PlainCue, SubtitleFormat, Warn } from '../types.ts';
import { cueBlocks, hasTimingLine, shiftCues } from './cue-blocks.ts';
import { escapeSrt, readMarkup } from './inline-markup.ts';

export const srt: SubtitleFormat = {
  name: 'srt',
  extensions: ['srt'],
  detect: hasTimingLine,
  read,
  write: ({ cues }) => cues.map(formatCue).join(''),
  shift: (text, seconds, warn) => shiftCues(text, seconds, warn, SRT_TIME),
};

function read(text: string, warn: Warn): CueInput[] {
  const allDropped = new Set<string>();
  let firstLine: number | undefined;
  const cues = cueBlocks(text, warn).map(({ start, end, lines, lineNumber }) => {
    const { spans, alignment, dropped } = readMarkup(lines.map((line) => line.text).join('\n'), 'srt');
    for (const name of dropped) allDropped.add(`\\${name}`);
    if (dropped.size) firstLine ??= lineNumber + 1;
    return { start, end, text: spansText(spans), spans, alignment };
  });
  if (firstLine) warn(`left out ASS tags that plain subtitles cannot hold: ${[...allDropped].join(' ')}`, firstLine);
  return cues;
}

function formatCue({ start, end, spans, alignment }: PlainCue, index: number): string {
  const times = [start, end].map((seconds) => formatTimestamp(seconds * 1000, SRT_TIME)).join(' --> ');
  const place = alignment === BOTTOM_CENTRE ? '' : `{\\an${alignment}}`;
  return `${index + 1}\n${times}\n${place}${spans.map(formatSpan).join('')}\n\n`;
}

function formatSpan(span: CueSpan): string {
  const markup = emphasise(escapeSrt(span.text), span);
  return span.color ? `<font color="${span.color}">${markup}</font>` : markup;
}

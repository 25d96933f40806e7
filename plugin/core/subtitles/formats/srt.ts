import { emphasise } from '../cue-markup.ts';
import { BOTTOM_CENTRE, spansText } from '../cue-spans.ts';
import { formatTimestamp, SRT_TIME } from '../timestamp.ts';
import type { CueSpan, PlainCue, SubtitleFormat } from '../types.ts';
import { cueBlocks, hasTimingLine, shiftCues } from './cue-blocks.ts';
import { readMarkup } from './inline-markup.ts';

export const srt: SubtitleFormat = {
  name: 'srt',
  extensions: ['srt'],
  detect: hasTimingLine,
  read: (text, warn) =>
    cueBlocks(text, warn).map(({ start, end, lines }) => {
      const { spans, alignment } = readMarkup(lines.map((line) => line.text).join('\n'), 'srt');
      return { start, end, text: spansText(spans), spans, alignment };
    }),
  write: ({ cues }) => cues.map(formatCue).join(''),
  shift: (text, seconds, warn) => shiftCues(text, seconds, warn, SRT_TIME),
};

function formatCue({ start, end, spans, alignment }: PlainCue, index: number): string {
  const times = [start, end].map((seconds) => formatTimestamp(seconds * 1000, SRT_TIME)).join(' --> ');
  const place = alignment === BOTTOM_CENTRE ? '' : `{\\an${alignment}}`;
  return `${index + 1}\n${times}\n${place}${spans.map(formatSpan).join('')}\n\n`;
}

function formatSpan(span: CueSpan): string {
  // SRT has no escapes. An invisible word joiner keeps text that looks like markup from being obeyed.
  const text = span.text.replace(/<(?=\/?(?:[ibus] ?>|font\b))|\{(?=\\(?:an?|[ibu])\d)/gi, '$&\u2060');
  const markup = emphasise(text, span);
  return span.color ? `<font color="${span.color}">${markup}</font>` : markup;
}

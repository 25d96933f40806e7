import { vttCueText } from '../cue-markup.ts';
import { spansText } from '../cue-spans.ts';
import { formatTimestamp, VTT_TIME } from '../timestamp.ts';
import type { CueInput, PlainCue, SubtitleFormat, Warn } from '../types.ts';
import { quote } from '../warnings.ts';
import { cueBlocks, shiftCues, type CueBlock } from './cue-blocks.ts';
import { readMarkup } from './inline-markup.ts';

export const vtt: SubtitleFormat = {
  name: 'vtt',
  extensions: ['vtt', 'webvtt'],
  detect: (text) => /^\s*WEBVTT(?:\s|$)/i.test(text),
  read: (text, warn) =>
    cueBlocks(text, warn).map((block, index, all) => readCue(block, index === all.length - 1, warn)),
  write: ({ cues }) => formatVtt(cues),
  shift: (text, seconds, warn) => shiftCues(text, seconds, warn, VTT_TIME, true),
};

/** A WebVTT file, with `headers` under its first line. */
export function formatVtt(cues: readonly PlainCue[], headers: readonly string[] = []): string {
  return [['WEBVTT', ...headers].join('\n'), ...cues.map(formatCue)].map((block) => `${block}\n\n`).join('');
}

function formatCue(cue: PlainCue): string {
  const times = [cue.start, cue.end].map((seconds) => formatTimestamp(seconds * 1000, VTT_TIME)).join(' --> ');
  const line = ['', ' line:50%', ' line:0'][Math.floor((cue.alignment - 1) / 3)];
  const align = [' align:left', '', ' align:right'][(cue.alignment - 1) % 3];
  // Text that looks like an override is spelled so that it is not read back as one.
  return `${times}${line}${align}\n${vttCueText(cue).replace(/\{(?=\\(?:an?|[ibu])\d)/gi, '&#123;')}`;
}

function readCue({ start, end, settings, lines }: CueBlock, isLast: boolean, warn: Warn): CueInput {
  // An empty line ends the text. What follows it is a note, a style or the next cue's identifier.
  const gap = lines.findIndex((line) => !line.text);
  const own = gap < 0 ? lines : lines.slice(0, gap);
  for (let i = own.length + 1; i < lines.length - (isLast ? 0 : 1); i++) {
    const { text, number } = lines[i];
    if (!lines[i - 1].text && text.trim() && !/^(NOTE|STYLE|REGION|WEBVTT)\b/.test(text)) {
      warn(`skipped text that has no times: ${quote(text)}`, number);
    }
  }
  const { spans, alignment } = readMarkup(own.map((line) => line.text).join('\n'), 'vtt');
  return { start, end, text: spansText(spans), spans, alignment: alignment ?? alignmentOf(settings) };
}

/** The nearest keypad position to a cue's settings. */
function alignmentOf(settings: string): number {
  const [, line, percent] = /\bline:(-?[\d.]+)(%?)/.exec(settings) ?? [];
  // A screen holds about 15 lines; negative numbers count from the bottom.
  const height = line === undefined ? 1 : percent ? +line / 100 : line.startsWith('-') ? 1 + +line / 15 : +line / 15;
  const row = height < 1 / 3 ? 6 : height < 2 / 3 ? 3 : 0;
  const align = /\balign:(\w+)/.exec(settings)?.[1];
  return row + (align === 'left' || align === 'start' ? 1 : align === 'right' || align === 'end' ? 3 : 2);
}

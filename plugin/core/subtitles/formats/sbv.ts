// YouTube's SBV, and SubViewer 2, which it comes from: two times with a comma between them, then the text.
import { spansText } from '../cue-spans.ts';
import { parseTimestamp } from '../timestamp.ts';
import type { TimeRange } from '../../time/ranges.ts';
import { quote } from '../warnings.ts';
import { readMarkup } from './inline-markup.ts';
import { checkPlainLimits, filledLines, warnUntimed, type Format } from './reader.ts';

const TIME = String.raw`\d{1,4}:\d{1,2}(?::\d{1,2})?\.\d{1,9}`;
const TIMING = new RegExp(String.raw`^[ \t]{0,16}(${TIME}) ?, ?(${TIME})[ \t]{0,16}$`, 'm');
const MEANT_AS_TIMING = /^\s*\d+:\S{1,16},\S{0,4}:\S{1,16}\s*$/;

export const sbv: Format = {
  name: 'sbv',
  extensions: ['sbv'],
  detect: (text) => TIMING.test(text),
  read(text, warn) {
    checkPlainLimits(text);
    const blocks: (TimeRange & { rows: string[] })[] = [];
    let rows: string[] | undefined;
    for (const line of filledLines(text)) {
      const [start, end] = TIMING.exec(line.text)?.slice(1).map(parseTimestamp) ?? [];
      if (start !== undefined && end !== undefined)
        blocks.push({ start: start / 1000, end: end / 1000, rows: (rows = []) });
      else if (MEANT_AS_TIMING.test(line.text)) {
        warn(`skipped a cue whose times cannot be read: ${quote(line.text.trim())}`, line.number);
        rows = [];
      } else if (rows) rows.push(line.text);
      // SubViewer's header is a list of tags in square brackets.
      else if (!line.text.startsWith('[')) warnUntimed(line, warn);
    }
    return blocks.map(({ start, end, rows }) => {
      const { spans, alignment } = readMarkup(rows.join('\n').replace(/\[br\]/gi, '\n'), 'srt');
      return { start, end, text: spansText(spans), spans, alignment };
    });
  },
};

import type { TimeRange } from '../time/ranges.ts';
import { assLines } from './ass/lines.ts';
import { EVENT_FIELDS } from './ass/model.ts';
import { parseScript } from './ass/parse.ts';
import { eventTail, formatScript } from './ass/write.ts';
import { ASS_TIME, formatTimestamp } from './timestamp.ts';
import type { Warn } from './types.ts';

/** One event of an `S_TEXT/ASS` or `S_TEXT/SSA` track: `ReadOrder,Layer,Style,Name,…,Text`, timed in seconds. */
export interface MatroskaBlock extends TimeRange {
  data: string;
}

/** `ReadOrder,Layer,Style,Name,`, three margins and an effect: what Matroska prescribes, whatever the header says. */
const STANDARD_BLOCK = /^(?:[^,]*,){4}(?: *-?[\d.]* *,){3}[^,]*,/;

/** Puts a track back together as a script, with its events in their first order. */
export function scriptFromMatroska(codecPrivate: string, blocks: readonly MatroskaBlock[], warn?: Warn): string {
  const head = codecPrivate.replace(/^\ufeff|\0/g, '');
  const ownFormat = [...assLines(head)].findLast(({ part, kind }) => part === 'events' && kind === 'format')?.text;
  const standard = `Format: ${EVENT_FIELDS.join()}`;
  const lines = blocks
    .map(({ start, end, data }) => {
      // Early muxers stored the whole line, times and all.
      const whole = /^Dialogue: *([^,]*),[^,]*,[^,]*(,.*)/s.exec(data);
      const fields = (whole ? `0,${whole[1]}${whole[2]}` : data).replace(/[\r\n]+$/, '').replace(/\r\n?|\n/g, '\\N');
      const [order, layer, ...tail] = fields.split(',');
      const isStandard = STANDARD_BLOCK.test(fields);
      // mkvmerge leaves empty the margins that a short Format line lacked, and other tools want numbers.
      if (isStandard) for (const margin of [2, 3, 4]) tail[margin] ||= '0';
      const times = [start, end].map((seconds) => formatTimestamp(seconds * 1000, ASS_TIME));
      const text = `Dialogue: ${[layer, ...times, ...tail].join(',')}`;
      return { order: parseInt(order, 10) || 0, text, isStandard };
    })
    .sort((a, b) => a.order - b.order);
  // ffmpeg copies the fields of a script as they come, so with a short Format line its blocks are short too.
  const isStandard = lines.filter((line) => line.isStandard).length > lines.length / 2;
  const format = isStandard ? standard : (ownFormat ?? standard);
  const header = parseScript(head);
  const { events } = parseScript([format, ...lines.map((line) => line.text)].join('\n'), warn);
  return formatScript({ ...header, events: [...header.events, ...events] });
}

/** Splits a script into the header and the blocks of an `S_TEXT/ASS` track. The blocks are in order of time. */
export function scriptToMatroska(script: string): { codecPrivate: string; blocks: MatroskaBlock[] } {
  const parsed = parseScript(script);
  const blocks = parsed.events
    .filter((event) => !event.comment && event.end > event.start)
    .map((event, order) => ({
      start: event.start / 1000,
      end: event.end / 1000,
      data: `${order},${event.layer},${eventTail(event)}`,
    }));
  // Comments, such as karaoke templates, go in the header, as with mkvmerge.
  const codecPrivate = formatScript({ ...parsed, events: parsed.events.filter(({ comment }) => comment) });
  return { codecPrivate, blocks: blocks.sort((a, b) => a.start - b.start) };
}

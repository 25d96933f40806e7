import type { TimeRange } from '../match/types.ts';
import { parseScript } from './ass/parse.ts';
import { eventTail, formatScript } from './ass/write.ts';
import { ASS_TIME, formatTimestamp } from './timestamp.ts';

/** One event of an `S_TEXT/ASS` or `S_TEXT/SSA` track: `ReadOrder,Layer,Style,Name,…,Text`, timed in seconds. */
export interface MatroskaBlock extends TimeRange {
  data: string;
}

/** Puts a track back together as a script, with its events in their first order. */
export function scriptFromMatroska(codecPrivate: string, blocks: readonly MatroskaBlock[]): string {
  const lines = blocks
    .map(({ start, end, data }) => {
      const [order, layer, ...tail] = data.replace(/\r\n?|\n/g, '\\N').split(',');
      const times = [start, end].map((seconds) => formatTimestamp(seconds * 1000, ASS_TIME));
      return { order: parseInt(order, 10) || 0, text: `Dialogue: ${[layer, ...times, ...tail].join(',')}` };
    })
    .sort((a, b) => a.order - b.order);
  // Blocks have a fixed field order, whatever Format line the header ends with.
  const header = parseScript(codecPrivate.replace(/^\ufeff|\0/g, ''));
  const { events } = parseScript(lines.map((line) => line.text).join('\n'));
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
  return { codecPrivate: formatScript({ ...parsed, events: [] }), blocks: blocks.sort((a, b) => a.start - b.start) };
}

import type { TimeRange } from '../time/ranges.ts';
import { parseScript } from './ass/parse.ts';

export interface StyleRanges {
  name: string;
  ranges: TimeRange[];
}

/** When each style of a script is on screen, in seconds. */
export function styleRanges(script: string): StyleRanges[] {
  const styles = new Map<string, TimeRange[]>();
  const events = parseScript(script).events.filter(({ comment, start, end }) => !comment && end > start);
  for (const { style, start, end } of events.sort((a, b) => a.start - b.start)) {
    const ranges = styles.get(style) ?? [];
    const last = ranges.at(-1);
    if (last && start / 1000 < last.end) last.end = Math.max(last.end, end / 1000);
    else ranges.push({ start: start / 1000, end: end / 1000 });
    styles.set(style, ranges);
  }
  return [...styles].map(([name, ranges]) => ({ name, ranges }));
}

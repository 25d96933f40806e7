// From taps to times. A tap starts the next line or syllable, which lasts until the tap after it.
import type { TimeRange } from '../../time/ranges.ts';
import { MIN_LINE_DURATION } from './halves.ts';
import { syllablesOf, withKaraoke } from './karaoke.ts';
import { layersOf } from './layers.ts';
import { changeLines, readLines, type LineEdit, type ScriptLine } from './lines.ts';
import { withTranslationsMoved, type Row } from './lyrics.ts';

export interface Tap {
  time: number;
  /** An `end` starts nothing: it comes before a gap. */
  kind: 'start' | 'end';
}

/** Seconds for a last syllable that was tapped after its line had ended. A judgement: a short note. */
const LATE_SYLLABLE_DURATION = 0.3;

export const startedBy = (taps: readonly Tap[]) => taps.filter(({ kind }) => kind === 'start').length;

/** `taps` with one more, on a whole centisecond. Undefined if it is out of order, or has nothing to start or end. */
export function withTap(taps: readonly Tap[], { time, kind }: Tap, total: number): Tap[] | undefined {
  const tap = { time: Math.round(time * 100) / 100, kind };
  const last = taps.at(-1);
  const isPossible = kind === 'start' ? startedBy(taps) < total : last?.kind === 'start';
  return isPossible && (!last || tap.time > last.time) ? [...taps, tap] : undefined;
}

/** Each start, with the tap that follows it. */
const spansOf = (taps: readonly Tap[]) =>
  taps.flatMap(({ time, kind }, i) => (kind === 'start' ? { start: time, next: taps.at(i + 1) } : []));

/**
 * Times the rows from `first` on by `taps`. One that no tap has ended has no times yet. Timed rows on either side give
 * way, since two lines at once would push each other out of place.
 */
export function timeRows(rows: readonly Row[], first: number, taps: readonly Tap[]): Row[] {
  const times = spansOf(taps).flatMap(({ start, next }) => (next ? { start, end: next.time } : []));
  const [from, to] = [taps.at(0)?.time ?? Infinity, times.at(-1)?.end ?? 0];
  return rows.map((row, i) => {
    const { time } = row;
    if (i >= first && i < first + times.length) return { ...row, time: times[i - first] };
    if (time && i < first && time.start < from) return { ...row, time: { ...time, end: Math.min(time.end, from) } };
    if (time && i > first && time.end > to) return { ...row, time: { ...time, start: Math.max(time.start, to) } };
    return row;
  });
}

/**
 * The first run of rows that have words and no times, from `first` up to `end`, and the times between which they can
 * be tapped without swallowing a neighbour.
 */
export function untimedRun(rows: readonly Row[]): { first: number; end: number; room: TimeRange } | undefined {
  const isDue = ({ time, text }: Row) => !time && text !== undefined;
  const first = rows.findIndex(isDue);
  if (first < 0) return undefined;
  let end = first;
  while (end < rows.length && isDue(rows[end])) end++;
  const room = {
    start: (rows[first - 1]?.time?.start ?? -Infinity) + MIN_LINE_DURATION,
    end: (rows[end]?.time?.end ?? Infinity) - MIN_LINE_DURATION,
  };
  return { first, end, room };
}

/**
 * Gives karaoke to each of `lines` whose syllables have all been tapped. A line grows to hold its taps, and its
 * neighbour gives way, since two lines at once would push each other out of place.
 */
export function timeSyllables(script: string, lines: readonly ScriptLine[], taps: readonly Tap[]): string {
  const [spans, all] = [spansOf(taps), readLines(script)];
  const changes: LineEdit[] = [];
  let before: { line: ScriptLine; end: number } | undefined;
  for (const [i, line] of lines.entries()) {
    const count = syllablesOf(line.text).length;
    const own = spans.splice(0, count);
    const earliest = before && before.line.end <= line.start ? before.end : 0;
    const start = Math.max(earliest, Math.min(line.start, own.at(0)?.start ?? Infinity));
    if (own.length < count) {
      if (earliest > line.start && earliest < line.end) {
        for (const layer of layersOf(line, all)) changes.push([layer, { start: earliest }]);
      }
      break;
    }

    const { start: lastStart, next } = own[count - 1];
    const lineEnd = line.end > lastStart ? line.end : lastStart + LATE_SYLLABLE_DURATION;
    const sungUntil = next?.kind === 'end' ? next.time : Math.min(lineEnd, next?.time ?? Infinity);
    const givesWay = line.end <= (lines.at(i + 1)?.start ?? -1);
    const end = Math.min(Math.max(line.end, sungUntil), (givesWay ? spans.at(0)?.start : undefined) ?? Infinity);
    const times = own.map((span, k) => ({
      start: span.start,
      end: k < count - 1 ? (span.next?.time ?? 0) : sungUntil,
    }));
    for (const layer of layersOf(line, all)) {
      const isDividedAlike = syllablesOf(layer.text).length === count;
      changes.push([layer, { start, end, text: isDividedAlike ? withKaraoke(layer.text, start, times) : layer.text }]);
    }
    before = { line, end };
  }
  return changeLines(script, withTranslationsMoved(all, changes));
}

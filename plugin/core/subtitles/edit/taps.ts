// From taps to times. A tap starts the next line or syllable, which lasts until the tap after it.
import { MIN_LINE_DURATION } from './halves.ts';
import { syllablesOf, withKaraoke } from './karaoke.ts';
import { layersOf } from './layers.ts';
import { addLines, changeLines, readLines, type LineChange, type ScriptLine } from './lines.ts';
import { addTranslation, lyricText, withTranslationsMoved } from './lyrics.ts';
import { LYRICS_STYLE } from './presets.ts';

export interface Tap {
  time: number;
  /** An `end` starts nothing: it comes before a gap. */
  kind: 'start' | 'end';
}

/** Seconds that the line being sung is shown for until a tap ends it. A judgement: longer than most lines. */
const OPEN_LINE_DURATION = 10;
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

/** Adds the lines that have been tapped, and their translation. One that has not ended stops by `limit`. */
export function addTappedLines(
  script: string,
  { words, translation }: { words: readonly string[]; translation: readonly string[] },
  taps: readonly Tap[],
  limit: number,
): string {
  const lines = spansOf(taps).map(({ start, next }, i) => ({
    start,
    end: next?.time ?? Math.max(start + MIN_LINE_DURATION, Math.min(limit, start + OPEN_LINE_DURATION)),
    style: LYRICS_STYLE,
    text: lyricText(words[i]),
  }));
  return addTranslation(addLines(script, lines), lines, translation);
}

/**
 * Gives karaoke to each of `lines` whose syllables have all been tapped. A line grows to hold its taps, and its
 * neighbour gives way, since two lines at once would push each other out of place.
 */
export function timeSyllables(script: string, lines: readonly ScriptLine[], taps: readonly Tap[]): string {
  const [spans, all] = [spansOf(taps), readLines(script)];
  const changes: [ScriptLine, LineChange][] = [];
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

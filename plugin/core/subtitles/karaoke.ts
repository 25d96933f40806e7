// Syllable times: from lyric formats into a cue's spans, and from there into ASS's \k tags.
import type { TimeRange } from '../time/ranges.ts';
import { spansText } from './cue-spans.ts';
import type { CueInput, CueSpan } from './types.ts';

/** A span with the times at which it is sung, on the file's clock. */
export type Syllable = Omit<CueSpan, 'karaoke'> & TimeRange;

/** The cue in which these syllables are sung. By default it lasts as long as they do. */
export function sungCue(syllables: readonly Syllable[], { start, end }: TimeRange = rangeOf(syllables)): CueInput {
  const spans = syllables.map(({ start: from, end: to, ...span }) => ({
    ...span,
    karaoke: { start: from - start, end: to - start },
  }));
  return { start, end, text: spansText(spans), spans };
}

/** From the first start to the last end. */
export const rangeOf = (ranges: readonly TimeRange[]): TimeRange => ({
  start: ranges.reduce((first, { start }) => Math.min(first, start), Infinity),
  end: ranges.reduce((last, { end }) => Math.max(last, end), -Infinity),
});

/** A cue with each of its times put through `at`, those of its syllables too. */
export function moveCue<Cue extends CueInput>(cue: Cue, at: (time: number) => number): Cue {
  const start = at(cue.start);
  const move = (offset: number) => at(cue.start + offset) - start;
  const spans = cue.spans?.map((span) =>
    span.karaoke ? { ...span, karaoke: { start: move(span.karaoke.start), end: move(span.karaoke.end) } } : span,
  );
  return { ...cue, start, end: at(cue.end), ...(spans && { spans }) };
}

/**
 * For each span that starts a syllable, the pause before it and its length, in hundredths. Each boundary is rounded on
 * the media's clock, so that errors do not add up along the line.
 */
export function karaokeSteps(cueStart: number, spans: readonly CueSpan[]): Map<CueSpan, [number, number]> {
  const hundredths = (offset: number) => Math.round(Math.round((cueStart + offset) * 1000) / 10);
  const syllables = spans
    .flatMap((span) => (span.karaoke ? { span, ...span.karaoke } : []))
    .filter(({ start, end }, i, all) => start !== all[i - 1]?.start || end !== all[i - 1].end);
  const steps = new Map<CueSpan, [number, number]>();
  let sung = hundredths(0);
  for (const [i, { span, start, end }] of syllables.entries()) {
    const from = Math.max(sung, hundredths(start));
    // Syllables of one line cannot overlap in ASS, and the start of the next matters more than the end of this one.
    const to = Math.max(from, hundredths(Math.min(end, syllables[i + 1]?.start ?? end)));
    steps.set(span, [from - sung, to - from]);
    sung = to;
  }
  return steps;
}
